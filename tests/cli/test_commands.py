"""The real commands: arguments, exit codes and streams."""

import json
import subprocess
import sys

import pytest

from grammar_ls.codegen.generate import generate
from grammar_ls.ide.caveats import overlapping_tokens
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.reports.analyze.formats import render_analysis
from grammar_ls.reports.analyze.overview import Request
from grammar_ls.reports.parse.trace import trace
from grammar_ls.reports.sentences import samples
from grammar_ls.text.files import read_file
from tests.reports.support import NOT_STRONG, loaded
from tests.support import corpus, run, snapshot_of

SIGNS = 's ::= "-" s | "--" | "h" | "k" | ε\n'


def test_analyze():
    done = run("analyze", "-", "-k", 2, "--max-k", 4, "--format", "json", stdin=NOT_STRONG)
    data = json.loads(done.stdout)
    assert (done.returncode, data["ll1"], data["least_k"], data["least_strong_k"]) == (
        0,
        False,
        2,
        3,
    )
    done = run("analyze", "-", "--show", "nothing", stdin=NOT_STRONG)
    assert (done.returncode, done.stdout) == (2, "")
    assert "no section `nothing`" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "tokens", "status"),
    [
        (["- k"], ["-", "k"], 0),
        (["--", "-h"], ["-", "h"], 0),
        (["--"], ["--"], 0),
        ([""], [], 0),
        (["-hh"], ["-", "h", "h"], 1),
    ],
)
def test_parse_takes_any_input(arguments, tokens, status):
    done = run("parse", "-", "--format", "json", *arguments, stdin=SIGNS)
    assert (done.returncode, json.loads(done.stdout)["tokens"]) == (status, tokens)


def test_parse_reads_an_input_file(tmp_path):
    (tmp_path / "input").write_text("- -\nk\n")
    assert run("parse", "-", "--input-file", tmp_path / "input", stdin=SIGNS).returncode == 0
    assert run("parse", "-", stdin=SIGNS).returncode == 2
    done = run("parse", "-", "k", "--fromat", "json", stdin=SIGNS)
    assert done.returncode == 2 and "--fromat" in done.stderr


def test_why():
    done = run("why", "-", "s", "--", stdin=SIGNS)
    assert done.returncode == 0
    assert done.stdout.startswith('`--` is in FIRST(s):\n  <stdin>:1:15: s → "--"\n')


def test_sentences():
    grammar = "S -> a S b | ε\n"
    assert run("sentences", "-", "-n", 3, stdin=grammar).stdout == "ε\na b\na a b b\n"
    first = run("sentences", "-", "--random", stdin=grammar)
    seed = first.stderr.split()[-1].rstrip(".")
    assert run("sentences", "-", "--seed", seed, stdin=grammar).stdout == first.stdout
    done = run("sentences", "-", stdin="S -> S a\n")
    assert (done.returncode, done.stdout) == (1, "")
    assert "no sentences" in done.stderr


def test_a_finite_language_is_said_to_be_whole():
    found = samples(snapshot_of("S -> a | b c\n"))
    assert (found.sentences, found.note) == (
        [("a",), ("b", "c")],
        "That is the whole language: 2 sentences.",
    )


def test_random_sentences_repeat_only_in_a_small_language():
    assert len(set(samples(snapshot_of('s ::= ( "a" | "b" )*\n'), 20, seed=1).sentences)) == 20
    assert samples(snapshot_of("S -> a\n"), 3, seed=1).inputs == ["a", "a", "a"]


def test_sentences_with_spaces_of_their_own_get_no_more():
    text = 's ::= "a" "b" | "a" " " "b" "c"\n'
    assert samples(snapshot_of(text, lexer="symbols")).inputs == ["a b", "a bc"]
    assert samples(snapshot_of(text)).inputs == ["ab", "a bc"]


def test_generate(tmp_path):
    grammar, parser = tmp_path / "signs.bnf", tmp_path / "signs.py"
    grammar.write_text(SIGNS, encoding="utf-8")
    assert run("generate", grammar, "-o", grammar).returncode == 2
    assert run("generate", grammar, "-o", parser).returncode == 0
    good, bad = (
        subprocess.run([sys.executable, "-I", "-S", parser, text], capture_output=True, text=True)
        for text in ("-k", "kk")
    )
    assert (good.returncode, good.stdout) == (0, "s\n  '-'\n  s\n    'k'\n")
    assert bad.returncode == 1 and "expected the end of input" in bad.stderr

    before = parser.read_bytes()
    done = run("generate", "-", "-o", parser, stdin="S -> T a | b\nT -> S c\n")
    assert done.returncode == 1 and "left-recursive" in done.stderr
    assert parser.read_bytes() == before


@pytest.mark.parametrize(("path", "row"), corpus())
def test_real_grammars(path, row):
    snapshot = Snapshot.of(read_file(path).text)
    assert "LL(1) table" in render_analysis(snapshot, Request())
    try:
        parser = loaded(generate(snapshot, path.name))
    except Refusal as refusal:
        assert "because of line" in str(refusal)
        parser = None
    for text in samples(snapshot, 2, seed=1, max_length=12).inputs:
        result = trace(snapshot, text)
        assert result.accepted, text
        if parser and not overlapping_tokens(snapshot):
            assert len([*parser.parse(text).walk()]) == len(result.nodes)
