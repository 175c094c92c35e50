import os
import stat
import subprocess

import pytest

from grammar_ls.analysis.budget import Budget, Cancelled
from grammar_ls.ide.assists.checked_edits import checked_edits, draft_of
from grammar_ls.ide.assists.make_ll1.moves import recursions
from grammar_ls.ide.assists.make_ll1.report import verdict
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.text.edits import apply_edits
from tests.refactor.support import language
from tests.support import COMMAND, TEXTBOOK, run, snapshot_of

CASES = {case["name"]: case["text"] for case in TEXTBOOK}
REACHES_LL1 = [
    "needs-two-tokens",
    "common-prefix",
    "simple-left-recursion",
    "two-operator-left-recursion",
    "recursion-then-prefix",
    "expression-left-recursive",
    "expression-without-epsilon",
    "one-or-more",
    "ac-or-abc",
    "sums-left-recursive",
    "sums-right-recursive",
    "prefix-behind-nonterminals",
    "unit-cycle",
    "indirect-left-recursion",
    "ll2-not-strong",
    "ll2-nullable",
    "two-nullable-alternatives",
]
STOPS = ["no-k-suffices", "unbounded-lookahead", "dangling-else"]


@pytest.mark.parametrize("name", CASES)
def test_textbook(name):
    snapshot = snapshot_of(CASES[name])
    outcome = make_ll1(snapshot)
    after = snapshot_of(outcome.after.text)
    assert language(after, 6) == language(snapshot, 6)
    assert not after.sets.left_recursive
    assert outcome.ll1 == after.sets.ll1
    assert after.sets.ll1 or name not in REACHES_LL1
    assert (
        "1 conflict remains" in verdict(outcome, outcome.after.diagnostics)
    ) or name not in STOPS
    assert not (snapshot.sets.ll1 and outcome.edits)
    assert not make_ll1(after).edits


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (CASES["expression-left-recursive"], CASES["expression-ll1"]),
        (CASES["no-k-suffices"], CASES["no-k-suffices"]),
        (
            CASES["indirect-left-recursion"],
            "S -> b S' | S''\nS' -> d S'' | ε\nS'' -> c S'' | a S'\n",
        ),
        ("A -> x | B | a\nB -> x b\n", "A -> x A' | a\nA' -> ε | b\n"),
        ("S -> S a | S b\n", "S -> S a | S b\n"),
        ('a ::= "b" "x" | "b" "y" | a "z"+\n', 'a ::= "b" ( "x" | "y" ) ( "z"+ )*\n'),
        ("S -> a | U\nU -> U b\n", "S -> a\n"),
        ("S -> a | a b | T\nT -> t\nU -> u\n", "S -> a S' | T\nS' -> ε | b\nT -> t\nU -> u\n"),
        ("# grammar-ls: ignore=left-recursion\nS -> S a | b\n",) * 2,
        ('s <- "a" "b" / "a" "c"\n',) * 2,
    ],
)
def test_results(before, after):
    assert make_ll1(snapshot_of(before)).after.text == after


def test_a_dense_cycle_grows_no_faster_than_its_cube():
    size = 9
    rules = (" | ".join(f"r{j} t{i}_{j}" for j in range(size)) for i in range(size))
    text = "".join(f"r{i} -> {body} | e{i}\n" for i, body in enumerate(rules))
    snapshot = snapshot_of(text)
    draft = draft_of(snapshot, Budget(10**6))
    next(recursions(snapshot)).ways[0](draft)  # It adds conflicts, so the search would undo it.
    draft.prune()
    after = snapshot.edited(apply_edits(text, checked_edits(snapshot, draft)))
    assert not after.sets.left_recursive
    assert sum(map(len, after.grammar.cfg.alternatives)) < 2 * size**3


def test_a_long_cycle_stays_linear():
    snapshot = snapshot_of("".join(f"r{i} -> r{(i + 1) % 300} a | b{i}\n" for i in range(300)))
    after = make_ll1(snapshot).after
    assert not after.sets.left_recursive
    assert len(after.text) < 3 * len(snapshot.text)


def test_a_rule_that_repeats_itself_and_can_be_empty():
    snapshot = snapshot_of('s ::= "c" (s | "a")+ | ""')
    after = make_ll1(snapshot, prefers=True).after
    assert language(after) == language(snapshot)
    assert not after.sets.left_recursive


def test_a_syntax_error_is_never_called_ll1():
    outcome = make_ll1(snapshot_of('s ::= t "a" | t "b"\nt ::= ( "c"\n'))
    assert "s_tail" in outcome.after.text
    assert not outcome.ll1 and "syntax errors" in verdict(outcome, outcome.after.diagnostics)


