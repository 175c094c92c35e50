"""Splits a text into abstract symbols, or into characters."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from grammar_ls.analysis.lexing.lexemes import Lexeme


@dataclass
class Splitter:
    """Takes the longest terminal that the text spells."""

    words: Mapping[str, str]  # The terminal that each text is.
    classes: Mapping[str, Sequence[tuple[int, int]]]  # Terminals with ranges of code points.
    skips_space: bool = True
    ends: Sequence[str] = ()  # Terminals that stand for the end of the input.
    _kinds: dict[str, frozenset[str]] = field(default_factory=dict, init=False)

    def readings(self, text: str, pause: Callable[[], object]) -> Iterator[list[Lexeme]]:
        """Over symbols there is only one, unless some terminal matches a space.

        The first takes spaces as written, and skips only those that nothing matches. The next
        lets terminals of several words keep theirs, and the last splits at every space.
        """
        lengths = sorted({1, *map(len, self.words)} - {0}, reverse=True)
        whole = [(0, len(text))]
        if not self.skips_space:
            end = [Lexeme("", len(text), frozenset(self.ends))]
            for longest in ([1], lengths) if len(lengths) > 1 else (lengths,):
                lexemes = self._split(text, whole, longest, pause, spaces_match=True)
                yield from [lexemes, lexemes + end] if self.ends else [lexemes]
            return
        seen = [self._split(text, whole, lengths, pause, spaces_match=True)]
        yield seen[0]
        if any(char.isspace() for lexeme in seen[0] for char in lexeme.text):
            for spans in whole, [word.span() for word in re.finditer(r"\S+", text)]:
                lexemes = self._split(text, spans, lengths, pause, spaces_match=False)
                if lexemes not in seen:
                    seen.append(lexemes)
                    yield lexemes

    def _kinds_of(self, text: str) -> frozenset[str]:
        if text not in self._kinds:
            classes = self.classes.items() if len(text) == 1 else ()
            names = [name for name, spans in classes if any(a <= ord(text) <= b for a, b in spans)]
            names += [self.words[text]] if text in self.words else []
            self._kinds[text] = frozenset(names)
        return self._kinds[text]

    def _split(
        self,
        text: str,
        spans: Sequence[tuple[int, int]],
        lengths: Sequence[int],
        pause: Callable[[], object],
        *,
        spaces_match: bool,
    ) -> list[Lexeme]:
        """Over symbols, a run of text that nothing matches is one lexeme."""
        lexemes: list[Lexeme] = []
        for position, end in spans:
            unknown = position
            while position < end:
                if not position % 251:  # A prime, which words of one length cannot keep missing.
                    pause()
                for length in lengths:
                    word = text[position : position + length]
                    if position + length <= end and word in self.words:
                        break
                is_space = self.skips_space and word[0].isspace()
                kinds = frozenset() if is_space and not spaces_match else self._kinds_of(word)
                is_taken = bool(kinds) or not self.skips_space
                if (is_taken or is_space) and unknown < position:
                    lexemes.append(Lexeme(text[unknown:position], unknown, frozenset()))
                if is_taken:
                    lexemes.append(Lexeme(word, position, kinds))
                position += len(word) if is_taken else 1
                unknown = position if is_taken or is_space else unknown
            if unknown < end:
                lexemes.append(Lexeme(text[unknown:end], unknown, frozenset()))
        return lexemes
