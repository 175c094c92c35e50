"""Naive references, straight from the definitions, and random grammars to compare them on.

A grammar is a dict from names to lists of alternatives, as `cfg_of` takes. The first rule is the
start, and a name without a rule is a terminal. A string shorter than k ends the input.
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

Rules = Mapping[str, Sequence[Sequence[str]]]
Sentence = tuple[str, ...]


def rules_of(text: str) -> dict[str, list[list[str]]]:
    """Read `A -> x B | ε`, with symbols between spaces and rules on lines or between ` ; `."""
    rules: dict[str, list[list[str]]] = {}
    for line in text.replace(" ; ", "\n").strip().splitlines():
        head, bodies = line.split(" -> ", 1)
        for body in bodies.split(" | "):
            rules.setdefault(head.strip(), []).append([s for s in body.split() if s != "ε"])
    return rules


def random_grammar(
    rng: random.Random, nonterminals: int = 4, terminals: Sequence[str] = "abc"
) -> dict[str, list[list[str]]]:
    """A small grammar. Many are LL(k); many have ε, cycles, or useless rules."""
    names = ["S", *(f"N{number}" for number in range(1, rng.randint(1, nonterminals)))]
    tame = rng.random() < 0.6  # Left recursion would otherwise crowd out everything else.

    def body(head: int) -> list[str]:
        symbols = []
        for position in range(rng.choice([0, 1, 1, 2, 2, 3, 3, 4])):
            choices = names[head + 1 :] if tame and not position else names
            symbols.append(rng.choice(choices if choices and rng.random() < 0.45 else terminals))
        return symbols

    return {
        name: [body(head) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
        for head, name in enumerate(names)
    }


def sentences_up_to(rules: Rules, length: int, start: str | None = None) -> set[Sentence]:
    """Every sentence of at most `length` tokens."""
    derived: dict[str, set[Sentence]] = {name: set() for name in rules}
    changed = True
    while changed:
        changed = False
        for name, bodies in rules.items():
            for body in bodies:
                texts: set[Sentence] = {()}
                for symbol in body:
                    tails = derived.get(symbol, {(symbol,)})
                    texts = {a + b for a in texts for b in tails if len(a) + len(b) <= length}
                changed |= _grow(derived[name], texts)
    return derived[start or next(iter(rules))]


def _grow(known: set, new: Iterable) -> bool:
    size = len(known)
    known.update(new)
    return len(known) > size


def _deriving(rules: Rules, with_terminals: bool) -> set[str]:
    found: set[str] = set()

    def holds(body: Sequence[str]) -> bool:
        return all(s in found if s in rules else with_terminals for s in body)

    while _grow(found, [name for name in rules if any(map(holds, rules[name]))]):
        pass
    return found


def nullable(rules: Rules) -> set[str]:
    return _deriving(rules, with_terminals=False)


def productive(rules: Rules) -> set[str]:
    return _deriving(rules, with_terminals=True)


def reachable(rules: Rules, root: str | None = None) -> set[str]:
    found = {root or next(iter(rules))}
    while _grow(found, [s for n in found for body in rules[n] for s in body if s in rules]):
        pass
    return found


def left_recursive(rules: Rules) -> set[str]:
    empty = nullable(rules)
    pairs = {
        (name, symbol)
        for name, bodies in rules.items()
        for body in bodies
        for position, symbol in enumerate(body)
        if empty.issuperset(body[:position])
    }
    while _grow(pairs, [(a, d) for a, b in pairs for c, d in pairs if b == c]):
        pass
    return {a for a, b in pairs if a == b}


class Lookahead:
    """FIRST_k, FOLLOW_k and LL(k), by listing every string.

    Lookahead is read off sentential forms: `a U` starts with `a` even if U is unproductive.
    """

    def __init__(self, rules: Rules, k: int, roots: Iterable[str] | None = None) -> None:
        """The end of input follows the roots: by default, only the start symbol."""
        self.rules, self.k = rules, k
        self.roots = list(rules)[:1] if roots is None else list(roots)
        # Every prefix of a sentential form, and whether it is a whole derivation.
        self._forms = {name: {((), False)} for name in rules}
        while any(
            _grow(self._forms[name], self._forms_of(body)) for name in rules for body in rules[name]
        ):
            pass
        live = reachable(rules)
        self._uses = [
            (name, symbol, body[position + 1 :])
            for name in rules
            for body in rules[name]
            for position, symbol in enumerate(body)
            if symbol in rules and (name in live or symbol not in live)
        ]

    def _forms_of(self, symbols: Sequence[str], context: Iterable = (((), True),)) -> set:
        forms = set(context)
        for symbol in reversed(symbols):
            heads = self._forms.get(symbol, {((), False), ((symbol,), True)})
            forms = {(text, False) for text, _ in heads} | {
                ((text + rest)[: self.k], ends and len(text + rest) < self.k)
                for text, whole in heads
                if whole
                for rest, ends in forms
            }
        return forms

    def _strings(self, forms: Iterable) -> set[Sentence]:
        return {text for text, whole in forms if whole or len(text) == self.k}

    def first(self, symbols: Sequence[str]) -> set[Sentence]:
        return self._strings(self._forms_of(symbols))

    def _global_contexts(self) -> list:
        forms = {name: {((), name in self.roots), ((), False)} for name in self.rules}
        while any(
            _grow(forms[symbol], self._forms_of(after, forms[name]))
            for name, symbol, after in self._uses
        ):
            pass
        return list(forms.items())

    def _local_contexts(self) -> list:
        contexts = [(root, frozenset({((), True), ((), False)})) for root in self.roots]
        seen = set(contexts)
        for head, forms in contexts:
            for name, symbol, after in self._uses:
                if name == head:
                    context = symbol, frozenset(self._forms_of(after, forms))
                    if _grow(seen, [context]):
                        contexts.append(context)
        return contexts

    def follow(self) -> dict[str, set[Sentence]]:
        return {name: self._strings(forms) for name, forms in self._global_contexts()}

    def predict(self) -> dict[str, list[set[Sentence]]]:
        return {
            name: [self._strings(self._forms_of(body, forms)) for body in self.rules[name]]
            for name, forms in self._global_contexts()
        }

    def clashes(self, *, strong: bool = False) -> set[tuple[str, int, int]]:
        """The pairs of alternatives that k tokens do not tell apart."""
        empty = nullable(self.rules)
        found = set()
        for name, forms in self._global_contexts() if strong else self._local_contexts():
            bodies = self.rules[name]
            predicts = [self._strings(self._forms_of(body, forms)) for body in bodies]
            for i, j in combinations(range(len(bodies)), 2):
                if predicts[i] & predicts[j] or empty.issuperset([*bodies[i], *bodies[j]]):
                    found.add((name, i, j))
        return found
