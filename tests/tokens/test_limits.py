"""Patterns and inputs that would hang a careless lexer or parser."""

import json

import pytest

from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from tests.support import ROOT, run, snapshot_of, verdicts

JSON = ROOT / "examples/json.ebnf"


def test_a_regex_that_backtracks():
    assert verdicts("s ::= /(a*)*b/", "a" * 5000 + "b", "a" * 5000) == [True, False]


def test_a_token_that_explodes():
    with pytest.raises(Refusal, match="more than 2,000 states"):
        verdicts("s ::= /[ab]*a[ab]{30}/", "ab")


@pytest.mark.parametrize(
    ("rules", "says"),
    [
        ([f"t{n} ::= t{n + 1} t{n + 1}" for n in range(60)] + ["t60 ::= [a-z]"], None),
        ([f"t{n} ::= /[a-z]+{n}/" for n in range(401)], "more than 400 token patterns"),
        ([f"t{n} ::= /[ab]{{{900 + n}}}/" for n in range(30)], "20,000 states in all"),
    ],
    ids=["doubling", "many", "large"],
)
def test_tokens_that_are_too_much_together(rules, says):
    snapshot = snapshot_of("\n".join(['s ::= "go" t0', *rules]))
    limits = [found.message for found in snapshot.diagnostics if found.code.name == "limit"]
    assert snapshot.sets.ll1 and (not says or says in limits[0])


def test_attempts_that_keep_failing():
    with pytest.raises(Refusal, match="more than 20 times"):
        verdicts('s ::= ( "a" | /a+b/ )*', "a" * 20_000)


@pytest.mark.parametrize(
    "grammar",
    ['s ::= "(" s ")" | NAME', 's ::= s "+" s | "(" s ")" | NAME', 's <- "(" s ")" / "x"'],
)
def test_deep_brackets(grammar):
    assert verdicts(grammar, "(" * 20_000 + "x" + ")" * 20_000, "(" * 20_000) == [True, False]


@pytest.mark.parametrize(
    "grammar",
    [
        'list ::= list "," NAME | NAME',
        'list ::= NAME rest ( "," NAME "!" )?\nrest ::= ( "," NAME )* | "?" | "?"',
        'list <- name "," list / name "," "!" / name\nname <- "x"',
    ],
)
def test_steps_are_linear(grammar):
    snapshot = snapshot_of(grammar)
    parser = Parsers(snapshot).parser(snapshot.sets.cfg.starts[0])
    assert parser.parse(",".join("x" * 5000), steps=1000).accepted


def test_a_long_input_gets_a_verdict_without_steps(tmp_path):
    (tmp_path / "big.json").write_text(json.dumps([{"text": "x" * 1000}] * 300))
    result = run("parse", JSON, "--input-file", tmp_path / "big.json", "--format", "json")
    data = json.loads(result.stdout)
    assert (result.returncode, data["accepted"], data["steps"]) == (0, True, [])


@pytest.mark.parametrize(
    ("data", "status", "says"),
    [
        (b"[1,\0]", 1, "line 1, column 4"),
        (b"\0", 1, "Rejected"),
        ('["é"]'.encode("utf-16"), 0, "Accepted"),
        ('["é"]'.encode("windows-1252"), 0, "Accepted"),
        (b" " * 10_000_001, 2, "limit of 10 MB"),
    ],
    ids=["NUL", "only NUL", "UTF-16", "code page", "too large"],
)
def test_input_files(tmp_path, data, status, says):
    (tmp_path / "input").write_bytes(data)
    result = run("parse", JSON, "--quiet", "--input-file", tmp_path / "input")
    assert result.returncode == status and says in result.stdout + result.stderr
