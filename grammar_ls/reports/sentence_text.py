"""Writes a sentence as an input that parses again."""

import random
from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.analysis.derivations.sentences import Sentence
from grammar_ls.grammar.tokens.automata import examples_of, matches
from grammar_ls.grammar.tokens.lexer_rules import Machine
from grammar_ls.ide.parsing import Parsers

_EXAMPLES = 6  # Of each stock token.
_PLAIN = {"word": ("x", "y", "name"), "number": ("1", "42", "2.5"), "quoted": ('"text"', "'c'")}


class SentenceWriter:
    def __init__(self, parsers: Parsers, rng: random.Random | None) -> None:
        self._parsers, self._rng, rules = parsers, rng, parsers.rules
        self._texts = {terminal.name: [word] for terminal, word in rules.keywords.items()}
        if isinstance(rules.stated, Machine):
            self._texts[rules.stated.end.name] = [""]
        for terminal, stock in rules.stock.items():
            plain = [text for text in _PLAIN.get(stock.sort, ()) if matches(stock.pattern, text)]
            # A line break goes by its name, so that a sentence stays on one line.
            if stock.sort != "newline":
                self._texts[terminal.name] = (
                    plain or [*examples_of(stock.pattern, _EXAMPLES)] or [""]
                )

    def text_of(self, sentence: Sentence) -> str | None:
        """None if the lexer, or ordered choice, reads every spelling in another way."""
        if self._parsers.rules.mode == "symbols":
            return self._symbols(sentence)
        found = None
        for text in dict.fromkeys(self._spellings(sentence)):
            result = self._parsers.parse(text, derives=False)
            # A text that takes a second attempt would be too much for a generated parser.
            if result.accepted and result.method == result.parser.method:
                return text
            found = text if result.accepted and found is None else found
        return found

    def _spellings(self, sentence: Sentence) -> Iterator[str]:
        for attempt in range(3):
            words = []
            for word in sentence:
                texts = self._texts.get(word, [word])
                words.append(self._rng.choice(texts) if self._rng else texts[attempt % len(texts)])
            if self._parsers.rules.skips_space:
                yield " ".join(filter(None, words))
            yield "".join(words)
            if self._parsers.rules.stated:  # In some modes a space may be text, and in others not.
                pairs = pairwise(["", *words])
                yield "".join(" " * (a[-1:].isalnum() and b[:1].isalnum()) + b for a, b in pairs)
        yield " ".join(sentence)  # Tokens without a rule match their names too.

    def _symbols(self, sentence: Sentence) -> str:
        """Tokens go between spaces, unless the grammar has spaces of its own in the sentence."""
        spaced = " ".join(sentence)
        if tuple(spaced.split()) == sentence:
            return spaced
        for text in (spaced, "".join(sentence)):
            if any(lexemes == sentence for lexemes in self._parsers.splits(text)):
                return text
        return spaced
