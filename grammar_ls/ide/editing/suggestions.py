"""What completion returns, and which names fit a few typed letters."""

import re
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Literal, NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.syntax.nodes import Name
from grammar_ls.text.edits import Edit

MAX_SUGGESTIONS = 50  # Of each kind.

SuggestionKind = Literal["rule", "missing", "terminal", "empty", "setting", "value"]


class Suggestion(NamedTuple):
    kind: SuggestionKind
    label: str
    detail: str
    edit: Edit
    filter_text: str  # What an editor should match the typed text against.


class Suggestions(NamedTuple):
    items: list[Suggestion]  # The best first.
    is_incomplete: bool  # More fit than are listed, so the editor must ask again.

    @classmethod
    def of(cls, *kinds: Iterable[Suggestion]) -> "Suggestions":
        """Each kind is cut by itself, so that many rules do not crowd out the terminals."""
        lists = [list(islice(kind, MAX_SUGGESTIONS)) for kind in kinds]
        cut = any(len(items) == MAX_SUGGESTIONS for items in lists)
        return cls([item for items in lists for item in items], cut)


def nameable_rules(grammar: Grammar) -> Collection[str]:
    """All but the instances of templates, and the rules that an import by name brings along."""
    hidden = set()
    for block, link in grammar.tree.linked.blocks.items():
        asked = link.statement and link.statement[1]
        for rule in () if link.is_merged else block.rules:
            if not (isinstance(asked, Name) and asked.name == rule.head.name):
                hidden.add(rule.head.name)
    return grammar.rules.keys() - hidden if hidden else grammar.rules


def best_matches(typed: str, names: Collection[str], limit: int) -> list[str]:
    """Names that start with `typed`, then those that hold it, then those with its letters in order.

    Case is ignored. Each kind of match is in alphabetical order.
    """
    if not typed:
        return sorted(names)[:limit]
    # Searching one text is several times quicker than visiting thousands of names.
    text = "\0" + "\0".join(names)
    whole = re.escape(typed)
    letters = [re.escape(letter) for letter in typed if letter != " "]
    in_order = "".join(f"[^\0{letter}]*+{letter}" for letter in letters)
    found: dict[str, None] = {}
    for start in (whole, f"[^\0]*?{whole}", in_order):
        if len(found) < limit:
            matches = re.findall(f"\0({start}[^\0]*)", text, re.IGNORECASE)
            found |= dict.fromkeys(name for name in sorted(matches) if name in names)
    return list(found)[:limit]
