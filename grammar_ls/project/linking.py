"""The rules that a file has without writing them out: those it imports, and those of templates."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from grammar_ls.project.files import Files
from grammar_ls.project.imports import find_import
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Declaration, DeclaredNames, IgnoreCase, Import
from grammar_ls.syntax.nodes import Call, Name, Node, Problem, Rule, names_in, names_used
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.templates import argument_edits, instance_of, substituted
from grammar_ls.syntax.tree import Link, Linked, Source, Tree
from grammar_ls.text.places import FileId

EXTENDS = "%extend"

_MAX_INSTANCES = 1000
_MAX_IMPORTS = 200
_MAX_CALL = 1000  # Characters. A template that calls itself with more each time never ends.

# The names of files, from the edited one on. Each imports the next.
_Chain = dict[FileId | None, str]


def link(tree: Tree, previous: Linked, files: Files, file: FileId) -> Tree:
    """The tree of `file` with its linked blocks. It shares those of `previous` that still hold."""
    if not (tree.notation.tool.has_imports or tree.notation.templates):
        return tree
    linker = _Linker(partial(find_import, files, file, format=tree.notation.format), previous)
    blocks = linker.imported(tree.blocks, {file: files.name_of(file)}, None)
    linker.instantiate(tree.blocks, blocks)
    linked = Linked(blocks, linker.bad_imports, linker.bad_calls, linker.made, linker.calls)
    return replace(tree, linked=linked)


def _copy(block: Block, rules: Iterable[Rule], declarations: Iterable[Declaration] = ()) -> Block:
    """Without what only the written block is to report."""
    return Block(block.chunk, (), tuple(rules), (), None, (), (), (), tuple(declarations))


class _Linker:
    def __init__(self, load: Callable[[FileId | None, Import], Source], previous: Linked) -> None:
        self._load, self._old = load, previous.made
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
        self, blocks: Sequence[Block], chain: _Chain, outer: tuple[Block, Node] | None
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
                inside = f"In `{chain[next(reversed(chain))]}`: " if outer else ""
                self._fail(outer or same[0], inside + str(refusal))
                continue
            chosen = self._selected(offered, same, outer) if same[0][1].names else offered
            new = {b: chosen[b] for b in chosen if not (b.rules and b.rules[0].head.name in taken)}
            taken.update(rule.head.name for block in new for rule in block.rules)
            found |= new
        return found

    def _offered(
        self, wanted: Import, chain: _Chain, statement: tuple[Block, Node]
    ) -> dict[Block, Link]:
        """All that a file has, with its own imports. Raises `Refusal`."""
        self._loaded += 1
        if self._loaded > _MAX_IMPORTS:
            raise Refusal(f"There are more imports than the limit of {_MAX_IMPORTS}.")
        importers = list(chain)
        source = self._load(importers[-1], wanted)
        if source.file and source.file in chain:
            cycle = [*importers[importers.index(source.file) :], source.file]
            names = " imports ".join(f"`{chain[file]}`" for file in cycle)
            raise Refusal(f"The imports go in a circle: {names}.")
        tree, own = source.tree, {}
        if broken := next((block for block in tree.blocks if block.problems), None):
            problem, name = broken.problems[0], source.name
            line = source.lines.line_of(tree.span(broken, problem).start) + 1
            self._fail(statement, f"`{name}` has a syntax error in line {line}: {problem.message}")
        kinds = (DeclaredNames, IgnoreCase) if wanted.tokens_only else (DeclaredNames,)
        for block in tree.blocks:
            origin = Link(block, source, statement, is_merged=True)
            if block.rules and (block.rules[0].token or not wanted.tokens_only):
                own[self._block(block, partial(_copy, block, block.rules))] = origin
            if kept := [each for each in block.declarations if isinstance(each, kinds)]:
                own[self._block((block, kinds), partial(_copy, block, (), kept))] = origin
        return own | self.imported(tree.blocks, {**chain, source.file: source.name}, statement)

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
