"""The names by which a generated parser knows terminals, and the parts of those that overlap."""

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.lexing.build import terminal_names
from grammar_ls.codegen.plan import Part, Words
from grammar_ls.ranges import class_name


class Terminals:
    def __init__(self, grammar: Canonical) -> None:
        self._grammar, cfg = grammar, grammar.cfg
        self.names = terminal_names(cfg, grammar.original_terminals)  # They are all different.
        self._by_terminal = {cfg.terminal(symbol): name for symbol, name in self.names.items()}
        self.classes = {name: t.chars for t, name in self._by_terminal.items() if t.chars}
        self.parts: dict[str, Part] = {}
        self._taken = set(self.names.values())
        self._tokens: dict[int, str | None] = {END_TOKEN: None}

    def names_in(self, terminals: int) -> list[str]:
        return [self.names[t] for t in self._grammar.cfg.terminals_in(terminals) if t in self.names]

    def words(self, terminals: int) -> Words:
        return [(name,) for name in self.names_in(terminals)]

    def name_of_token(self, token: int) -> str | None:
        """A class or a token that overlaps other terminals is split, and a part may need a name."""
        if token not in self._tokens:
            terminal = self._grammar.alphabet.tokens[token]
            if terminal.chars:
                same = (name for name, chars in self.classes.items() if chars == terminal.chars)
                name = next(same, None) or self._fresh(class_name(terminal.chars))
                self.classes[name] = terminal.chars
            elif terminal.pattern:
                name = self._part(token, terminal.name)
            else:
                name = self._by_terminal[terminal]
            self._tokens[token] = name
        return self._tokens[token]

    def _part(self, token: int, title: str) -> str:
        names = map(self.names.__getitem__, self._grammar.original_terminals)
        matches = dict(zip(names, self._grammar.alphabet.matches, strict=True))
        needed = [name for name, tokens in matches.items() if tokens >> token & 1]
        overlapping = [name for name, tokens in matches.items() if tokens & matches[needed[0]]]
        if overlapping == needed[:1]:
            return needed[0]
        barred = [name for name in overlapping if name not in needed] if len(needed) == 1 else []
        name = self._fresh(f"{title} alone" if barred else title)
        self.parts[name] = Part(needed, barred)
        return name

    def _fresh(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name
