"""`undefined-symbol`. Such names are everyday tokens, unless one is nearly a rule's name."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.diagnostics.findings import Finding, Fix, Place
from grammar_ls.syntax.characters import ABNF_CORE
from grammar_ls.syntax.nodes import Name, names_in
from grammar_ls.syntax.parser import Block
from grammar_ls.syntax.tokens import name_of

# Past this many pairs of an undefined name and a rule, no near names are looked for.
MAX_COMPARISONS = 20_000_000

_MIN_LENGTH = 4

Uses = dict[str, list[tuple[Block, Name]]]


def near_names(name: str, others: Sequence[str]) -> list[str]:
    """The names that could be a slip for `name`, or it for them, nearest first."""
    if len(name) < _MIN_LENGTH - 1 or not others:
        return []
    from rapidfuzz import distance, process

    measure = distance.OSA.distance
    close = process.extract(
        name.lower(), others, scorer=measure, processor=str.lower, score_cutoff=2, limit=None
    )
    found = {(cost, other) for other, cost, _ in close if _is_slip(name, other, int(cost))}
    words = _words(name)
    if len(words) == 2:  # `rest_expression` for `expression_rest`
        swapped = re.sub(r"^([^-_ ]+)([-_ ])([^-_ ]+)$", r"\3\2\1", name)
        found |= {(2, swapped)} if swapped != name and swapped in others else set()
    return [other for _, other in sorted(found)]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name.lower())


def _is_slip(one: str, other: str, cost: int) -> bool:
    if one.isupper() != other.isupper():
        return False  # `NUMBER` is a token, and `number` the rule that wraps it.
    if re.sub(r"[\d']", "", one) == re.sub(r"[\d']", "", other):
        return False  # `expr1`, `expr2` and `expr'` differ on purpose.
    shorter, longer = sorted((len(one), len(other)))
    if cost == 2:
        # In a long name, two letters may be the whole of a word: `left_op`, `left_id`.
        differing = set(_words(one)) ^ set(_words(other))
        return shorter >= 8 and all(len(word) >= 6 for word in differing) and one[0] == other[0]
    if cost == 1 and shorter == longer == _MIN_LENGTH:
        return sorted(one) == sorted(other)  # `exrp`, but not `word` for `work`.
    return shorter >= _MIN_LENGTH or (
        longer == _MIN_LENGTH and one[0] == other[0] and one[-1] == other[-1]
    )


def affected_by(rule_names: Iterable[str], undefined: Collection[str]) -> set[str]:
    """The undefined names whose suggestions change when these rules come or go."""
    candidates = list(undefined)
    return {name for rule_name in rule_names for name in near_names(rule_name, candidates)}


def undefined_uses(grammar: Grammar, writer: str) -> Uses:
    uses: Uses = defaultdict(list)
    for block, rule in grammar.definitions[writer]:
        for use in names_in(rule.alternatives):
            if use.name in grammar.undefined:
                uses[use.name].append((block, use))
    return uses


def check_undefined(
    grammar: Grammar, name: str, near: Sequence[str], uses_in: Callable[[str], Uses]
) -> Iterator[Finding]:
    notation = grammar.tree.notation
    if name in notation.empty_words or (notation.lexicon.family == "abnf" and name in ABNF_CORE):
        return
    writers = grammar.writers[name]
    # `items ::= item+` uses a token, and not itself.
    meant = next(
        (n for n in near if not (n in writers and n.lower().startswith(name.lower()))), None
    )
    for writer in writers:
        for block, use in uses_in(writer)[name]:
            place = Place.of(block, use)
            if meant:
                spelled = _respelled(use, grammar.definitions[meant][0].rule.head)
                message = f"No rule defines `{use.text}`. Did you mean `{spelled}`?"
                fixes = (Fix(f"Change to {spelled}", spelled),)
                yield Finding("undefined-symbol", message, place, writer, (), "warning", fixes)
            elif use.bracketed:
                message = f"No rule defines `{use.text}`, so it is read as a terminal."
                yield Finding("undefined-symbol", message, place, writer)


def _respelled(use: Name, head: Name) -> str:
    if use.bracketed and not head.bracketed:
        return f"{use.text[0]}{name_of(head.text)}{use.text[-1]}"
    return head.text
