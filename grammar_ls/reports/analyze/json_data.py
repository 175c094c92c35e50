"""`analyze --format json`. Names have no brackets or quotes, and null is the end of input."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from grammar_ls.analysis.ll.explain import least_k
from grammar_ls.grammar.cfg import END
from grammar_ls.ide.guesses import guesses, notation_name
from grammar_ls.ide.lookahead_sets import Word
from grammar_ls.ide.productions import Decision
from grammar_ls.reports.analyze.overview import Overview, conflicts_at, is_llk, left_recursive_rules

UNKNOWN = "unknown"


def analysis_json(overview: Overview) -> dict[str, Any]:
    return _Json(overview).data()


class _Json:
    def __init__(self, overview: Overview) -> None:
        self._overview, self._sets, self._cfg = overview, overview.sets, overview.cfg
        self._members = cache(self._listed)  # Many rules have the same sets.

    def data(self) -> dict[str, Any]:
        overview, sets, names = self._overview, self._sets, self._cfg.names
        sections, grammar = overview.sections(usual=()), overview.snapshot.grammar
        k, max_k, checkpoint = overview.k, overview.request.max_k, overview.checkpoint
        supporting = set(filter(grammar.is_supporting, grammar.rules_in_order))
        own = [rule for rule in overview.all_rules if rule not in supporting]
        lexical = (rule for rule in grammar.rules_in_order if grammar.is_lexical(rule))
        data: dict[str, Any] = {
            "start": names[self._cfg.starts[0]],
            "starts": [names[start] for start in self._cfg.starts],
            "nonterminals": {names[rule]: self._sets_of(rule) for rule in own},
            "lexer": grammar.tokens.mode,
            "token_rules": [names[rule] for rule in lexical if rule not in supporting],
            "left_recursive": [names[rule] for rule in left_recursive_rules(sets)],
            "ll1": sets.ll1,
            "k": k,
            "llk": is_llk(sets, k, checkpoint),
            "strong_llk": is_llk(sets, k, checkpoint, strong=True),
        }
        if overview.snapshot.decisions.preferences:
            chosen = overview.snapshot.decisions.preferences
            data["preferences"] = {names[grammar.rules[name]]: chosen[name] for name in chosen}
        if supporting:
            others = filter(supporting.__contains__, overview.all_rules)
            data["supporting_rules"] = {names[rule]: self._sets_of(rule) for rule in others}
        if max_k:
            data["least_k"] = least_k(sets, max_k, checkpoint)
            data["least_strong_k"] = least_k(sets, max_k, checkpoint, strong=True)
        if k > 1:
            deep = overview.deep
            data["k_sets"] = {
                "k": k,
                "first": {names[rule]: _words(deep.first(rule)) for rule in overview.all_rules},
                "follow": {names[rule]: _words(deep.follow(rule)) for rule in overview.all_rules},
            }
        data["reading"] = self._reading()
        optional: dict[str, tuple[str, Callable[[], object]]] = {
            "verdict": ("conflicts", self._conflicts),
            "productions": ("productions", self._productions),
            "steps": ("steps", self._steps),
            "predict": ("predict", self._predict),
            "local-tables": ("local_tables", self._local_tables),
            "table": ("table", self._table),
            "automaton": ("automaton", self._automaton),
        }
        data |= {key: make() for name, (key, make) in optional.items() if name in sections}
        if "lr" in sections:
            from grammar_ls.reports.analyze.lr_section import LrSection

            section = LrSection(overview)
            data |= {"lr": section.verdicts, "lr_table": section.table_json()}
        return data

    def _name(self, symbol: int) -> str | None:
        if symbol < 0:
            return None if symbol == END else self._cfg.terminal(symbol).name
        if self._cfg.is_helper(symbol):
            return self._overview.productions.decision(symbol).label
        return self._cfg.names[symbol]

    def _listed(self, bitset: int) -> list[str | None]:
        return [self._name(terminal) for terminal in self._cfg.terminals_in(bitset)]

    def _sets_of(self, rule: int) -> dict[str, Any]:
        self._overview.checkpoint()
        sets = self._sets
        return {
            "nullable": sets.nullable[rule],
            "first": self._members(sets.first[rule]),
            "follow": self._members(sets.follow[rule]),
            "predict": [self._members(predict) for predict in sets.predict(rule)],
        }

    def _reading(self) -> dict[str, Any]:
        snapshot = self._overview.snapshot
        return {
            "notation": notation_name(snapshot.tree.notation),
            "guesses": [guess._asdict() for guess in guesses(snapshot.grammar)],
            "skipped_lines": self._overview.skipped_lines(),
            "broken_rules": sorted(snapshot.broken_rules),
        }

    def _about(self, decision: Decision) -> dict[str, Any]:
        operator = decision.label if decision.is_operator else None
        return {"rule": self._cfg.names[decision.nonterminal], "operator": operator}

    def _conflicts(self) -> list[dict[str, Any]]:
        overview, rules = self._overview, set(self._overview.rules)
        return [
            self._about(decision)
            | {
                "productions": [production.label for production in clashing] or UNKNOWN,
                "tokens": self._members(tokens),
            }
            for decision, clashing, tokens in conflicts_at(
                overview.productions, overview.k, overview.checkpoint
            )
            if self._cfg.owners[decision.nonterminal] in rules
        ]

    def _productions(self) -> list[dict[str, Any]]:
        overview = self._overview
        return [
            {"label": production.label, "number": production.number}
            | self._about(overview.productions.decision(production.nonterminal))
            | {
                "text": production.text,
                "line": overview.snapshot.lines.line_of(production.span.start) + 1,
            }
            for production in overview.numbered
        ]

    def _steps(self) -> dict[str, Any]:
        overview, names = self._overview, self._cfg.names
        firsts, follows = overview.first_rounds(), overview.follow_rounds()

        def each_round(rounds: list[Any] | None, show: Callable[[Any], object]) -> object:
            if rounds is None:
                return UNKNOWN
            return [{names[r]: show(values[r]) for r in overview.all_rules} for values in rounds]

        return {
            "nullable": each_round(firsts, lambda first: first.nullable),
            "first": each_round(firsts, lambda first: self._members(first.terminals)),
            "follow": each_round(follows, self._members),
        }

    def _predict(self) -> dict[str, object]:
        overview = self._overview
        rows = {d.nonterminal: self._predict_row(d) for d in overview.decisions}
        return {p.label: rows[p.nonterminal][p.alternative] for p in overview.numbered}

    def _predict_row(self, decision: Decision) -> list[object]:
        """Strings of k tokens, as in `k_sets`, whatever k is."""
        if self._overview.k == 1:
            rows = map(self._members, self._sets.predict(decision.nonterminal))
            return [[[] if name is None else [name] for name in row] for row in rows]
        deep = self._overview.deep.predict(decision.nonterminal)
        return [UNKNOWN] * len(decision.productions) if deep is None else [*map(_words, deep)]

    def _table(self) -> list[dict[str, Any]]:
        return [
            self._about(decision)
            | {
                "cells": [
                    {"token": self._name(terminal), "productions": [p.label for p in productions]}
                    for terminal, _, productions in self._overview.productions.row(
                        decision.nonterminal
                    )
                ]
            }
            for decision in self._overview.decisions
        ]

    def _local_tables(self) -> object:
        tables = self._overview.deep.local_tables()
        if tables is None:
            return UNKNOWN
        found = []
        for table in tables:
            decision = self._overview.productions.decision(table.nonterminal)
            cells = [
                {
                    "lookahead": [token.name for token in word],
                    "production": decision.productions[choice.alternative].label,
                    "tables": [index for index in choice.tables if index is not None],
                }
                for word, choices in table.cells.items()
                for choice in choices
            ]
            found.append(self._about(decision) | {"follow": _words(table.follow), "cells": cells})
        return found

    def _automaton(self) -> list[dict[str, Any]]:
        def names(symbols: Iterable[int | None]) -> list[str | None]:
            return [self._name(symbol) for symbol in symbols if symbol is not None]

        return [
            {
                "from": move.source,
                "read": names([move.read]),
                "pop": names([move.pop]),
                "push": names(move.push),
                "to": move.target,
            }
            for move in self._overview.automaton()
        ]


def _words(words: Iterable[Word] | None) -> object:
    return UNKNOWN if words is None else [[token.name for token in word] for word in words]
