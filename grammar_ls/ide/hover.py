"""Hover: the sets of a rule, an alternative or an EBNF operator, and how the file was read."""

from collections.abc import Iterator, Sequence
from textwrap import dedent
from typing import NamedTuple

from grammar_ls.analysis.derivations.sentences import shortest_sentence
from grammar_ls.ide.display import shortened, show_choice, show_members, show_sentence, show_set
from grammar_ls.ide.guesses import guesses
from grammar_ls.ide.lookahead_sets import LookaheadSets, Word, show_word
from grammar_ls.ide.markup import Bold, Code, CodeBlock, Line, Paragraph
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.token_notes import item_notes, rule_notes
from grammar_ls.syntax.comments import comments_above, content_of
from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.example_comments import EXAMPLE_MARKERS
from grammar_ls.syntax.nodes import Alternative, Call, Group, Item, Name, Repeat, walk
from grammar_ls.syntax.tree import Definition
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_BREAK, line_start

_MAX_MEMBERS = 24
_MAX_LINES = 14
_MAX_LINE = 160
# These sets list strings, and grow so fast that only a small grammar's fit in a hover's time.
_MAX_NONTERMINALS = 1000
_STEPS = 30_000


class Hover(NamedTuple):
    span: Span
    paragraphs: list[Paragraph]


def hover(snapshot: Snapshot, offset: int) -> Hover | None:
    tree = snapshot.tree
    definition = tree.definition_at(offset)
    if definition is None:
        return None
    block, rule = definition
    at = offset - tree.offsets[block]
    if any(comment.start <= at < comment.end for comment in block.comments):
        return None
    if rule.operator.start <= at < rule.operator.end:
        return Hover(tree.span(block, rule.operator), _reading(snapshot))
    nodes = [node for node in (rule.head, *walk(rule.alternatives)) if node.start <= at < node.end]
    if not nodes:
        # A bar stands for the alternative after it, which may have no text of its own.
        after = (body for body in rule.alternatives if body.start > at)
        nodes += (
            [next(after)]
            if block.text[at : at + 1] in ("|", "/") and at < rule.alternatives[-1].start
            else []
        )
    if not nodes:
        return None

    innermost = nodes[-1]
    if len(nodes) > 1 and isinstance(call := nodes[-2], Call) and call.template is innermost:
        innermost = call if call.name in snapshot.grammar.rules else innermost
    if rule.parameters and not (
        isinstance(innermost, Name) and innermost.name not in rule.parameters
    ):
        return None
    alternative = next((n for n in reversed(nodes) if _written(snapshot, definition, n)), None)
    if isinstance(innermost, Name) and innermost.name in snapshot.grammar.rules:
        paragraphs = list(_rule(snapshot, innermost.name))
        if alternative:
            paragraphs.append(_alternative(snapshot, definition, alternative, brief=True))
        return Hover(tree.span(block, innermost), paragraphs)
    is_lexical = rule.head.name in snapshot.grammar.tokens.roles
    notes = (
        []
        if isinstance(innermost, Alternative)
        else item_notes(snapshot.grammar, rule.head.name, innermost)
    )
    if notes:
        predict = (
            [_alternative(snapshot, definition, alternative, brief=True)] if alternative else []
        )
        return Hover(tree.span(block, innermost), [notes, *predict])
    if is_lexical:
        return Hover(tree.span(block, innermost), [rule_notes(snapshot.grammar, rule.head.name)])
    # Brackets and operators stand for the outermost operator that they are a part of.
    while isinstance(nodes[-1], Group) and len(nodes) > 1 and isinstance(nodes[-2], Repeat):
        nodes.pop()
    if isinstance(operator := nodes[-1], Group | Repeat) and (
        lines := _operator(snapshot, definition, operator)
    ):
        return Hover(tree.span(block, operator), [_excerpt(definition, operator), lines])
    if alternative is None:
        return None
    lines = _alternative(snapshot, definition, alternative, brief=False)
    return Hover(tree.span(block, alternative), [_excerpt(definition, alternative), lines])


