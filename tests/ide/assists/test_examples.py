"""Each assist's file starts with an example: `before` becomes `after`."""

import pkgutil
import re
from importlib import import_module

import pytest

from grammar_ls.ide import assists
from grammar_ls.ide.assists.assist import Target
from grammar_ls.ide.assists.code_actions import chosen_action
from tests.support import applied, at_cursor

MODULES = (
    import_module(f"{assists.__name__}.{m.name}") for m in pkgutil.iter_modules(assists.__path__)
)
FILES = [module for module in MODULES if hasattr(module, "assists")]


def test_the_files_are_found():
    assert len(FILES) >= 13


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.__name__.rpartition(".")[2])
def test_example(file):
    example = re.fullmatch(r"`(.*)` becomes `(.*)`\.", file.__doc__)
    before, after = (text.replace(" ⏎ ", "\n") + "\n" for text in example.groups())
    snapshot, span = at_cursor(before)
    rule = snapshot.tree.definition_at(span.start).rule.head.name
    finding = next((d.finding for d in snapshot.diagnostics if d.span.touches(span)), None)
    assist = next(file.assists(Target(snapshot, rule, span, finding)))
    assert applied(snapshot, chosen_action(snapshot, span, assist.id).edits) == after
