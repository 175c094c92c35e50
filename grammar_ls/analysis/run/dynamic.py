"""Earley's parser with a dynamic lexer, as in Lark: any token that matches may be the next.

The input is then a graph of lexemes. A position is a place at which some lexeme ends.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.lexing.lexemes import BOUNDARY, Lexeme
from grammar_ls.analysis.lexing.regexes import RegexLexer
from grammar_ls.analysis.run.earley import Chart, Earley
from grammar_ls.analysis.run.inputs import STEPS_PER_TOKEN, Encoder, Run, Stuck
from grammar_ls.grammar.graph import closure


class _Scan(NamedTuple):
    position: int
    lexeme: Lexeme


class DynamicChart(Chart):
    def __init__(self, earley: Earley, lexer: RegexLexer, encoder: Encoder, budget: Budget) -> None:
        super().__init__(earley, budget, root=0, derives=True)
        self._lexer, self._encoder = lexer, encoder
        self._scans: list[dict[int, _Scan]] = []  # For each position, how its items came there.
        self._taken: list[Lexeme] = []

    def read(self, text: str) -> tuple[list[Lexeme], Run]:
        """Of a rejected text, the only lexeme is the one that it is stuck at, if any."""
        lexer, size = self._lexer, self._size
        offsets, ahead = [0], {0: dict[int, _Scan]()}
        while True:
            offset, position = heappop(offsets), len(self._scans)
            self._scans.append(scans := ahead.pop(offset))
            starts = closure([offset], lambda at: (end for _, end in lexer.skips(text, at)))
            names = lexer.after({k for s in scans.values() for k in s.lexeme.kinds} or [BOUNDARY])
            self._budget.spend(len(starts) * len(names) // 4)
            lexemes = [
                Lexeme(text[start:end], start, frozenset([name]))
                for start in sorted(starts)
                for name, end in sorted(lexer.matches(text, start, names).items())
            ]
            token = self._encoder.any_of(lexemes, or_end=len(text) in starts)
            waiting, complete_roots = self._close(list(scans), token.tokens)
            if len(text) in starts and complete_roots:
                # A second derivation could have other lexemes, so none is looked for.
                choices = self._choices((complete_roots[0], position, False))
                return sorted(self._taken, key=lambda lexeme: lexeme.start), Run(choices)
            predicted = self._earley.predicted(
                tuple(waiting) if scans else (self._root,), token, self._budget
            )
            for lexeme in lexemes:
                (terminal,) = self._encoder.any_of([lexeme]).terminals
                started = (position * size + item for item in predicted.get(terminal, ()))
                for item in (*waiting.get(terminal, ()), *started):
                    if lexeme.end not in ahead:
                        heappush(offsets, lexeme.end)
                    ahead.setdefault(lexeme.end, {}).setdefault(item + 1, _Scan(position, lexeme))
            if not offsets:
                found = [lexer.unexpected(text, max(starts))] if max(starts) < len(text) else []
                return found, Run([], Stuck(0, self._expected(list(scans))))
            self._waiting.append(waiting)
            self._predicted.append(predicted)
            self._budget.earn(STEPS_PER_TOKEN)

    def _before_token(self, item: int, position: int) -> int:
        scan = self._scans[position][item]
        self._taken.append(scan.lexeme)
        return scan.position
