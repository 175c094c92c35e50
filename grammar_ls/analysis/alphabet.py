"""Tokens: terminals split so that no two match the same text.

`[a-z]` beside `"e"` gives two tokens: `e`, and the other letters. A token is an index into
`Alphabet.tokens`, and a set of tokens is a bitset.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from grammar_ls.analysis.budget import Budget
from grammar_ls.grammar.cfg import END_OF_INPUT, CharRanges, Terminal
from grammar_ls.grammar.incremental import bits_of

Word = tuple[int, ...]  # A string of tokens.

END_TOKEN = 0
ANY_TOKEN = -1  # The set of all tokens.

# Every character but the surrogates, which cannot be printed, from the most readable down.
_BY_READABILITY = (
    *((ord(low), ord(high)) for low, high in ("az", "AZ", "09", "!/", ":@", "[`", "{~", "  ")),
    (0xA1, 0xD7FF),
    (0xE000, 0x10FFFF),
    (0x00, 0x1F),
    (0x7F, 0xA0),
)


def characters(chars: CharRanges) -> Iterator[str]:
    """The characters of a class, the most readable first."""
    for floor, ceiling in _BY_READABILITY:
        for low, high in chars:
            yield from map(chr, range(max(low, floor), min(high, ceiling) + 1))


def sample(terminal: Terminal) -> str:
    """Text that the terminal matches."""
    return next(characters(terminal.chars), terminal.name) if terminal.chars else terminal.name


def lowest(tokens: int) -> int:
    return (tokens & -tokens).bit_length() - 1


class Alphabet:
    def __init__(self, terminals: Sequence[Terminal], budget: Budget) -> None:
        self.terminals = terminals
        # A token that stands for several characters is a class, named by a sample of them.
        self.tokens = [END_OF_INPUT]
        self.matches = [0] * len(terminals)  # The tokens of each terminal.
        self._named: dict[str, int] = {}
        self._run_starts: list[int] = []
        self._run_tokens: list[int | None] = []
        self._split_characters(budget)
        for index, terminal in enumerate(terminals):
            budget.spend()
            if not terminal.ranges:
                if terminal.kind == "literal" or terminal.name not in self._named:
                    self._named[terminal.name] = len(self.tokens)
                self.matches[index] = 1 << len(self.tokens)
                self.tokens.append(terminal)

    def _split_characters(self, budget: Budget) -> None:
        """Make one token of all the characters that the same terminals match."""
        toggles: dict[int, int] = defaultdict(int)
        for index, terminal in enumerate(self.terminals):
            budget.spend()
            for low, high in terminal.ranges:
                toggles[low] ^= 1 << index
                toggles[high + 1] ^= 1 << index
        self._run_starts = starts = sorted(toggles)
        self._run_tokens = [None] * len(starts)
        runs_of: dict[int, list[int]] = defaultdict(list)
        members = 0
        for run, start in enumerate(starts):
            budget.spend()
            members ^= toggles[start]
            if members:
                runs_of[members].append(run)
        for members, runs in runs_of.items():
            chars = tuple((starts[run], starts[run + 1] - 1) for run in runs)
            token = Terminal(next(characters(chars), "\ufffd"), "class", chars)
            for index in bits_of(members):
                budget.spend()
                self.matches[index] |= 1 << len(self.tokens)
                if self.terminals[index].kind == "literal":
                    token = self.terminals[index]
            for run in runs:
                self._run_tokens[run] = len(self.tokens)
            self.tokens.append(token)

    def token_of(self, text: str) -> int | None:
        """The token that is exactly this text. A regex or prose is matched by its name."""
        if len(text) == 1 and (run := bisect_right(self._run_starts, ord(text))):
            token = self._run_tokens[run - 1]
            if token is not None:
                return token
        return self._named.get(text)

    def texts(self, word: Iterable[int]) -> tuple[str, ...]:
        """A word as text, without the end of input."""
        return tuple(self.tokens[token].name for token in word if token != END_TOKEN)

    def described(self, tokens: int) -> tuple[str | None, ...]:
        """A set by name, with whole classes under their own names and None, the end, last."""
        names: set[str] = set()
        left = tokens & ~1
        classes = [(self.matches[i], t.name) for i, t in enumerate(self.terminals) if t.chars]
        for members, name in sorted(classes, key=lambda entry: -entry[0].bit_count()):
            if members & left and not members & ~tokens:
                names.add(name)
                left &= ~members
        names.update(self.texts(bits_of(left)))
        return (*sorted(names), *[None] * (tokens & 1))
