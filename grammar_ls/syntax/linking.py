"""The rules that a file has without writing them out: those it imports, and those of templates."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Declaration, DeclaredNames, IgnoreCase, Import
from grammar_ls.syntax.nodes import Call, Name, Node, Problem, Rule, names_in, names_used
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.templates import argument_edits, instance_of, substituted
from grammar_ls.text.lines import LINE_BREAK

if TYPE_CHECKING:
    from grammar_ls.syntax.format import Format
    from grammar_ls.syntax.tree import Tree

EXTENDS = "%extend"

_MAX_INSTANCES = 1000
_MAX_IMPORTS = 200
_MAX_CALL = 1000  # Characters. A template that calls itself with more each time never ends.


class Source(NamedTuple):
    """An imported file."""

    path: Path | None  # None for one that the format's tool brings.
    tree: "Tree"


class Loader(Protocol):
    path: Path | None  # Of the file that is edited.

    def __call__(self, wanted: Import, importer: Path | None, format: "Format") -> Source:
        """Raises `Refusal`."""
        ...


class Link(NamedTuple):
    """Where a linked block comes from."""

    written: Block  # The block that has its text.
    source: Source | None = None  # The file of that one, if it is imported.
    statement: tuple[Block, Node] | None = None  # The import that leads there.
    is_merged: bool = False  # It came with its whole file, and so is a rule of the grammar.


@dataclass(frozen=True)
class Linked:
    blocks: Mapping[Block, Link] = field(default_factory=dict)
    bad_imports: Sequence[tuple[Block, Problem]] = ()
    bad_calls: Sequence[tuple[Block, Problem]] = ()
    # The blocks by what they are made from. The next version keeps them, and so their analysis.
    made: Mapping[Hashable, Block] = field(default_factory=dict)
    calls: Mapping[Block, Sequence[Call]] = field(default_factory=dict)  # Kept likewise.

    @property
    def has_imports(self) -> bool:
        """Of files, even if none was found."""
        sources = (link.source for link in self.blocks.values())
        return bool(self.bad_imports) or any(source and source.path for source in sources)

    def has_sources_of(self, other: "Linked") -> bool:
        return (self.blocks, self.bad_imports) == (other.blocks, other.bad_imports)


def link(tree: "Tree", previous: Linked) -> Linked:
    linker = _Linker(tree, previous)
    chain = [tree.loader.path] if tree.loader else []
    blocks = linker.imported(tree.blocks, chain, None) if chain else {}
    linker.instantiate(tree.blocks, blocks)
    return Linked(blocks, linker.bad_imports, linker.bad_calls, linker.made, linker.calls)


def _copy(block: Block, rules: Iterable[Rule], declarations: Iterable[Declaration] = ()) -> Block:
    """Without what only the written block is to report."""
    return Block(block.chunk, (), tuple(rules), (), None, (), (), (), tuple(declarations))


class _Linker:
    def __init__(self, tree: "Tree", previous: Linked) -> None:
        self._load, self._format, self._old = tree.loader, tree.notation.format, previous.made
        self.made: dict[Hashable, Block] = {}
        self.calls: dict[Block, Sequence[Call]] = {}
        self._old_calls = previous.calls
        self.bad_imports: list[tuple[Block, Problem]] = []
        self.bad_calls: list[tuple[Block, Problem]] = []
        self._loaded = 0

    def _block(self, key: Hashable, make: Callable[[], Block]) -> Block:
        if key not in self.made:
            self.made[key] = self._old.get(key) or make()
        return self.made[key]

    def _fail(self, statement: tuple[Block, Node], message: str) -> None:
        block, node = statement
        self.bad_imports.append((block, Problem(message, start=node.start, end=node.end)))

    def imported(
        self, blocks: Sequence[Block], chain: list[Path | None], outer: tuple[Block, Node] | None
    ) -> dict[Block, Link]:
        """`chain` leads from the edited file to that of the blocks, by its statement `outer`."""
        statements: dict[tuple[str, ...], list[tuple[Block, Import]]] = defaultdict(list)
        for block in blocks:
            for declaration in block.declarations:
                if isinstance(declaration, Import):
                    statements[declaration.paths].append((block, declaration))
        # A file's own rule wins over an imported one, and an earlier import over a later.
        rules = (rule for block in blocks for rule in block.rules) if statements else ()
        taken = {rule.head.name for rule in rules if EXTENDS not in rule.modifiers}
        found: dict[Block, Link] = {}
        for same in statements.values():
            try:
                offered = self._offered(same[0][1], chain, outer or same[0])
            except Refusal as refusal:
                inside = f"In `{chain[-1].name}`: " if outer and chain[-1] else ""
                self._fail(outer or same[0], inside + str(refusal))
                continue
            chosen = self._selected(offered, same, outer) if same[0][1].names else offered
            new = {b: chosen[b] for b in chosen if not (b.rules and b.rules[0].head.name in taken)}
            taken.update(rule.head.name for block in new for rule in block.rules)
            found |= new
        return found

    def _offered(
        self, wanted: Import, chain: list[Path | None], statement: tuple[Block, Node]
    ) -> dict[Block, Link]:
        """All that a file has, with its own imports. Raises `Refusal`."""
        assert self._load
        self._loaded += 1
        if self._loaded > _MAX_IMPORTS:
            raise Refusal(f"There are more imports than the limit of {_MAX_IMPORTS}.")
        source = self._load(wanted, chain[-1], self._format)
        if source.path and source.path in chain:
            cycle = [*chain[chain.index(source.path) :], source.path]
            names = " imports ".join(f"`{path.name}`" for path in cycle if path)
            raise Refusal(f"The imports go in a circle: {names}.")
        tree, own = source.tree, {}
        if broken := next((block for block in tree.blocks if block.problems), None):
            problem, name = broken.problems[0], source.path and source.path.name
            line = len(LINE_BREAK.findall(tree.text, 0, tree.span(broken, problem).start)) + 1
            self._fail(statement, f"`{name}` has a syntax error in line {line}: {problem.message}")
        kinds = (DeclaredNames, IgnoreCase) if wanted.tokens_only else (DeclaredNames,)
        for block in tree.blocks:
            origin = Link(block, source, statement, is_merged=True)
            if block.rules and (block.rules[0].token or not wanted.tokens_only):
                own[self._block(block, partial(_copy, block, block.rules))] = origin
            if kept := [each for each in block.declarations if isinstance(each, kinds)]:
                own[self._block((block, kinds), partial(_copy, block, (), kept))] = origin
        return own | self.imported(tree.blocks, [*chain, source.path], statement)

    def _selected(
        self,
        offered: Mapping[Block, Link],
        statements: Sequence[tuple[Block, Import]],
        outer: tuple[Block, Node] | None,
    ) -> dict[Block, Link]:
        """The rules that are asked for, and under other names those that they use."""
        prefix = statements[0][1].prefix
        aliases = {old: new.name for _, wanted in statements for old, new in wanted.names}
        owners: dict[str, list[Block]] = defaultdict(list)
        for block in offered:
            declared = (
                n for d in block.declarations if isinstance(d, DeclaredNames) for n in d.names
            )
            for name in (*(rule.head for rule in block.rules), *declared):
                owners[name.name].append(block)
        pending: list[tuple[str, tuple[Block, Node]]] = []
        for block, wanted in statements:
            for old, new in wanted.names:
                pending.append((old, outer or (block, new)))
                if old not in owners:
                    self._fail(
                        pending[-1][1], f"`{prefix.replace('__', '.')}` has no rule `{old}`."
                    )
        found, key = {}, (prefix, frozenset(aliases.items()))
        for used, statement in pending:
            for block in owners.pop(used, ()):
                renamed = self._block((block, key), partial(_renamed, block, prefix, aliases))
                found[renamed] = offered[block]._replace(statement=statement, is_merged=False)
                pending += (
                    (use.name, statement) for r in block.rules for use in names_in(r.alternatives)
                )
        return found

    def instantiate(self, own: Sequence[Block], linked: dict[Block, Link]) -> None:
        """Adds to `linked` a block for each distinct call."""
        blocks = [block for block in (*own, *linked) if block.rules]
        templates: dict[str, list[Block]] = defaultdict(list)  # A repeated head adds alternatives.
        for block in blocks:
            if block.rules[0].parameters:
                templates[block.rules[0].head.name].append(block)
        if not templates:
            return
        seen: set[str] = set()
        for block in blocks:
            for call in (call for call in self._calls_in(block) if call.template.name in templates):
                written = templates[call.template.name]
                problems = (_bad_call(call, each.rules[0], seen) for each in written)
                if problem := next(filter(None, problems), None):
                    self.bad_calls.append((block, problem))
                elif call.name not in seen:
                    seen.add(call.name)
                    for template in written:
                        make = partial(_instance, template, call)
                        instance = self._block((template, call.name, call.arguments), make)
                        linked[instance] = linked.get(template, Link(template))
                        blocks.append(instance)

    def _calls_in(self, block: Block) -> Sequence[Call]:
        calls = self._old_calls.get(block)
        if calls is None:
            calls = [use for use in names_used(block.rules[0]) if isinstance(use, Call)]
        self.calls[block] = calls
        return calls


def _bad_call(call: Call, template: Rule, instances: Collection[str]) -> Problem | None:
    name, wanted = template.head.text, len(template.parameters)
    if len(call.arguments) != wanted:
        message = (
            f"`{name}` takes {wanted} argument{'s' * (wanted > 1)}, not {len(call.arguments)}."
        )
    elif len(call.name) > _MAX_CALL:
        message = f"`{name}` is called with ever more arguments, so it cannot be expanded."
    elif len(instances) >= _MAX_INSTANCES and call.name not in instances:
        message = f"Templates are called in more ways than the limit of {_MAX_INSTANCES:,}."
    else:
        return None
    return Problem(message, start=call.start, end=call.end)


def _instance(template: Block, call: Call) -> Block:
    rule = template.rules[0]
    return replace(_copy(template, [instance_of(rule, call)]), arguments=argument_edits(rule, call))


def _renamed(block: Block, prefix: str, aliases: Mapping[str, str]) -> Block:
    parameters = block.rules[0].parameters if block.rules else ()

    def change(name: Name) -> Name:
        new = aliases.get(name.name, f"{prefix}__{name.name}")
        return name if name.name in parameters else replace(name, name=new, text=new)

    return _copy(
        block,
        (replace(r, head=change(r.head), alternatives=substituted(r, change)) for r in block.rules),
        (
            replace(each, names=tuple(map(change, each.names)))
            for each in block.declarations
            if isinstance(each, DeclaredNames)
        ),
    )
