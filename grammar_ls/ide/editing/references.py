"""The symbol at the cursor, and the places that define and use it."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.editing.mentions import Leaf, mentions_in, names_in_directive
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Chars, Literal, Name
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.text.edits import Span
from grammar_ls.text.places import Location

# A block without a terminal's text may still spell it with one of these.
_ESCAPES = ("\\", "%", "#x")


class Occurrence(NamedTuple):
    span: Span
    node: Leaf
    is_definition: bool = False
    is_setting: bool = False  # In a `grammar-ls:` comment.
    is_bare_reference: bool = False  # As in Bison's `$name`, where `$[a.b]` needs its brackets.


def occurrence_at(snapshot: Snapshot, offset: int) -> Occurrence | None:
    """The innermost symbol that holds the cursor, or else one that ends at it."""
    tree = snapshot.tree
    if not tree.blocks:
        return None
    block = tree.blocks[tree.index_at(offset)]
    near = [
        found
        for found in (*_in_block(snapshot, block), *_in_directives(snapshot))
        if found.span.start <= offset <= found.span.end and found.span.start < found.span.end
    ]

    def distance(found: Occurrence) -> tuple[bool, int, bool]:
        start, end = found.span
        return offset == end, end - start, snapshot.text[start:end] != found.node.text

    return min(near, key=distance, default=None)


def rule_at(snapshot: Snapshot, offset: int) -> str | None:
    """The name of the rule that is named at the cursor."""
    found = occurrence_at(snapshot, offset)
    return rule_named(snapshot.grammar, found.node) if found else None


def rule_named(grammar: Grammar, node: Leaf) -> str | None:
    return node.name if isinstance(node, Name) and node.name in grammar.rules else None


def definitions(snapshot: Snapshot, offset: int) -> list[Location]:
    """The heads of the rule that is named at the cursor, or the file that is imported there."""
    tree, name = snapshot.tree, rule_at(snapshot, offset)
    found = []
    for block, rule in snapshot.grammar.definitions[name] if name else ():
        link = tree.linked.blocks.get(block)
        if link and (source := link.source) and source.file:
            span = source.tree.span(link.written, rule.head)
            found.append(Location(source.file, source.lines, span))
        else:
            found.append(Location(snapshot.file, snapshot.lines, tree.span(block, rule.head)))
    for link in () if found else tree.linked.blocks.values():
        if link.statement and link.source and link.source.file:
            start, end = tree.span(*link.statement)
            if start <= offset <= end:
                return [Location(link.source.file, link.source.lines, Span(0, 0))]
    return list(dict.fromkeys(found))


def references(snapshot: Snapshot, offset: int, *, with_heads: bool) -> Iterator[Location]:
    for found in occurrences(snapshot, offset):
        if with_heads or not found.is_definition:
            yield Location(snapshot.file, snapshot.lines, found.span)


def occurrences(snapshot: Snapshot, offset: int) -> Iterator[Occurrence]:
    """Each place in this file that writes the rule or terminal at the cursor, in source order."""
    target = occurrence_at(snapshot, offset)
    if target is None:
        return
    grammar, node = snapshot.grammar, target.node
    if name := rule_named(grammar, node):
        yield from occurrences_of_rule(snapshot, name)
        return
    blocks: Iterable[Block] = snapshot.tree.blocks
    if isinstance(node, Name | Literal):
        text = node.name if isinstance(node, Name) else node.value
        naming = blocks_naming(grammar, [text])
        blocks = (
            block
            for block in blocks
            if block in naming or any(map(block.text.__contains__, (text, *_ESCAPES)))
        )
    identity = _identity(grammar, node)
    for block in blocks:
        yield from _matching(grammar, _in_block(snapshot, block), identity)


def occurrences_of_rule(snapshot: Snapshot, name: str) -> Iterator[Occurrence]:
    grammar, tree = snapshot.grammar, snapshot.tree
    identity = ("rule", name)
    declared = _matching(grammar, _in_directives(snapshot), identity)[::-1]
    for block in sorted(blocks_naming(grammar, [name]), key=tree.offsets.__getitem__):
        for found in _matching(grammar, _in_block(snapshot, block), identity):
            while declared and declared[-1].span < found.span:
                yield declared.pop()
            yield found
    yield from reversed(declared)


def blocks_naming(grammar: Grammar, names: Collection[str]) -> set[Block]:
    """The blocks that may write one of these names."""
    rules = {rule for name in names for rule in (name, *grammar.users.get(name, ()))}
    blocks = {block for rule in rules for block, _ in grammar.definitions.get(rule, ())}
    declaring = (block for block in grammar.noted_blocks if block.starts or block.mentions)
    if grammar.tree.hooks.references_in_code:  # Code and declarations can be anywhere.
        blocks.update(b for b in grammar.tree.blocks if any(name in b.text for name in names))
    return blocks.union(grammar.tree.blocks[:1], declaring).difference(grammar.tree.linked.blocks)


def _identity(grammar: Grammar, node: Leaf) -> Hashable:
    """Equal for all spellings of a symbol: `"a"` and `a` are one terminal, unless `a` is a rule."""
    if isinstance(node, Name):
        return "rule" if node.name in grammar.rules else "terminal", node.name
    if isinstance(node, Literal):
        return "terminal", node.value
    return node.ranges if isinstance(node, Chars) else " ".join(node.text.split())


def _matching(
    grammar: Grammar, candidates: Iterable[Occurrence], identity: Hashable
) -> list[Occurrence]:
    by_span: dict[Span, Occurrence] = {}
    for found in candidates:
        if _identity(grammar, found.node) == identity:
            by_span.setdefault(found.span, found)
    return [by_span[span] for span in sorted(by_span)]


def _in_block(snapshot: Snapshot, block: Block) -> Iterator[Occurrence]:
    tree = snapshot.tree
    for mention in mentions_in(block, tree):
        yield Occurrence(tree.span(block, mention.node), mention.node, mention.is_head)
    in_code = tree.hooks.references_in_code
    for name, start, is_bare, is_token in in_code(block) if in_code else ():
        if not is_token or snapshot.grammar.tokens.roles.get(name) in ("token", "skipped"):
            node = Name(name, name, start=start, end=start + len(name))
            yield Occurrence(tree.span(block, node), node, is_bare_reference=is_bare)


def _in_directives(snapshot: Snapshot) -> Iterator[Occurrence]:
    for directive in snapshot.directives:
        for name in names_in_directive(directive, snapshot.tree.notation):
            if directive.key == "start" or name.name in snapshot.grammar.rules:
                yield Occurrence(Span(name.start, name.end), name, is_setting=True)
