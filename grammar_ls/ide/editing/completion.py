"""Completion: rules, terminals and ε in a rule, missing rules at a head, settings in a comment."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import shortened
from grammar_ls.ide.editing.references import occurrence_at
from grammar_ls.ide.editing.setting_completion import complete_setting
from grammar_ls.ide.editing.suggestions import (
    MAX_SUGGESTIONS,
    Suggestion,
    SuggestionKind,
    Suggestions,
    best_matches,
    nameable_rules,
)
from grammar_ls.ide.editing.terminals import TerminalIndex
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Name, names_in
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.scanner import CLOSING_QUOTES
from grammar_ls.syntax.scan.tokens import (
    CLOSE_ANGLES,
    LETTER,
    OPEN_ANGLES,
    PRIMES,
    Kind,
    Token,
    name_of,
)
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import line_end, line_start

_REACH = 200  # No name is longer.
_SAMPLE = 100  # So many names show how a file brackets them.
_IN_NAME = rf"(?:{LETTER}|[-.{PRIMES}])"
_ANGLE_BEFORE = re.compile(rf"([{OPEN_ANGLES}])((?:{LETTER}(?>(?:{_IN_NAME}| )*))?)\Z")
_ANGLE_AFTER = re.compile(rf"(?>(?:{_IN_NAME}| (?={LETTER}))*)(?P<closer>[{CLOSE_ANGLES}])")
_WORD_BEFORE = re.compile(rf"(?<!{LETTER}){LETTER}(?>{_IN_NAME}*)\Z")
_WORD_AFTER = re.compile(rf"(?>(?:-?{LETTER})*)")


class _Typed(NamedTuple):
    """The half-typed symbol at the cursor."""

    span: Span  # All of it, with any brackets or quotes.
    opener: str
    letters: str  # Those before the cursor.
    closer: str  # If it is there already.

    def suggest(
        self, kind: SuggestionKind, text: str, name: str, detail: str, suffix: str = ""
    ) -> Suggestion:
        edit = Edit(*self.span, text + suffix)
        if self.closer and edit.text.endswith(self.closer):
            # Some editors replace nothing after the cursor, and would double the closer.
            edit = Edit(edit.start, edit.end - 1, edit.text[:-1])
        return Suggestion(kind, text, detail, edit, self.opener + name)


def complete(snapshot: Snapshot, offset: int, index: TerminalIndex | None = None) -> Suggestions:
    tree, grammar, index = snapshot.tree, snapshot.grammar, index or TerminalIndex()
    if not tree.blocks:
        return Suggestions.of([])
    block = tree.blocks[tree.index_at(offset)]
    at = offset - tree.offsets[block]
    for comment in block.comments:
        is_closed = comment.text.startswith(tuple(BLOCK_COMMENTS))
        if comment.start < at <= comment.end - is_closed:
            return complete_setting(snapshot, offset)
    token = next((t for t in block.chunk.tokens if t.start < at <= t.end), None)
    if token and token.kind in (Kind.CODE, Kind.CLASS, Kind.OPAQUE) and at < token.end:
        return Suggestions.of([])
    typed = _typed_string(token, offset - at, at) or _typed_name(snapshot.text, offset)
    brackets = _usual_brackets(grammar)
    if typed.opener and typed.opener in OPEN_ANGLES:
        if not (typed.letters or brackets or tree.notation.lexicon.angle_heads):
            return Suggestions.of([])  # In this file it is a sign, as in `a < b` or `<-`.
        brackets = typed.opener + CLOSE_ANGLES[OPEN_ANGLES.index(typed.opener)]
    if typed.opener in CLOSING_QUOTES:
        return Suggestions.of(_terminals(grammar, typed, index))
    if _starts_rule(snapshot, block, typed):
        return Suggestions.of(_missing_rules(snapshot, typed), _rules(grammar, typed, brackets))
    if not block.chunk.body or (block.prose and block.prose.start < at - len(typed.letters) - 1):
        return Suggestions.of([])  # This is prose.
    rules = _rules(grammar, typed, brackets)
    return Suggestions.of(rules, _terminals(grammar, typed, index), _empty(grammar, typed))


def _typed_string(token: Token | None, base: int, at: int) -> _Typed | None:
    if token is None or (quote := token.text[0]) not in CLOSING_QUOTES:
        return None
    if token.kind is Kind.STRING and at == token.end:
        return None
    letters, rest = token.text[1 : at - token.start], token.text[at - token.start :]
    # With a space in it, the rest is more likely other symbols up to the next string's quote.
    closed = token.kind is Kind.STRING and " " not in rest
    span = Span(base + token.start, base + (token.end if closed else at))
    return _Typed(span, quote, letters, rest[-1] if closed else "")


def _typed_name(text: str, offset: int) -> _Typed:
    low = max(0, offset - _REACH)
    rest = _WORD_AFTER.match(text, offset)
    assert rest
    if angle := _ANGLE_BEFORE.search(text, low, offset):
        closed = _ANGLE_AFTER.match(text, offset)
        span = Span(angle.start(), (closed or rest).end())
        return _Typed(span, angle[1], angle[2], closed["closer"] if closed else "")
    if word := _WORD_BEFORE.search(text, low, offset):
        return _Typed(Span(word.start(), rest.end()), "", word[0], "")
    return _Typed(Span(offset, offset), "", "", "")


def _starts_rule(snapshot: Snapshot, block: Block, typed: _Typed) -> bool:
    before = snapshot.text[line_start(snapshot.text, typed.span.start) : typed.span.start]
    indent = block.chunk.tokens[0].column if block.chunk.body else len(before) * 4
    return not before.strip() and len(before.expandtabs(4)) <= indent


def _usual_brackets(grammar: Grammar) -> str | None:
    """The brackets around uses of rules, "" for none, or None if uses are written like heads."""
    names = (name for _, rule in grammar.tree.definitions() for name in names_in(rule.alternatives))
    uses = Counter(name.bracketed for name in islice(names, _SAMPLE) if name.name in grammar.rules)
    angle_heads = grammar.tree.notation.lexicon.angle_heads
    if uses[angle_heads] >= uses[not angle_heads]:
        return None
    return "" if angle_heads else "<>"


def _spelled(head: Name, brackets: str | None) -> str:
    name = name_of(head.text)
    if brackets:
        return head.text if head.text[0] == brackets[0] else brackets[0] + name + brackets[1]
    return head.text if brackets is None or " " in name else name


def _rules(grammar: Grammar, typed: _Typed, brackets: str | None) -> Iterator[Suggestion]:
    for name in best_matches(typed.letters, nameable_rules(grammar), MAX_SUGGESTIONS + 1):
        block, rule = grammar.definitions[name][0]
        if grammar.tree.span(block, rule.head).start != typed.span.start:
            detail = shortened(block.text[rule.operator.start : rule.end])
            yield typed.suggest("rule", _spelled(rule.head, brackets), name, detail)


def _missing_rules(snapshot: Snapshot, typed: _Typed) -> Iterator[Suggestion]:
    grammar, notation = snapshot.grammar, snapshot.tree.notation
    names = grammar.undefined - notation.empty_words
    # On an unindented line, what is being typed may itself be read as a use.
    here = occurrence_at(snapshot, typed.span.start)
    if here and isinstance(here.node, Name) and len(grammar.users.get(here.node.name, ())) == 1:
        names -= set() if here.is_definition else {here.node.name}
    first = next(snapshot.tree.definitions(), None)
    opener = typed.opener or (
        first.rule.head.text[0] if first and first.rule.head.bracketed else ""
    )
    closer = CLOSE_ANGLES[OPEN_ANGLES.index(opener)] if opener else ""
    rest = snapshot.text[typed.span.end : line_end(snapshot.text, typed.span.end)]
    suffix = "" if rest.strip() or typed.closer else f" {notation.lexicon.operator} "
    for name in best_matches(typed.letters, names, MAX_SUGGESTIONS + 1):
        user = grammar.definitions[min(grammar.users[name])][0].rule.head.text
        detail = f"used in {user}, but not defined"
        yield typed.suggest("missing", opener + name + closer, name, detail, suffix)


def _terminals(grammar: Grammar, typed: _Typed, index: TerminalIndex) -> Iterator[Suggestion]:
    """Terminals in use, each as the file writes it."""
    index.update(grammar.cfg)
    is_string = typed.opener in CLOSING_QUOTES
    used = index.users.keys()
    names = used & grammar.undefined if typed.opener and not is_string else used
    # Some are not written with this opener, so more are looked for than can be shown.
    ranked = best_matches(typed.letters, names, MAX_SUGGESTIONS * (4 if typed.opener else 1) + 1)
    written = index.spellings(grammar, ranked, typed.span.start)
    for name in ranked:
        text = written.get(name)
        if text and (text[0] in CLOSING_QUOTES if is_string else text.startswith(typed.opener)):
            yield typed.suggest("terminal", text, name, "terminal")


def _empty(grammar: Grammar, typed: _Typed) -> Iterator[Suggestion]:
    notation = grammar.tree.notation
    # The alternative being typed is blank, which may look like the file's way to write ε.
    empty = notation.empty or ("ε" if notation.printing.is_for_people else "")
    words = (empty, "epsilon", "empty")
    word = next((word for word in words if word.startswith(typed.letters)), None)
    if empty and word and not typed.opener:
        yield typed.suggest(
            "empty", empty, word if typed.letters else "epsilon", "the empty string"
        )