def test_cancellation():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        make_ll1(snapshot_of(CASES["common-prefix"]), cancel)


def test_command_prints_the_grammar_and_reports_what_is_left():
    result = run("fix", "-", stdin="S -> i S | i S e S | x\n")
    assert result.stdout == "S -> i S S' | x\nS' -> ε | e S\n"
    assert result.returncode == 1
    assert "Left factored `S`." in result.stderr
    assert "line 2: `S'` is ambiguous" in result.stderr
    assert "You could take the nearest match with `prefer=first`" in result.stderr


def test_command_diffs_and_writes(tmp_path):
    path = tmp_path / "g.bnf"
    path.write_bytes("S -> a b | a c\r\n".encode("utf-16"))
    path.chmod(0o640)
    assert "\n+S' -> b | c\n" in run("fix", path, "--diff").stdout
    assert run("fix", path, "--diff", "--write").returncode == 2
    result = run("fix", path, "--write")
    assert (result.returncode, result.stdout) == (0, "")
    assert path.read_bytes() == "S -> a S'\r\nS' -> b | c\r\n".encode("utf-16")
    assert os.name == "nt" or stat.S_IMODE(path.stat().st_mode) == 0o640


def test_command_spells_epsilon_in_the_encoding_of_the_file(tmp_path):
    path = tmp_path / "g.bnf"
    path.write_bytes("S -> S é | b\n".encode("windows-1252"))
    assert run("fix", path, "--write").returncode == 0
    assert path.read_bytes() == "S -> b S'\nS' -> é S' | epsilon\n".encode("windows-1252")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "windows-1252"])
def test_a_diff_is_in_the_bytes_of_the_file(tmp_path, encoding):
    path = tmp_path / "g.bnf"
    path.write_bytes("é -> a b | a c\n".encode(encoding))
    diff = subprocess.run([*COMMAND, "fix", path, "--diff"], capture_output=True).stdout
    assert b"\n-" + path.read_bytes() in diff


@pytest.mark.parametrize(
    "text",
    [
        "P -> Q m\nQ -> k | u Q v | P w",
        "S -> id = E ; | E ;\nE -> E + T | T\nT -> id | id ( E ) | n",
        's ::= set | e ";" | type ID\ntype ::= "int" | ID\nset ::= ID ("." ID)* "=" e\n'
        'e ::= t ("+" t)*\nt ::= (ID | N) ("." ID | "(" ")")*',
    ],
)
def test_other_orders_and_factoring_through_rules(text):
    outcome = make_ll1(snapshot := snapshot_of(text, lexer="symbols"))
    assert outcome.ll1 and language(outcome.after, 6) == language(snapshot, 6)
    bodies = [rule.alternatives for _, rule in outcome.after.tree.definitions()]
    assert len(set(bodies)) == len(bodies)


def test_what_is_left_after_a_prefix_can_be_the_rule_itself():
    outcome = make_ll1(snapshot_of('row ::= ("k" ";")* | "k" (";" "k")*'))
    assert outcome.after.text == 'row ::= "k" (";" row)? | ""'


def test_the_rule_that_a_misspelt_name_meant_stays():
    text = "unit -> setting | flag | begin settings end\nsetting -> k = v\nflag -> k !"
    after = make_ll1(snapshot_of(text)).after
    assert after.sets.ll1 and "setting" in after.grammar.rules and "flag" not in after.grammar.rules


@pytest.mark.parametrize(
    ("family", "before", "after"),
    [
        (
            "yacc",
            "l : l 'k' { n++; } | 'k' { n = 1; } ;\ns : 'a' { f($1); } | 'a' 'b' ;",
            "l : 'k' { n = 1; } l_tail ;\nl_tail : 'k' { n++; } l_tail | /* empty */ ;\n"
            "s : 'a' { f($1); } | 'a' 'b' ;",
        ),
        ("antlr", "s : n=A '=' {f();} | n=A '(' ;", "s : n=A ( '=' {f();} | '(' ) ;"),
        (
            "antlr",
            "s : A (B | B C) # One\n  | A D # Two\n  ;",
            "s : A B C? # One\n  | A D # Two\n  ;",
        ),
        ("antlr", "e : l=e '+' A | A ;", "e : l=e '+' A | A ;"),
        ("lark", 's: "a" "b" -> x\n | "a" "c" -> y\n', 's: "a" "b" -> x\n | "a" "c" -> y\n'),
    ],
)
def test_code_moves_only_where_its_meaning_stays(family, before, after):
    outcome = make_ll1(snapshot_of(before, family=family))
    assert outcome.after.text == after and (outcome.ll1 or outcome.obstacles)
