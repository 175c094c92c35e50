"""The votes of a file. An edit takes back those of its old text, and casts those of its new."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from grammar_ls.syntax.detect.lexicon import decide_lexicon, line_votes
from grammar_ls.syntax.detect.notation import decide_notation
from grammar_ls.syntax.detect.votes import LineVote, RuleVote
from grammar_ls.syntax.notation import Lexicon, Notation
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import name_of

T = TypeVar("T")
Overrides = Mapping[str, Any]  # Values for fields of Lexicon and Notation, in place of the guesses.
Voted = Sequence[tuple[Chunk, tuple[Any, ...]]]  # Chunks with their votes.


@dataclass(frozen=True)
class Tally:
    _lines: Counter[LineVote] = field(default_factory=Counter)
    _rules: Counter[RuleVote] = field(default_factory=Counter)
    _heads: Counter[str] = field(default_factory=Counter)

    def with_lines(self, old: str, new: str) -> "Tally":
        return replace(self, _lines=_recount(self._lines, line_votes(old), line_votes(new)))

    def with_rules(self, old: Voted, new: Voted) -> "Tally":
        votes = (Counter(vote for _, cast in voted for vote in cast) for voted in (old, new))
        heads = (_heads(chunk for chunk, _ in voted) for voted in (old, new))
        return Tally(self._lines, _recount(self._rules, *votes), _recount(self._heads, *heads))

    def count_heads(self, lexicon: Lexicon) -> int:
        return self._lines["angle", lexicon.operator] + self._lines["bare", lexicon.operator]

    @property
    def is_outvoted(self) -> bool:
        """Whether the operator that the lines chose is not that of most rules."""
        return 2 * self._rules["other operator"] >= self._rules["rule"]

    def lexicon(self, overrides: Overrides) -> Lexicon:
        guess = decide_lexicon(self._lines, overrides)
        given = {**guess.dialect.fixed, **overrides, "dialect": guess.dialect}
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
