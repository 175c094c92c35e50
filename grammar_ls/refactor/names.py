"""Fresh names in the file's style: `A'`, `<expr-tail>`, `<expr tail>`, `expr_tail`, `ExprTail`."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import chain, count, islice

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.declarations import Mentions
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.parse.words import CAPITAL_HEAD
from grammar_ls.syntax.scan.tokens import PRIMES

TAIL = "tail"

_SAMPLE = 60  # Names that are looked at to learn the style.
_MAX_PRIMES = 3
_JOINT = re.compile(r"(?<=[^\W_])[-_ ](?=[^\W_])|(?<=[a-z])(?=[A-Z])")


class Namer:
    def __init__(self, grammar: Grammar, taken: Collection[str]) -> None:
        self._grammar, self._taken = grammar, taken
        self._notation = grammar.tree.notation
        # Each series of names goes on where it stopped, or many helpers would take quadratic time.
        self._series: dict[tuple[str, str], Iterator[str]] = {}

    def forget(self) -> None:
        """Start each series again, because names have been given back."""
        self._series.clear()

    def fresh(self, base: Name, role: str) -> Name:
        """A name for a helper of `base` that no rule and no terminal has."""
        opening, stem, closing = _parts(base)
        series = self._series.setdefault((base.text, role), self._candidates(stem, role, base))
        while True:
            text = opening + next(series) + closing
            name = self._notation.name_of(text)
            if self._is_free(name):
                return Name(name, text)

    def described(self, base: Name, adjective: str, is_spent: Callable[[str], bool]) -> Name:
        """A name for a kind of `base`, such as `additive_expr`. A single letter gets another."""
        opening, stem, closing = _parts(base)
        if CAPITAL_HEAD.fullmatch(stem):
            spellings: Iterator[str] = chain(
                "TFPGHJKLMNQRUVWXYZ", (f"{stem[0]}{n}" for n in count(1))
            )
        else:
            joint, words = self._joint(stem, base), adjective.split()
            if stem.isupper():
                name = (joint or "_").join([*map(str.upper, words), stem])
            elif stem[0].isupper():
                name = joint.join([*map(str.title, words), stem])
            else:
                later = (
                    word if joint else word[0].upper() + word[1:] for word in (*words[1:], stem)
                )
                name = joint.join([words[0], *later])
            spellings = chain([name], (f"{name}{' ' * (joint == ' ')}{n}" for n in count(2)))
        texts = (opening + spelling + closing for spelling in spellings)
        names = (Name(self._notation.name_of(text), text) for text in texts)
        return next(each for each in names if self._is_free(each.name) or is_spent(each.name))

    def _is_free(self, name: str) -> bool:
        grammar = self._grammar
        known = name in grammar.rules or name in grammar.users or name in self._taken
        known = known or name in self._declared
        return not known and not grammar.has_terminal(name)

    @cached_property
    def _declared(self) -> set[str]:
        """A token may be declared and never used."""
        tree = self._grammar.tree
        blocks = (*tree.blocks[:1], *self._grammar.noted_blocks)
        names = (each.names for each in tree.declared(Mentions))
        return {name.name for name in chain(*names, *(block.mentions for block in blocks))}

    @cached_property
    def _heads(self) -> list[str]:
        return [rule.head.text for _, rule in islice(self._grammar.tree.definitions(), _SAMPLE)]

    def _candidates(self, stem: str, role: str, base: Name) -> Iterator[str]:
        letter = CAPITAL_HEAD.fullmatch(stem) is not None
        if letter and role != TAIL and self._takes_primes(base, letter):
            yield from "XYZWVU"
        if (letter or role == TAIL) and self._takes_primes(base, letter):
            prime = "′" if any("′" in head for head in self._heads) else "'"
            yield from (stem + prime * primes for primes in range(1, _MAX_PRIMES + 1))
            if letter:
                yield from (f"{stem[0]}{number}" for number in count(1))
        joint = self._joint(stem, base)
        if stem.isupper() and len(stem) > 1:
            name = f"{stem}{joint or '_'}{role.upper()}"
        else:
            titled = not joint or (len(stem) > 1 and stem.istitle() and joint in stem)
            name = stem + joint + (role.title() if titled else role)
        if re.search(rf"(?:(?<![^\W_]){role}|{role.title()}|{role.upper()})\d*$", stem):
            name = stem.rstrip("0123456789")  # `expr_tail2`, and not `expr_tail_tail`.
        yield name
        yield from (f"{name}{' ' * (joint == ' ')}{number}" for number in count(2))

    def _takes_primes(self, base: Name, letter: bool) -> bool:
        notation = self._notation
        if notation.lexicon.primes or notation.run_together:
            return True
        if any(head[:-1].endswith(tuple(PRIMES)) for head in self._heads):
            return True
        # The tools that read the other notations take no prime in a name.
        if not letter or not notation.printing.is_for_people or notation.commas:
            return False
        blocks = self._grammar.tree.blocks[:_SAMPLE]
        quotes = any(token.text[0] == "'" for block in blocks for token in block.chunk.tokens)
        return len(self._grammar.rules) <= _SAMPLE and (base.bracketed or not quotes)

    def _joint(self, stem: str, base: Name) -> str:
        """What separates the words of a name: `-`, `_`, a space, or nothing before a capital."""
        joints = _JOINT.findall(stem)
        if not joints:
            alike = (h for h in self._heads if h.isupper() == stem.isupper() or len(stem) == 1)
            joints = [joint for head in alike for joint in _JOINT.findall(head)]
        if joints:
            return str(Counter(joints).most_common(1)[0][0])
        if stem.istitle() and len(stem) > 1:
            return ""
        return "-" if base.bracketed else self._notation.printing.word_joint


def _parts(name: Name) -> tuple[str, str, str]:
    """A name's opening bracket, its stem without primes, and its closing bracket."""
    if not name.bracketed:
        return "", name.text.rstrip(PRIMES), ""
    inner = name.text.rstrip(PRIMES)
    stem = inner[1:-1].strip() or inner  # A half-typed `<b` has nothing between its ends.
    opening, _, closing = inner.partition(stem)
    return opening, stem.rstrip(PRIMES), closing


def stem_of(name: Name) -> str:
    """`E` for `E'`."""
    return _parts(name)[1]
