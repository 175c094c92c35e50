"""Grammars for the tests of the analyses."""

import json
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from grammar_ls.analysis.derivations.trees import ParseTree, walk
from grammar_ls.analysis.run.parser import Parser, best_parse
from grammar_ls.analysis.sets import Sets, analyze
from grammar_ls.grammar.cfg import END, END_OF_INPUT, Cfg, Terminal
from grammar_ls.grammar.links import Links
from tests import reference
from tests.reference import Rules, random_grammar, rules_of

TEXTBOOK = json.loads((Path(__file__).parents[1] / "data" / "textbook.json").read_text("utf-8"))

AB = Terminal("[ab]", "class", ((ord("a"), ord("b")),))
BCD = Terminal("[b-d]", "class", ((ord("b"), ord("d")),))
LETTER = Terminal("[a-z]", "class", ((ord("a"), ord("z")),))


def sets_of(grammar: str | Rules) -> Sets:
    """A rule named `S#1` is a helper of S."""
    cfg = cfg_of(rules_of(grammar) if isinstance(grammar, str) else grammar)
    names = [name.split("#")[0] for name in cfg.names]
    numbers = {name: number for number, name in enumerate(cfg.names)}
    return analyze(replace(cfg, names=names, owners=[numbers[name] for name in names]))


def grammars(count: int, terminals="abc", *, reduced: bool = False) -> Iterator[Rules]:
    """Seeded random grammars. In reduced ones, every rule is reachable and productive."""
    rng = random.Random(5)
    while count:
        rules = random_grammar(rng, terminals=terminals)
        if not reduced or reference.reachable(rules) == reference.productive(rules) == set(rules):
            count -= 1
            yield rules


def without_classes(rules: Rules) -> Rules:
    """The same grammar, with a rule for each class that lists its characters."""
    classes = {s for bodies in rules.values() for b in bodies for s in b if isinstance(s, Terminal)}
    spelled = {
        symbol: [[chr(code)] for low, high in symbol.chars for code in range(low, high + 1)]
        for symbol in sorted(classes)
    }
    return {**rules, **spelled}


def with_history(rules: Rules, rng: random.Random) -> Sets:
    """The same grammar as edits might leave it: numbered in another order, with dead rows."""
    plain = cfg_of(rules)
    names = [*plain.names, "Dead", "Gone"]
    terminals = [*plain.terminals[1:], Terminal("d"), Terminal("[c-e]", "class", ((99, 101),))]
    rng.shuffle(names)
    rng.shuffle(terminals)
    terminals.insert(0, END_OF_INPUT)

    def moved(symbol: int) -> int:
        if symbol < 0:
            return ~terminals.index(plain.terminal(symbol))
        return names.index(plain.names[symbol])

    bodies = dict(zip(plain.names, plain.alternatives, strict=True))
    rows = [tuple(tuple(map(moved, body)) for body in bodies.get(name, ())) for name in names]
    return analyze(Cfg(names, range(len(names)), rows, terminals, links_of(rows, (moved(0),))))


def every_alternative(sets: Sets, head: int) -> range:
    return range(len(sets.cfg.alternatives[head]))


def assert_is_parse_tree(cfg: Cfg, tree: ParseTree) -> None:
    for node in filter(None, walk(tree)):
        if node.symbol >= 0:
            body = cfg.alternatives[node.symbol][node.alternative]
            assert tuple(child.symbol for child in node.children) == body
        elif chars := cfg.terminal(node.symbol).chars:
            assert any(low <= ord(node.text) <= high for low, high in chars)
        else:
            assert node.text == cfg.terminal(node.symbol).name


def links_of(alternatives, starts):
    children = {
        head: frozenset(symbol for body in bodies for symbol in body if symbol >= 0)
        for head, bodies in enumerate(alternatives)
    }
    return Links().with_children(children, len(alternatives)).with_starts(starts)


def cfg_of(rules):
    """Intern plain productions. The first rule is the start; other names are terminals."""
    numbers = {name: number for number, name in enumerate(rules)}
    terminals = {END_OF_INPUT: END}

    def intern(symbol):
        if symbol in numbers:
            return numbers[symbol]
        terminal = Terminal(symbol) if isinstance(symbol, str) else symbol
        return terminals.setdefault(terminal, ~len(terminals))

    alternatives = [tuple(tuple(map(intern, body)) for body in rules[name]) for name in rules]
    links = links_of(alternatives, (0,) if rules else ())
    return Cfg(list(rules), range(len(rules)), alternatives, list(terminals), links)


def parse(sets, text):
    return best_parse((Parser(sets, start) for start in sets.cfg.starts), text)


def expansions(tree):
    """The leftmost derivation of a tree."""
    return [(n.symbol, n.alternative) for n in walk(tree) if n and n.alternative is not None]
