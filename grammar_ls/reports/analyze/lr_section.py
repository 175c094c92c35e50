"""`analyze --show lr`: the verdicts, the item sets and the ACTION/GOTO table."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.lr.analysis import TITLES, Class, Holds, LrAnalysis
from grammar_ls.analysis.lr.automaton import GOAL, Rule
from grammar_ls.analysis.lr.canonical import item_lookaheads
from grammar_ls.analysis.lr.tables import Table as LrTable
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.ide.display import counted, listing, show_members, show_nonterminal, show_token
from grammar_ls.ide.lr import CLASSES, analysis_of, token_name
from grammar_ls.ide.markup import Code, Line
from grammar_ls.reports.analyze.overview import Overview
from grammar_ls.reports.sheets import Grid, Sheet, Table

_MAX_STATES = 300  # More are printed only on request.
_WORDS = {True: "yes", False: "no", "unknown": "unknown"}


class _State(NamedTuple):
    items: list[tuple[str, list[str | None] | None]]  # Each with its lookaheads, if it has some.
    actions: dict[str | None, list[str]]  # By token.
    gotos: dict[str, int]


class LrSection:
    def __init__(self, overview: Overview) -> None:
        self._overview, self._lr = overview, analysis_of(overview.snapshot, overview.checkpoint)
        lr = self._lr
        self.verdicts: dict[Class, Holds] = {k: lr.holds(k) if lr else "unknown" for k in TITLES}
        holding = (kind for kind in CLASSES.values() if self.verdicts[kind] is True)
        self._kind: Class = CLASSES.get(overview.snapshot.method) or next(holding, "lalr1")
        table = lr and lr.table(self._kind)
        self._size = len(table.cores) if table else None
        is_shown = lr and table and (overview.request.full or len(table.cores) <= _MAX_STATES)
        self._states = (
            _States(overview, lr, table, self._kind) if lr and table and is_shown else None
        )

    def table_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"class": self._kind, "size": self._size}
        if states := self._states:
            data["productions"] = [
                {"label": label, "text": text} for label, text in states.productions
            ]
            data["states"] = [
                {
                    "items": [{"text": text, "lookaheads": tokens} for text, tokens in state.items],
                    "actions": [{"token": t, "actions": some} for t, some in state.actions.items()],
                    "gotos": state.gotos,
                }
                for state in states.all
            ]
        return data

    def sheets(self, limit: int | None) -> Iterator[Sheet]:
        rows = [(TITLES[kind], _WORDS[holds]) for kind, holds in self.verdicts.items()]
        yield Table("LR verdicts", list(self._notes()), ("Class", "Holds"), rows)
        if (states := self._states) is None:
            return
        title = TITLES[self._kind]
        notes: list[Line] = []
        if states.is_rewritten:
            notes.append(
                (
                    "An EBNF operator is a rule that takes in all that follows it, and an action "
                    "in the middle of an alternative is an empty rule.",
                )
            )
        yield Table("LR productions", notes, ("No.", "Production"), states.productions)
        items = [
            (str(number), text, show_members([*map(show_token, tokens)], limit) if tokens else "")
            for number, state in enumerate(states.all)
            for text, tokens in state.items
        ]
        yield Table(f"{title} item sets", (), ("State", "Item", "Lookaheads"), items, 2, True)
        yield _grid(title, states.all, limit)

    def _notes(self) -> Iterator[Line]:
        title = TITLES[self._kind]
        snapshot = self._overview.snapshot
        proof = next((TITLES[kind] for kind in TITLES if self.verdicts[kind] is True), None)
        if snapshot.broken_rules:
            yield ("The verdicts leave out what a syntax error hides.",)
        elif proof:
            yield (f"The grammar is {proof}, and so unambiguous.",)
        elif snapshot.grammar.precedence.source == "declarations":
            yield ("Precedence is not applied here. ", Code("check"), " applies it.")
        if useless := self._useless_rules():
            yield (f"Rules that take part in no sentence are left out: {listing(useless)}.",)
        if "unknown" in self.verdicts.values():
            yield ("A class is unknown if its table is too large to build.",)
        if self._size and self._states is None:
            size = counted(self._size, "state")
            yield (f"The {title} table has {size}. ", Code("--full"), " prints it.")

    def _useless_rules(self) -> list[str]:
        if self._lr is None:
            return []
        grammar, productive = self._overview.snapshot.grammar, self._overview.sets.productive
        kept = set(self._lr.grammar.original)
        useless = (n for n in grammar.parser_rules if not (n in kept and productive[n]))
        return [show_nonterminal(grammar, rule) for rule in useless]


def _grid(title: str, states: list[_State], limit: int | None) -> Grid:
    used = {token for state in states for token in state.actions}
    tokens = sorted(used, key=lambda token: (token is None, token))
    rules = list(dict.fromkeys(rule for state in states for rule in state.gotos))
    of_token = {token: at for at, token in enumerate(tokens)}
    of_rule = {rule: at for at, rule in enumerate(rules, len(tokens))}
    rows = [
        (
            str(number),
            {of_token[token]: ", ".join(some) for token, some in state.actions.items()}
            | {of_rule[rule]: str(target) for rule, target in state.gotos.items()},
        )
        for number, state in enumerate(states)
    ]
    note = (
        *(Code("s3"), " shifts and goes to state 3, ", Code("r2"), " reduces by production 2, "),
        *("and ", Code("acc"), " accepts. A cell with several actions is a conflict."),
    )
    return Grid(
        f"{title} ACTION and GOTO", [note], "State", [*map(show_token, tokens), *rules], rows, limit
    )


class _States:
    """A table in words."""

    def __init__(self, overview: Overview, lr: LrAnalysis, table: LrTable, kind: Class) -> None:
        self._overview, self._lr, self._table, self._kind = overview, lr, table, kind
        self.is_rewritten = lr.linear.sets is not overview.sets
        self._markers = {n: f"@{at}" for at, n in enumerate(lr.linear.actions, 1)}
        original, grammar = lr.grammar.original, overview.snapshot.grammar
        owners = lr.linear.sets.cfg.owners
        rules = [rule for rules in lr.automaton.of_head for rule in rules]
        rules.sort(
            key=lambda rule: (grammar.position(owners[original[rule.head]]), original[rule.head])
        )
        self._labels = {
            rule: str(number)
            if self.is_rewritten
            else overview.productions.production(original[rule.head], rule.alternative).label
            for number, rule in enumerate(rules, 1)
        }
        self.productions = [(label, self._text(rule)) for rule, label in self._labels.items()]
        self.all = [self._state(state) for state in range(len(table.cores))]

    def _symbol(self, symbol: int) -> str:
        grammar, linear, productions = self._lr.grammar, self._lr.linear, self._overview.productions
        if symbol < 0:
            return productions.symbol(grammar.original_terminals[~symbol])
        written = linear.written(number := grammar.original[symbol])
        if written is None:
            return self._markers[number]
        if written == number:
            return productions.symbol(number)
        parts = (
            productions.symbol(s).removeprefix("⟨").removesuffix("⟩")
            for s in (written, *linear.taken_in(number))
        )
        return f"⟨{' '.join(parts)}⟩"

    def _text(self, rule: Rule, dot: int | None = None) -> str:
        body = list(map(self._symbol, rule.body))
        head = f"{body[0]}′" if rule.head == GOAL else self._symbol(rule.head)
        if dot is not None:
            body.insert(dot, "•")
        return f"{head} → {' '.join(body) or 'ε'}"

    def _tokens(self, bitset: int) -> list[str | None]:
        names = (token_name(self._lr, token) for token in bits_of(bitset))
        return sorted(names, key=lambda name: (name is None, name))

    def _state(self, state: int) -> _State:
        self._overview.checkpoint()
        automaton, table = self._lr.automaton, self._table
        core, lookaheads = table.cores[state], table.lookaheads[state]
        if self._kind == "lr1":
            lookaheads = item_lookaheads(automaton, table, state)
        actions: dict[str | None, list[str]] = defaultdict(list)
        gotos = {}
        if automaton.shifts[core] >> END_TOKEN & 1 and ~END_TOKEN not in table.moves[state]:
            actions[None].append("acc")
        for label, target in table.moves[state].items():
            if label < 0:
                actions[token_name(self._lr, ~label)].append(f"s{target}")
            else:
                gotos[self._symbol(label)] = target
        for item in automaton.reductions[core]:
            for token in self._tokens(lookaheads[item]):
                actions[token].append(f"r{self._labels[automaton.rules[item]]}")
        items = [
            (
                self._text(automaton.rules[item], automaton.dot(item)),
                self._tokens(lookaheads[item]) if item in lookaheads else None,
            )
            for item in automaton.items(core)
        ]
        return _State(items, dict(actions), gotos)
