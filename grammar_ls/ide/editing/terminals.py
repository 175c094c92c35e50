"""Which terminals are in use, and how the file writes them."""

from collections.abc import Iterable, Sequence
from itertools import islice

from grammar_ls.grammar.cfg import Cfg, Production, Terminal
from grammar_ls.grammar.incremental import differences
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.syntax.nodes import Literal, Name


class TerminalIndex:
    """Kept from one completion to the next, it reads only the rules that changed between them."""

    def __init__(self) -> None:
        self.users: dict[str, set[int]] = {}  # The nonterminals that use each terminal, by name.
        self._terminals: Sequence[Terminal] = ()
        self._rows: Sequence[tuple[Production, ...]] = ()

    def update(self, cfg: Cfg) -> None:
        numbered_alike = cfg.terminals[: len(self._terminals)] == self._terminals
        if not numbered_alike or len(cfg.alternatives) < len(self._rows):
            self.users, self._rows = {}, ()
        for head in differences(self._rows, cfg.alternatives):
            for name in _names(cfg, self._rows[head]) if head < len(self._rows) else ():
                self.users[name].remove(head)
                if not self.users[name]:
                    del self.users[name]
            for name in _names(cfg, cfg.alternatives[head]):
                self.users.setdefault(name, set()).add(head)
        self._terminals, self._rows = cfg.terminals, cfg.alternatives

    def spellings(self, grammar: Grammar, names: Iterable[str], cursor: int) -> dict[str, str]:
        """The text of a use of each terminal, other than one that starts at the cursor."""
        cfg, offsets = grammar.cfg, grammar.tree.offsets
        written: dict[str, str] = {}
        # Of two users, at most one holds the cursor.
        for head in sorted({head for name in names for head in islice(self.users[name], 2)}):
            choices = grammar.origin(head).choices
            for body, choice in zip(cfg.alternatives[head], choices, strict=True):
                at = cursor - offsets[choice.definition.block]
                for symbol, item in zip(body, choice.items, strict=True):
                    if symbol < 0 and isinstance(item, Name | Literal) and item.start != at:
                        written.setdefault(cfg.terminal(symbol).name, item.text)
        return written


def _names(cfg: Cfg, bodies: Iterable[Production]) -> set[str]:
    terminals = [cfg.terminals[~symbol] for body in bodies for symbol in body if symbol < 0]
    return {terminal.name for terminal in terminals if terminal.kind == "literal"}
