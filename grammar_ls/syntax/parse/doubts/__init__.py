"""Readings of informal BNF that are possible, but that its author hardly meant."""

from collections.abc import Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Rule, alternatives_in
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts import bare, empties, layout, names, prose, signs, terminals
from grammar_ls.syntax.parse.doubts.doubt import Doubt
from grammar_ls.syntax.parse.doubts.layout import skipped_rules
from grammar_ls.syntax.scan.chunks import PLAIN_TOKEN, Chunk

__all__ = ["Doubt", "doubts_in", "skipped_rules"]

_NOTHING_BARE = lazy_regex(rf"(?>(?:\s++(?:{PLAIN_TOKEN}))*)\s*+")


def doubts_in(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if notation.dialect.is_exact:
        yield from signs.stray_punctuation(chunk, rule, notation)
    if not notation.dialect.is_informal:
        return
    bodies = alternatives_in(rule.alternatives)
    certain: list[Doubt] = []
    for doubt in _informal_doubts(chunk, rule, bodies, notation):
        # One mistake often raises several doubts at one place.
        if not any(doubt.start < other.end and other.start < doubt.end for other in certain):
            yield doubt
            certain += [] if doubt.unless_rules or doubt.if_rules else [doubt]


def _informal_doubts(
    chunk: Chunk, rule: Rule, bodies: Sequence[Alternative], notation: Notation
) -> Iterator[Doubt]:
    """`bodies` are the rule's alternatives, with those in its groups."""
    if notation.templates or "(" in chunk.tokens[chunk.body - 2].text:
        yield from names.unexpanded(chunk, rule, notation)
    # Most of these are about bare words and signs, of which classic BNF has none. Where `< >`
    # group, what looks like a name holds bare words.
    has_bare_text = notation.lexicon.angles_group or not _NOTHING_BARE.fullmatch(
        chunk.text, rule.operator.end
    )
    if chunk.comments:
        yield from layout.rule_in_comment(chunk, notation)
    if len(rule.alternatives) > 2:
        yield from layout.open_list(rule)
        yield from layout.missing_bar(chunk, rule)
        yield from empties.trailing_bar(chunk, rule)
    if has_bare_text:
        yield from _bare_doubts(chunk, rule, bodies, notation)
    if len(rule.alternatives) == 1:
        yield from layout.line_for_each(chunk, rule, notation)
        yield from layout.list_without_bars(chunk, rule)
    if has_bare_text:
        yield from names.operator_in_name(chunk, rule)
    if "LF" in chunk.text:
        yield from names.split_line_end(bodies)
    yield from names.misspelt_uses(rule, bodies)
    if len(bodies) > 1:
        yield from empties.leading_bar(chunk, rule)
        yield from empties.odd_empty(chunk, rule, notation)
        if notation.lexicon.quoted:
            yield from signs.split_brackets(chunk, rule)
    yield from empties.blank_alternative(chunk, bodies)
    yield from terminals.odd_terminals(rule, bodies)
    if has_bare_text:
        yield from prose.as_symbols(chunk, rule, bodies, notation)


def _bare_doubts(
    chunk: Chunk, rule: Rule, bodies: Sequence[Alternative], notation: Notation
) -> Iterator[Doubt]:
    yield from layout.numbered(chunk, rule)
    yield from signs.doubled_operator(chunk, rule)
    if "..." in chunk.text or "…" in chunk.text:
        yield from layout.inner_ellipsis(bodies)
    if notation.lexicon.quoted:
        yield from signs.stray_punctuation(chunk, rule, notation)
        yield from signs.among_quoted(chunk, rule, notation)
        yield from signs.joining_plus(chunk, bodies)
        yield from signs.stacked_postfixes(chunk, bodies)
        yield from signs.idle_parens(rule)
        yield from names.unknown_call(bodies)
    else:
        yield from layout.inner_operator(chunk, rule, notation)
        yield from layout.swallowed_rule(chunk, rule, notation)
        yield from layout.ended_alternatives(rule)
        yield from names.combinator(chunk, bodies)
        yield from bare.operators_as_terminals(chunk, rule, bodies, notation)
    if notation.brackets_may_group:
        yield from signs.grouping_brackets(chunk, bodies)
