"""What completion returns."""

from collections.abc import Iterable
from itertools import islice
from typing import Literal, NamedTuple

from grammar_ls.text.edits import Edit

MAX_SUGGESTIONS = 50  # Of each sort.

Sort = Literal["rule", "missing", "terminal", "empty", "setting", "value"]


class Suggestion(NamedTuple):
    sort: Sort
    label: str
    detail: str
    edit: Edit
    filter_text: str  # What an editor should match the typed text against.


class Suggestions(NamedTuple):
    items: list[Suggestion]  # The best first.
    is_incomplete: bool  # More fit than are listed, so the editor must ask again.

    @classmethod
    def of(cls, *sorts: Iterable[Suggestion]) -> "Suggestions":
        """Each sort is cut by itself, so that many rules do not crowd out the terminals."""
        lists = [list(islice(sort, MAX_SUGGESTIONS)) for sort in sorts]
        cut = any(len(items) == MAX_SUGGESTIONS for items in lists)
        return cls([item for items in lists for item in items], cut)
