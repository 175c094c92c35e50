"""The verdict of `analyze` in words, with the decisions at fault."""

from collections.abc import Iterator, Sequence

from grammar_ls.analysis.budget import TRIED_K
from grammar_ls.analysis.ll.explain import LeastK, least_k
from grammar_ls.ide.display import counted, listing, show_set
from grammar_ls.ide.markup import Code, Line
from grammar_ls.ide.status import with_preferences
from grammar_ls.reports.analyze.overview import (
    Conflict,
    Holds,
    Overview,
    conflicts_at,
    is_llk,
    left_recursive_rules,
)
from grammar_ls.reports.sheets import Table

_MAX_NAMES = 8


def verdict_sheet(overview: Overview, limit: int | None) -> Table:
    sets, k, checkpoint = overview.sets, overview.k, overview.checkpoint
    holds = is_llk(sets, k, checkpoint)
    strong = holds and is_llk(sets, k, checkpoint, strong=True)
    found: list[Conflict] = []
    if strong is not True:
        found += conflicts_at(overview.productions, k, checkpoint, strong=holds is True)
    notes: list[Line] = [(_headline(k, holds, strong, found),), *_causes(overview)]
    if verdict := with_preferences(overview.snapshot):
        source = "settings" if overview.snapshot.settings.prefer else "comments"
        notes.insert(1, (f"As its {source} say, it is {verdict}.",))
    if overview.request.max_k or not (sets.ll1 and k == 1):
        notes += _least(overview)
    rules = set(overview.rules)
    rows = [
        (
            decision.title,
            listing([p.label for p in clashing], limit=limit or len(clashing))
            if clashing
            else "unknown",
            show_set(sets.cfg, tokens, limit=limit),
        )
        for decision, clashing, tokens in found
        if sets.cfg.owners[decision.nonterminal] in rules
    ]
    header = ("Conflict in", "Productions", "Tokens" if k == 1 else "Tokens shared at k = 1")
    return Table("Verdict", notes, header, rows)


def _headline(k: int, holds: Holds, strong: Holds, found: Sequence[Conflict]) -> str:
    known = sum(bool(conflict.productions) for conflict in found)
    details = []
    if known:
        verb = "has a conflict" if known == 1 else "have conflicts"
        details.append(f"{counted(known, 'decision')} {verb}")
    if unknown := len(found) - known:
        details.append(f"the search ran out of budget on {counted(unknown, 'decision')}")
    why = ": " + ", and ".join(details) if details else ""
    if holds == "unknown":
        return f"Whether the grammar is LL({k}) is unknown{why}."
    if not holds:
        return f"The grammar is not LL({k}){f', nor strong LL({k})' * (k > 1)}{why}."
    if strong == "unknown":
        return f"The grammar is LL({k}). Whether it is strong LL({k}) is unknown{why}."
    if not strong:
        return f"The grammar is LL({k}), but not strong LL({k}){why} with FOLLOW_{k} alone."
    return f"The grammar is LL({k}){f', and strong LL({k})' * (k > 1)}."


def _causes(overview: Overview) -> Iterator[Line]:
    sets, cfg, snapshot = overview.sets, overview.cfg, overview.snapshot
    operators = filter(cfg.is_helper, sets.left_recursive)
    loops = [
        helper
        for helper in sorted(operators, key=snapshot.grammar.position)
        if any(
            body[-1:] == (helper,) and sets.first_of(body)[1] for body in cfg.alternatives[helper]
        )
    ]
    broken = [snapshot.grammar.rules[name] for name in sorted(snapshot.broken_rules)]
    for opening, nonterminals in (
        ("Left-recursive", left_recursive_rules(sets)),
        ("Repeats something that can be empty", loops),
        (
            "Derives no sentence",
            [r for r in snapshot.grammar.rules_in_order if not sets.productive[r]],
        ),
        ("Has a syntax error, which may spoil the results", broken),
    ):
        if nonterminals:
            parts: list[str | Code] = []
            for nonterminal in nonterminals[: None if overview.request.full else _MAX_NAMES]:
                parts += (", ", Code(overview.productions.decision(nonterminal).title))
            left = len(nonterminals) - len(parts) // 2
            yield (f"{opening}: ", *parts[1:], f" and {left:,} more." if left else ".")
    if snapshot.tree.notation.ordered and not sets.ll1:
        yield ("Choice is ordered in this notation, so the grammar need not be LL(k) to work.",)


def _least(overview: Overview) -> Iterator[Line]:
    sets, checkpoint = overview.sets, overview.checkpoint
    if sets.left_recursive:
        yield ("No amount of lookahead makes it LL(k).",)
        return
    max_k = overview.request.max_k or max(TRIED_K, overview.k)

    def wording(name: str, least: LeastK) -> str:
        if least == "unknown":
            return f"The least k for {name} is unknown: the search ran out of budget."
        if least is None:
            return f"No k up to {max_k} makes it {name}."
        return f"The least k for {name} is {least}."

    least = least_k(sets, max_k, checkpoint)
    sentences = [wording("LL(k)", least)]
    if least is not None:
        sentences.append(wording("strong LL(k)", least_k(sets, max_k, checkpoint, strong=True)))
    yield (" ".join(sentences),)
