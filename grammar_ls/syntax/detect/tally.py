"""The votes of a file. An edit takes back those of its old text, and casts those of its new."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from grammar_ls.syntax.detect.lexicon import comment_openers, decide_lexicon, line_votes
from grammar_ls.syntax.detect.notation import decide_notation
from grammar_ls.syntax.detect.votes import LineVote, RuleVote
from grammar_ls.syntax.notation import Lexicon, Notation
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.masking import Masked, masked
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.text.edits import difference
from grammar_ls.text.lines import line_end, line_start

T = TypeVar("T")
Overrides = Mapping[str, Any]  # Values for fields of Lexicon and Notation, in place of the guesses.
Voted = Sequence[tuple[Chunk, tuple[Any, ...]]]  # Chunks with their votes.


@dataclass(frozen=True)
class _Lines:
    """The votes of the lines of a text. Its comments cast none."""

    masked: Masked = field(default_factory=Masked)
    votes: Counter[LineVote] = field(default_factory=Counter)

    def edited(self, masked: Masked) -> "_Lines":
        old, new = self.masked.text, masked.text
        edit = difference(old, new)
        low, high = line_start(old, edit.start), line_end(old, edit.end)
        cast = line_votes(old[low:high]), line_votes(new[low : high + len(new) - len(old)])
        return _Lines(masked, _recount(self.votes, *cast))


@dataclass(frozen=True)
class Tally:
    # Without the comments that any file may have. They show whether `;` or `--` opens one too.
    _first: _Lines = field(default_factory=_Lines)
    _lines: _Lines = field(default_factory=_Lines)  # Without all comments.
    _rules: Counter[RuleVote] = field(default_factory=Counter)
    _heads: Counter[str] = field(default_factory=Counter)

    def with_text(self, masked: Masked, overrides: Overrides) -> "Tally":
        first = self._first.edited(masked)
        openers = comment_openers(first.votes, overrides)
        if openers == masked.openers:
            return replace(self, _first=first, _lines=first)
        lines = self._lines.edited(self._lines.masked.edited(masked.source, openers))
        return replace(self, _first=first, _lines=lines)

    def vote_alike(self, old: str, new: str) -> bool:
        """Whether two versions of some lines show the same about the notation."""
        openers = self._lines.masked.openers
        return line_votes(masked(old, openers)) == line_votes(masked(new, openers))

    def with_rules(self, old: Voted, new: Voted) -> "Tally":
        votes = (Counter(vote for _, cast in voted for vote in cast) for voted in (old, new))
        heads = (_heads(chunk for chunk, _ in voted) for voted in (old, new))
        rules = _recount(self._rules, *votes)
        return replace(self, _rules=rules, _heads=_recount(self._heads, *heads))

    def count_heads(self, lexicon: Lexicon) -> int:
        votes = self._lines.votes
        return votes["angle", lexicon.operator] + votes["bare", lexicon.operator]

    def lexicon(self, overrides: Overrides) -> Lexicon:
        guess = decide_lexicon(self._lines.votes, self._lines.masked.openers, overrides)
        given = {**guess.dialect.fixed, **overrides, "format": guess.format}
        return replace(guess, **{key: given[key] for key in given if key in vars(guess)})

    def notation(self, lexicon: Lexicon, overrides: Overrides) -> Notation:
        guess = decide_notation(lexicon, self._rules, self._heads, overrides)
        return replace(guess, **{key: overrides[key] for key in overrides if key in vars(guess)})


def _heads(chunks: Iterable[Chunk]) -> Counter[str]:
    return Counter(name_of(chunk.tokens[chunk.body - 2].text) for chunk in chunks if chunk.body)


def _recount(total: Counter[T], old: Counter[T], new: Counter[T]) -> Counter[T]:
    if old == new:
        return total
    total = total.copy()
    total.update(new)
    for key, number in old.items():
        total[key] -= number
        if not total[key]:
            del total[key]
    return total
