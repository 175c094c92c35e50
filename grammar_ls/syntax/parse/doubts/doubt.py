"""A place whose reading is in doubt."""

from collections.abc import Container
from dataclasses import dataclass

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Item, Literal, Name, Node

ONLY_BREAK = lazy_regex(r"[ \t]*[\r\n]\s*")
WORDY = lazy_regex(r"\w")


@dataclass(slots=True, unsafe_hash=True)
class Doubt(Node):
    message: str
    # The title of a quick fix, with the text that it puts here or else the setting that it writes.
    fix: str = ""
    replacement: str | None = None
    setting: str | None = None
    unless_rules: tuple[str, ...] = ()  # There is no doubt if a rule has one of these names.
    if_rules: tuple[str, ...] = ()  # If there are any, a rule must have one of them.
    if_used: str = ""  # If it is given, some rule must use this name.
    is_skipped: bool = False  # It is about text outside the rule.

    def holds(self, rules: Container[str], used: Container[str]) -> bool:
        if self.if_used and self.if_used not in used:
            return False
        is_raised = not self.if_rules or any(name in rules for name in self.if_rules)
        return is_raised and not any(name in rules for name in self.unless_rules)


def bare_text(item: Item) -> str:
    """The text of a word or a sign that has no quotes or angle brackets. Otherwise it is empty."""
    if isinstance(item, Name):
        return "" if item.bracketed else item.text
    return item.text if isinstance(item, Literal) and item.text == item.value else ""
