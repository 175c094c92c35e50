"""The server in the .vsix has no compiled package, and must give the same answers or say why."""

import random
import sys
import tomllib
import unicodedata

import pytest
import regex
from packaging.requirements import Requirement
from rapidfuzz.distance import OSA

from grammar_ls import without_regex
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ranges import contains
from grammar_ls.refusal import Refusal
from grammar_ls.text.spelling import _within
from grammar_ls.unicode_properties import unicode_property
from tests.support import ROOT, snapshot_of

# Those whose category has never changed, since `regex` and Python may differ in Unicode version.
SETTLED = [
    char
    for char in map(chr, [*range(0x250), *range(0x370, 0x500), *range(0x2000, 0x3100), 0xE000])
    if unicodedata.ucd_3_2_0.category(char) == unicodedata.category(char) != "Cn"
    if char not in "\u200c\u200d"  # Unicode 15.1 let them into identifiers.
]


def forget_properties():
    unicode_property.cache_clear()
    read_regex.cache_clear()


@pytest.fixture
def no_regex(monkeypatch):
    monkeypatch.setitem(sys.modules, "regex", None)
    forget_properties()
    yield
    forget_properties()


def problems(text, family):
    blocks = snapshot_of(text, family=family).tree.blocks
    return [problem.message for block in blocks for problem in block.problems]


def test_the_pinned_versions_are_those_that_the_project_allows():
    lines = (ROOT / "editors/vscode/bundle/requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    carried = [one for one in map(Requirement, project["dependencies"]) if one.name in pins]
    assert carried
    assert [one for one in carried if pins[one.name] not in one.specifier] == []


def test_properties_agree_with_regex():
    categories = without_regex._CATEGORIES
    names = {*categories, *categories.values(), *without_regex._TESTS, *without_regex._FIXED}
    for name in sorted(names - {"l&"} | {"General_Category=Lu", "XID_Start", "White_Space"}):
        ranges = without_regex.standard_property(name)
        found = [char for char in SETTLED if contains(ranges, ord(char))]
        assert found == regex.findall(rf"\p{{{name}}}", "".join(SETTLED)), name


def test_antlr_properties(no_regex):
    grammar = "grammar G;\ns : W ;\nW : [\\p{%s}]+ ;"
    parsers = Parsers(snapshot_of(grammar % "Lu", family="antlr"))
    assert [parsers.parse(text).accepted for text in ("ÉΩ", "Éω")] == [True, False]
    [message] = problems(grammar % "Script=Greek", "antlr")
    assert "`Script=Greek`" in message and "pipx install" in message


@pytest.mark.parametrize(
    ("source", "good", "bad"),
    [
        (r"(a|b)\1(?!c)", "bb", "ab"),
        (r"\p{Lu}[\p{Ll}\d_]*", "Éω1_", "ÉΩ"),
        (r"[^]\PL]+", "é", "1"),
        (r"\\p{2}\[\pN]", r"\pp[1]", r"\p[1]"),
    ],
)
def test_lark_regexes(no_regex, source, good, bad):
    assert problems(f"start: /{source}/", "lark") == []
    parsers = Parsers(snapshot_of(f"start: /{source}/", family="lark"))
    assert [parsers.parse(text).accepted for text in (good, bad, good)] == [True, False, True]


def test_lark_says_what_needs_regex(no_regex):
    with pytest.raises(Refusal, match=r"`Greek`.*pipx install"):
        Parsers(snapshot_of(r"start: /\p{Greek}/", family="lark")).parse("ω")
    [message] = problems("start: /(?<=a+)b/", "lark")
    assert "pipx install" in message


def test_a_slow_regex_is_stopped_and_the_next_one_runs(no_regex, monkeypatch):
    parsers = Parsers(snapshot_of(r"start: /(a|aa)+\1b/", family="lark"))
    with monkeypatch.context() as patch, pytest.raises(Refusal, match="ran past the limit"):
        patch.setattr("grammar_ls.analysis.lexing.build_stated._SECONDS_TO_MATCH", 0.01)
        parsers.parse("a" * 90 + "cb")
    assert Parsers(snapshot_of("start: /a+b/", family="lark")).parse("aab").accepted


def test_the_first_cut_of_near_names_loses_none():
    chance = random.Random(0)
    words = ["".join(chance.choices("abC", k=chance.randint(0, 9))) for _ in range(300)]
    for name in words:
        for edits in range(4):
            costs = [(OSA.distance(name.lower(), other.lower()), other) for other in words]
            assert _within(name, words, edits) == sorted(c for c in costs if c[0] <= edits)
