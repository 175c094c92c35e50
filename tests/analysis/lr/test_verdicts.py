"""The LR classes, against their definitions and against Bison."""

import random
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.analysis.lr import analysis
from grammar_ls.analysis.lr.analysis import TITLES, LrAnalysis
from grammar_ls.ide.lr import analysis_of, lr_result
from tests import reference
from tests.analysis.lr.reference import classes
from tests.analysis.support import AB, BCD, grammars, sets_of, without_classes
from tests.support import snapshot_of

needs_bison = pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")
EXAMPLES = sorted(Path("/usr/share/doc/bison/examples").rglob("*.y*"))


def verdicts(lr):
    return {kind: lr.holds(kind) for kind in TITLES}


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("S -> ( S ) | x", "lr0"),
        ("E -> E + T | T ; T -> T * F | F ; F -> ( E ) | id", "slr1"),
        ("S -> L = R | R ; L -> * R | id ; R -> L", "lalr1"),
        ("S -> a A d | b B d | a B e | b A e ; A -> c ; B -> c", "lr1"),
        ("S -> a S a | b S b | ε", None),
        ("S -> a | S", None),
        ("S -> a | B ; B -> B B", "lr0"),
    ],
)
def test_textbook_grammars(text, least):
    assert LrAnalysis(sets_of(text), {}, uninterrupted).least_class() == least


def test_random_grammars_are_in_the_classes_of_the_definitions():
    seen = Counter()
    for rules in grammars(900):
        if next(iter(rules)) in reference.productive(rules):
            lr = LrAnalysis(sets_of(rules), {}, uninterrupted)
            assert verdicts(lr) == classes(rules), rules
            seen[lr.least_class()] += 1
    assert min(seen[kind] for kind in ("lr0", "slr1", "lalr1", None)) > 1


def test_classes_that_overlap_conflict_as_their_characters_do():
    seen = Counter()
    for rules in grammars(80, ("a", "c", AB, BCD), reduced=True):
        spelled = {head: list(bodies) for head, bodies in rules.items()}
        for bodies in spelled.values():
            for body in bodies[:]:
                bodies.remove(body)
                ways = [[]]
                for symbol in body:
                    texts = without_classes({"": [[symbol]]}).get(symbol, [[symbol]])
                    ways = [way + text for way in ways for text in texts]
                bodies += ways
        holds = LrAnalysis(sets_of(rules), {}, uninterrupted).holds("lr1")
        assert holds == classes(spelled)["lr1"], rules
        seen[holds] += 1
    assert min(seen[True], seen[False]) > 8


@pytest.mark.parametrize(
    "text",
    [
        's ::= "a" "b"? "c" | "a" "c" "d"',
        's ::= "a"* "a" "b"',
        's ::= "a"* "x" | "a"* "y"',
        's ::= ("a" | "b") "c" "x" | ("a" | "d") "c" "y"',
        's ::= "x" ("," "x")* ","?',
        's ::= "a"+ "b" | "a"{2,3} "c"',
    ],
)
def test_operators_make_no_conflicts_of_their_own(text):
    assert analysis_of(snapshot_of(text), uninterrupted).holds("slr1") is True


def test_an_ambiguity_within_operators_is_a_conflict():
    assert analysis_of(snapshot_of('s ::= "a"? "a"?'), uninterrupted).holds("lr1") is False


def test_a_table_that_is_too_large_gives_unknown(monkeypatch):
    text = "S -> a A d | b B d | a B e | b A e ; A -> c ; B -> c"
    lr = LrAnalysis(sets_of(text), {}, uninterrupted)
    assert lr.holds("lalr1") is False
    monkeypatch.setattr(analysis, "_STEPS", 5)
    assert lr.holds("lr1") == "unknown"
    assert analysis_of(snapshot_of("S -> a b c d e f"), uninterrupted) is None


def bison_counts(text, lr_type, folder):
    """Its shift/reduce and reduce/reduce conflicts."""
    (folder / "g.y").write_text(re.sub(r"(?m)^%expect.*", "", text), encoding="utf-8")
    command = ["bison", "-fsyntax-only", f"-Flr.type={lr_type}", "g.y"]
    done = subprocess.run(
        command,
        cwd=folder,
        capture_output=True,
        text=True,
        env={"LC_ALL": "C"},
        executable=shutil.which("bison"),
    )
    assert not done.returncode, done.stderr
    found = (re.search(rf"(\d+) {kind}/reduce conf", done.stderr) for kind in ("shift", "reduce"))
    return tuple(int(match[1]) if match else 0 for match in found)


def assert_agrees_with_bison(text, folder):
    for method, lr_type in ("lalr", "lalr"), ("lr", "canonical-lr"):
        result = lr_result(snapshot_of(text, family="yacc", method=method), uninterrupted)
        counts = result.shift_reduce, result.reduce_reduce
        assert counts == bison_counts(text, lr_type, folder), (method, text)


def as_yacc(rules, rng):
    """With some precedence, some `%prec` and some actions."""
    tokens = rng.sample("abc", rng.choice([0, 0, 2, 3]))
    lines = [f"%{rng.choice(['left', 'right', 'nonassoc', 'precedence'])} '{t}'" for t in tokens]

    def action():
        return " {f();}" * (rng.random() < 0.08)

    def spelled(body):
        symbols = "".join(f"{action()} {s if s in rules else repr(s)}" for s in body)
        mark = f" %prec '{rng.choice(tokens)}'" if tokens and rng.random() < 0.2 else ""
        return symbols + action() + mark + action()

    bodies = [f"{head}:{' |'.join(map(spelled, rules[head]))} ;" for head in rules]
    return "\n".join([*lines, "%%", *bodies, ""])


@needs_bison
@pytest.mark.slow
def test_random_grammars_have_the_conflicts_that_bison_counts(tmp_path):
    rng = random.Random(3)
    for rules in grammars(150, reduced=True):
        assert_agrees_with_bison(as_yacc(rules, rng), tmp_path)


def _as_tokens(declaration):
    names = re.findall(r"\b[A-Z]+\b", re.sub(r'"[^"]*"|/\*.*', "", declaration[0]))
    return f"%token {' '.join(names)};" * bool(names)


@needs_bison
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: "/".join(path.parts[-3:]))
def test_bisons_examples(path, tmp_path):
    text = path.read_text(encoding="utf-8")
    assert_agrees_with_bison(text, tmp_path)
    # The verdicts come before precedence.
    bare = re.sub(r"(?m)^%(?:left|right|nonassoc|precedence)\b.*", _as_tokens, text)
    assert_agrees_with_bison(bare, tmp_path)
    lr = analysis_of(snapshot_of(text, family="yacc"), uninterrupted)
    for kind, lr_type in ("lalr1", "lalr"), ("lr1", "canonical-lr"):
        assert lr.holds(kind) == (bison_counts(bare, lr_type, tmp_path) == (0, 0))
