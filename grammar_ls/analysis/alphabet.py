"""Tokens: terminals split so that no two match the same text.

`[a-z]` beside `"e"` gives two tokens: `e`, and the other letters. A token is an index into
`Alphabet.tokens`, and a set of tokens is a bitset.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence

from grammar_ls.analysis.budget import Budget
from grammar_ls.grammar.cfg import END_OF_INPUT, Terminal
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import examples_of
from grammar_ls.ranges import characters

Word = tuple[int, ...]  # A string of tokens.

END_TOKEN = 0
ANY_TOKEN = -1  # The set of all tokens.


def sample(terminal: Terminal) -> str:
    """Text that the terminal matches."""
    if terminal.pattern:
        return next(iter(examples_of(terminal.pattern, 1)), terminal.name)
    return next(characters(terminal.chars), terminal.name) if terminal.chars else terminal.name


def lowest(tokens: int) -> int:
    return (tokens & -tokens).bit_length() - 1


class Alphabet:
    def __init__(self, terminals: Sequence[Terminal], budget: Budget) -> None:
        self.terminals = terminals
        # A token that stands for several characters is a class, named by a sample of them.
        self.tokens = [END_OF_INPUT]
        self.matches = [0] * len(terminals)  # The tokens of each terminal.
        self._run_starts: list[int] = []
        self._run_tokens: list[int | None] = []
        self._split_characters(budget)
        for index, terminal in enumerate(terminals):
            budget.spend()
            if not self.matches[index]:
                self.matches[index] = 1 << len(self.tokens)
                self.tokens.append(terminal)
        self.own = list(self.matches)  # Without the tokens that only some of its texts are.
        self._share_texts(budget)

    def _share_texts(self, budget: Budget) -> None:
        """Two tokens that match the same text get one more token, which stands for such texts."""
        own_tokens = list(enumerate(self.tokens))
        for index, terminal in enumerate(self.terminals):
            for token, other in own_tokens if terminal.pattern and terminal.can_overlap else ():
                budget.spend()
                is_later = other.pattern is None or 1 << token > self.own[index]
                if is_later and (text := terminal.shared_text(other)):
                    if other.pattern:
                        name = f"{terminal.name} and {other.name}"
                        self.matches[self.own.index(1 << token)] |= 1 << len(self.tokens)
                        token = len(self.tokens)
                        self.tokens.append(Terminal(name, "token", pattern=patterns.text(text)))
                    self.matches[index] |= 1 << token

    def _split_characters(self, budget: Budget) -> None:
        """Make one token of all the characters that the same terminals match."""
        toggles: dict[int, int] = defaultdict(int)
        literals: dict[str, Terminal] = {}
        for index, terminal in enumerate(self.terminals):
            budget.spend()
            if (
                terminal.kind == "literal"
                and literals.setdefault(terminal.name, terminal) != terminal
            ):
                continue  # Bison's `x` and `'x'` never stand for each other.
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

    def token_of(self, char: str) -> int:
        """The token of a character that some terminal matches."""
        token = self._run_tokens[bisect_right(self._run_starts, ord(char)) - 1]
        assert token is not None
        return token

    def texts(self, word: Iterable[int]) -> tuple[str, ...]:
        """A word as text, without the end of input."""
        return tuple(sample(self.tokens[token]) for token in word if token != END_TOKEN)

    def described(self, tokens: int) -> tuple[str | None, ...]:
        """A set by name, with whole classes under their own names and None, the end, last."""
        names: set[str] = set()
        left = tokens & ~1
        classes = [
            (self.matches[i], t.name) for i, t in enumerate(self.terminals) if t.chars or t.pattern
        ]
        for members, name in sorted(classes, key=lambda entry: -entry[0].bit_count()):
            if members & left and not members & ~tokens:
                names.add(name)
                left &= ~members
        names.update(self.tokens[token].name for token in bits_of(left))
        return (*sorted(names), *[None] * (tokens & 1))
