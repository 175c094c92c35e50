"""What `lint-imports` cannot check of the design."""

import ast
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): list(
        ast.walk(ast.parse(path.read_bytes()))
    )
    for path in (ROOT / "grammar_ls").rglob("*.py")
}


def imports_of(nodes):
    """Also those in a function, and those that serve only for types."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)


def test_imports_go_in_no_circle():
    graph = {name: MODULES.keys() & set(imports_of(nodes)) for name, nodes in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.parametrize(
    ("attribute", "readers"),
    [
        ("dialect", ["syntax"]),
        # To show the setting `family`, and to pin it in a comment.
        ("family", ["syntax", "ide.guesses", "ide.assists.checked_edits"]),
        ("printing", ["syntax", "refactor", "ide.assists", "ide.editing", "ide.formatting"]),
    ],
)
def test_who_reads_a_part_of_a_format(attribute, readers):
    found = {
        name.removeprefix("grammar_ls.")
        for name, nodes in MODULES.items()
        if any(isinstance(node, ast.Attribute) and node.attr == attribute for node in nodes)
    }
    assert found and not {name for name in found if not name.startswith(tuple(readers))}