def _reading(snapshot: Snapshot) -> list[Paragraph]:
    lines: list[Line] = [(Code(g.setting), f": {g.meaning}") for g in guesses(snapshot.grammar)]
    advice = ("To override a guess, write it after ", Code(MARKER), " in a comment.")
    return [[(Bold("How this file is read"),)], lines, [advice]]


def _excerpt(definition: Definition, node: Alternative | Item) -> CodeBlock:
    return CodeBlock(shortened(definition.block.text[node.start : node.end], _MAX_LINE) or "ε")


def _set(snapshot: Snapshot, label: str, bitset: int, *, nullable: bool = False) -> Line:
    shown = show_set(snapshot.sets.cfg, bitset, nullable=nullable, limit=_MAX_MEMBERS)
    return Bold(label), " ", Code(shown)


def _rule(snapshot: Snapshot, name: str) -> Iterator[Paragraph]:
    tree, sets = snapshot.tree, snapshot.sets
    head = snapshot.grammar.rules[name]
    definitions = snapshot.grammar.definitions[name]
    source: list[str] = []
    for block, rule in definitions[: _MAX_LINES + 1]:
        margin = block.text[line_start(block.text, rule.start) : rule.start]
        lines = LINE_BREAK.split(margin + block.text[rule.start : rule.end], _MAX_LINES + 1)
        source += dedent("\n".join(line[:_MAX_LINE] for line in lines)).split("\n")
    yield CodeBlock("\n".join(source[:_MAX_LINES] + ["…"] * (len(source) > _MAX_LINES)))

    block, rule = definitions[0]
    if link := tree.linked.blocks.get(block):
        tree, block = link.source.tree if link.source else tree, link.written
        if link.source and link.source.file:
            yield [("Imported from ", Code(link.source.name), ".")]
    comments = [
        tree.text[start:end]
        for start, end in comments_above(tree, tree.index_at(tree.offsets[block]))
    ]
    comments += [c.text for c in block.comments[:1] if c.column < 0 and c.start >= rule.end]
    notes = [line for comment in comments for line in content_of(comment).split("\n")]
    notes = [
        n
        for n in notes
        if any(map(str.isalnum, n)) and not n.startswith((MARKER, *EXAMPLE_MARKERS))
    ]
    if notes:
        yield [(note[:_MAX_LINE],) for note in notes[-_MAX_LINES:]]

    if snapshot.grammar.is_lexical(head):
        yield rule_notes(snapshot.grammar, name)
        return
    if rule.parameters:
        yield [(Bold("Template"), ": each call, such as ", Code(f"{name}{{…}}"), ", is a rule.")]
        return
    lines_of_sets = [
        (Bold("Nullable"), " yes" if sets.nullable[head] else " no"),
        _set(snapshot, "FIRST", sets.first[head], nullable=sets.nullable[head]),
        _set(snapshot, "FOLLOW", sets.follow[head]),
    ]
    if (k := snapshot.settings.k) > 1:
        deep = _sets(snapshot)
        first, follow = (deep.first(head), deep.follow(head)) if deep else (None, None)
        lines_of_sets.append((Bold(f"FIRST_{k}"), " ", Code(_shown(first))))
        lines_of_sets.append((Bold(f"FOLLOW_{k}"), " ", Code(_shown(follow, k))))
    if (sentence := shortest_sentence(sets, head)) is not None:
        lines_of_sets.append(
            (Bold("Shortest sentence"), " ", Code(show_sentence(snapshot.grammar, sentence)))
        )
    yield lines_of_sets


def _decisions(snapshot: Snapshot, definition: Definition) -> list[int]:
    name = definition.rule.head.name
    return [snapshot.grammar.rules[name], *snapshot.grammar.helpers(name)]


