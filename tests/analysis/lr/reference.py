"""The LR classes and the number of parse trees, straight from their definitions."""

from collections import defaultdict
from functools import cache

from tests import reference

END = None


def reduced(rules):
    """Without what takes part in no sentence."""
    good = reference.productive(rules)
    kept = {
        head: [body for body in bodies if all(s in good or s not in rules for s in body)]
        for head, bodies in rules.items()
    }
    return {head: kept[head] for head in rules if head in reference.reachable(kept)}


def classes(rules):
    """By Knuth's sets of LR(1) items. The weaker classes merge those with one core."""
    rules = reduced(rules)
    productions = [("", (next(iter(rules)),))] + [(h, tuple(b)) for h in rules for b in rules[h]]
    empty, first = reference.nullable(rules), defaultdict(set)

    def first_of(symbols, after):
        found = set()
        for symbol in symbols:
            found |= first[symbol] if symbol in rules else {symbol}
            if symbol not in empty:
                return found
        return found | after

    for _ in rules:
        for head, body in productions:
            first[head] |= first_of(body, set())

    def closed(items):
        items = list(items)
        for number, dot, token in items:
            rest = productions[number][1][dot:]
            for other in (n for n, (head, _) in enumerate(productions) if (head,) == rest[:1]):
                items += {(other, 0, t) for t in first_of(rest[1:], {token})}.difference(items)
        return frozenset(items)

    states = [closed([(0, 0, END)])]
    for state in states:
        moves = defaultdict(list)
        for number, dot, token in state:
            moves[productions[number][1][dot : dot + 1]].append((number, dot + 1, token))
        states += {closed(moves[symbol]) for symbol in moves if symbol}.difference(states)
    merged, follow = defaultdict(set), defaultdict(set)
    for state in states:
        merged[frozenset(item[:2] for item in state)] |= state
        for number, _, token in state:
            follow[productions[number][0]].add(token)
    tokens = {END, *(s for _, body in productions for s in body if s not in rules)}

    def holds(item_sets, lookaheads):
        for items in item_sets:
            actions = defaultdict(set)
            for number, dot, token in items:
                head, body = productions[number]
                if dot == len(body):
                    for each in lookaheads(head, token) if head else [END]:
                        actions[each].add(number)
                elif body[dot] not in rules:
                    actions[body[dot]].add("shift")
            if any(len(some) > 1 for some in actions.values()):
                return False
        return True

    return {
        "lr0": holds(merged.values(), lambda *_: tokens),
        "slr1": holds(merged.values(), lambda head, _: follow[head]),
        "lalr1": holds(merged.values(), lambda _, token: [token]),
        "lr1": holds(states, lambda _, token: [token]),
    }


def has_two_trees(rules, sentence):
    """Counts trees, up to 2, for each nonterminal and each span, the short spans first."""
    counts = defaultdict(int)
    for at, token in enumerate(sentence):
        counts[token, at, at + 1] = 1
    empty, present = reference.nullable(rules), set(sentence)
    usable = [
        (head, tuple(body))
        for head, bodies in rules.items()
        for body in bodies
        if all(s in rules or s in present for s in body)
    ]

    @cache
    def fewest(body):
        return sum(symbol not in empty for symbol in body)

    def ways(body, start, end):
        if len(body) < 2:
            return counts.get((body[0], start, end), 0) if body else int(start == end)
        splits = range(start, end + 1 - fewest(body[1:]))
        heads = ((at, counts.get((body[0], start, at))) for at in splits)
        return sum(count * ways(body[1:], at, end) for at, count in heads if count)

    for length in range(len(sentence) + 1):
        for start in range(len(sentence) + 1 - length):
            changed = True
            while changed:
                totals = defaultdict(int)
                for head, body in usable:
                    totals[head, start, start + length] += ways(body, start, start + length)
                new = {key: min(2, n) for key, n in totals.items() if min(2, n) > counts[key]}
                counts.update(new)
                changed = bool(new)
    return counts[next(iter(rules)), 0, len(sentence)] == 2
