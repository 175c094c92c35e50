"""Before Python 3.11.5, `re` matches `(?:ab?c)*+` wrongly. `(?>(?:ab?c)*)` means the same.

These tests find such a repeat on every Python, and not only on one that has the fault.
"""

import ast
import json
import re
import subprocess
import sys
from re import _constants, _parser

import pytest

from tests.support import ROOT, snapshot_of

# It runs in a process of its own, which holds none of the regexes of the test tools.
PRINT_REGEXES = r"""
import gc, importlib, json, pkgutil, re
import grammar_ls
from grammar_ls.ide.config.settings import Config, read_table
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.formats import FORMATS

for module in pkgutil.walk_packages(grammar_ls.__path__, "grammar_ls."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
for family in FORMATS:
    for text in ("E' -> + T E'", 'long name = "a", b;', "<a> ::= 'b' [c-d]"):
        Snapshot.of(text, Config(flags=read_table({"family": family})[0]))
kinds = re.Pattern, type(lazy_regex(""))
regexes = [each for each in gc.get_objects() if type(each) in kinds]
print(json.dumps([(each.pattern, each.flags) for each in regexes if type(each.pattern) is str]))
"""
ONE_CHARACTER = {_constants.LITERAL, _constants.NOT_LITERAL, _constants.IN, _constants.ANY}
WRITTEN_OUT = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")


def repeats_a_group_possessively(node):
    if isinstance(node, tuple) and node and node[0] is _constants.POSSESSIVE_REPEAT:
        body = node[1][2]
        return len(body) != 1 or body[0][0] not in ONE_CHARACTER
    has_parts = isinstance(node, tuple | list | _parser.SubPattern)
    return has_parts and any(map(repeats_a_group_possessively, node))


@pytest.mark.parametrize(
    ("regex", "expected"),
    [("(?:ab?c)*+", True), ("x|(?=(a|bc){1,3}+)", True), ("(?>(?:ab?c)*)[ab]++.*+", False)],
)
def test_such_a_repeat_is_recognised(regex, expected):
    assert repeats_a_group_possessively(_parser.parse(regex)) == expected


def test_no_string_in_the_source_has_one():
    found = [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "grammar_ls").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and "(?" in str(node.value)
        if WRITTEN_OUT.search(str(node.value))
    ]
    assert not found


def test_no_regex_that_is_put_together_has_one():
    command = [sys.executable, "-c", PRINT_REGEXES]
    regexes = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert len(regexes) > 200
    assert not [each for each in regexes if repeats_a_group_possessively(_parser.parse(*each))]


def test_a_head_with_a_prime_ends_before_the_next_rule():
    grammar = snapshot_of("E' -> + T E' | ε\nT -> id\n").grammar
    assert [len(grammar.cfg.alternatives[rule]) for rule in grammar.rules.values()] == [2, 1]