def _written(
    snapshot: Snapshot, definition: Definition, node: Alternative | Item
) -> tuple[int, int] | None:
    """The nonterminal that has this alternative, and its index."""
    inline = snapshot.grammar.tokens.inline_in(definition.rule.head.name)
    has_runs = bool(inline and inline.runs)
    if isinstance(node, Alternative):
        for head in _decisions(snapshot, definition):
            for index, choice in enumerate(snapshot.grammar.origin(head).choices):
                # A token that is spelled in place makes a copy of its alternative.
                written = choice.alternative if choice.definition.rule is definition.rule else None
                is_copy = (
                    written and has_runs and (written.start, written.end) == (node.start, node.end)
                )
                if written is node or is_copy:
                    return head, index
    return None


def _alternative(
    snapshot: Snapshot, definition: Definition, node: Alternative | Item, *, brief: bool
) -> list[Line]:
    sets = snapshot.sets
    written = _written(snapshot, definition, node)
    assert written
    head, index = written
    first, nullable = sets.first_of(sets.cfg.alternatives[head][index])
    predict = first | sets.follow[head] if nullable else first
    if brief:
        lines = [_set(snapshot, "PREDICT of this alternative", predict)]
    else:
        lines = [
            _set(snapshot, "FIRST", first, nullable=nullable),
            _set(snapshot, "PREDICT", predict),
        ]
    if (k := snapshot.settings.k) > 1:
        shown = _deep_predict(snapshot, head, index)
        lines.append((Bold(f"PREDICT_{k}"), " ", Code(shown)))
    elif clash := predict & sets.conflicts.get(head, 0):
        lines.append(_set(snapshot, "Shared with another alternative", clash))
    return lines


def _operator(snapshot: Snapshot, definition: Definition, node: Group | Repeat) -> list[Line]:
    grammar, sets = snapshot.grammar, snapshot.sets
    heads = _decisions(snapshot, definition)
    head = next((n for n in reversed(heads) if grammar.origin(n).node is node), None)
    # The operator's symbols, in the production that holds it.
    symbols = next(
        (
            inside
            for user in heads
            if user != head
            for body, choice in zip(
                sets.cfg.alternatives[user], grammar.origin(user).choices, strict=True
            )
            if choice.definition.rule is definition.rule
            and choice.alternative
            and choice.alternative.start <= node.start
            and node.end <= choice.alternative.end
            and (
                inside := [
                    s
                    for s, item in zip(body, choice.items, strict=True)
                    if node.start <= item.start and item.end <= node.end
                ]
            )
        ),
        None,
    )
    if symbols is None:
        return []
    first, nullable = sets.first_of(symbols)
    lines = [_set(snapshot, "FIRST", first, nullable=nullable)]
    if head is None:
        return lines if nullable else [*lines, _set(snapshot, "PREDICT", first)]
    lines.append(_set(snapshot, "FOLLOW", sets.follow[head]))
    choices = grammar.origin(head).choices
    for choice, predict in list(zip(choices, sets.predict(head), strict=True))[:_MAX_LINES]:
        shown = Code(show_set(sets.cfg, predict, limit=_MAX_MEMBERS))
        if choice.alternative:
            lines.append((Bold("PREDICT"), " of ", Code(show_choice(choice)), " ", shown))
        else:
            leaving = "to skip it" if isinstance(node, Repeat) and node.high == 1 else "to stop"
            lines.append((Bold("PREDICT"), f" {leaving} ", shown))
    return lines


def _sets(snapshot: Snapshot) -> LookaheadSets | None:
    if len(snapshot.sets.cfg.nonterminals) > _MAX_NONTERMINALS:
        return None
    return LookaheadSets(snapshot.sets, snapshot.settings.k, few_rules=True, steps=_STEPS)


def _shown(words: Sequence[Word] | None, complete: int = 0) -> str:
    if words is None:
        return "too large to list"
    return show_members(
        [show_word(word, complete) for word in words[:_MAX_MEMBERS]], total=len(words)
    )


def _deep_predict(snapshot: Snapshot, head: int, index: int) -> str:
    row = sets.predict(head) if (sets := _sets(snapshot)) else None
    return _shown(row[index] if row else None, snapshot.settings.k)
