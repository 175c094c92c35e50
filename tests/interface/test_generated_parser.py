"""The released API of a generated parser."""

import runpy
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.interface.command import RELEASED

TREE = [(0, "list"), (1, "["), (1, "item"), (2, "yes"), (1, ","), (1, "item"), (2, "no"), (1, "]")]


def generate(run, folder, name, *flags):
    path = folder / "generated.py"
    assert run("generate", RELEASED / name, "-o", path, *flags).status == 0
    return SimpleNamespace(path=path, **runpy.run_path(str(path)))


@pytest.fixture(scope="module")
def parser(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("parser")
    return generate(run, folder, "list.ebnf", "--start", "list", "--start", "item")


def outline(parser, tree):
    return [(d, x.rule if isinstance(x, parser.Node) else x.kind) for d, x in tree.walk()]


@pytest.mark.parametrize("source", ["[yes, no]", ["[", "yes", ",", "no", "]"]])
def test_text_or_a_list_of_tokens_gives_a_tree(parser, source):
    assert outline(parser, parser.parse(source)) == TREE


def test_nodes_and_tokens(parser):
    tree = parser.parse("[  yes ]")
    _, item, _ = tree.children
    (token,) = item.children
    assert isinstance(token, parser.Token)
    assert (token.kind, token.text, token.offset) == ("yes", "yes", 3)
    assert str(tree) == "list\n  '['\n  item\n    'yes'\n  ']'"


def test_tokens_from_another_lexer_are_kept(parser):
    tokens = [parser.Token("[", "<"), parser.Token("yes", "Y", offset=7), parser.Token("]", ">", 9)]
    leaves = [x for _, x in parser.parse(tokens).walk() if isinstance(x, parser.Token)]
    assert [(x.text, x.offset) for x in leaves] == [("<", None), ("Y", 7), (">", 9)]


def test_start(parser):
    assert parser.parse("[]").rule == "list"
    assert parser.parse("no").rule == "item"
    assert parser.parse("[]", start="item").rule == "item"
    with pytest.raises(parser.ParseError):
        parser.parse("no", "list")
    with pytest.raises(ValueError, match="missing"):
        parser.parse("no", start="missing")


@pytest.mark.parametrize(
    ("source", "position", "found", "expected"),
    [
        ("[yes no]", 2, "no", (",", "]")),
        ("[yes,", 3, None, ("[", "no", "yes")),
        (["[", "]", "]"], 2, "]", (None,)),
    ],
)
def test_parse_error(parser, source, position, found, expected):
    with pytest.raises(parser.ParseError) as caught:
        parser.parse(source, start="list")
    error = caught.value
    assert isinstance(error, ValueError)
    assert (error.position, error.expected) == (position, expected)
    assert (error.found and error.found.text) == found


def test_too_deep(parser):
    limit = sys.getrecursionlimit()
    assert parser.parse("[" * 2_000 + "]" * 2_000).rule == "list"
    with pytest.raises(parser.TooDeep) as caught:
        parser.parse(["["] * 110_000, start="list")
    assert isinstance(caught.value, parser.ParseError)
    assert sys.getrecursionlimit() == limit


def test_more_lookahead(run, tmp_path):
    parser = generate(run, tmp_path, "two.bnf", "-k", "3")
    assert outline(parser, parser.parse("bba")) == [
        (0, "S"),
        (1, "b"),
        (1, "A"),
        (1, "b"),
        (1, "a"),
    ]
    assert (2, "b") in outline(parser, parser.parse("bbba"))


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "stdout"),
    [(["no"], "", 0, "item\n  'no'\n"), ([], "no\n", 0, "item\n  'no'\n"), (["["], "", 1, "")],
)
def test_main_needs_only_python(parser, arguments, stdin, status, stdout):
    command = [sys.executable, "-I", "-S", parser.path, *arguments]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout) == (status, stdout)
    assert bool(result.stderr) == bool(status)
    assert "Traceback" not in result.stderr
