"""`analyze --show lr`."""

import csv
import json

from grammar_ls.reports.analyze.formats import render_analysis
from grammar_ls.reports.analyze.overview import Request
from tests import reference
from tests.support import snapshot_of

EXPRESSIONS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"


def shown(text, output="json", *, full=False, **settings):
    result = render_analysis(snapshot_of(text, **settings), Request(show=["lr"], full=full), output)
    return json.loads(result) if output == "json" else result


def accepts(table, tokens):
    """Runs the table as it is printed."""
    productions = {p["label"]: p["text"].split(" → ") for p in table["productions"]}
    stack, tokens = [0], [*tokens, None]
    while True:
        actions = {cell["token"]: cell["actions"] for cell in table["states"][stack[-1]]["actions"]}
        (action,) = actions.get(tokens[0], ["error"])
        if action in ("acc", "error"):
            return action == "acc"
        if action[0] == "s":
            stack.append(int(action[1:]))
            tokens.pop(0)
        else:
            head, body = productions[action[1:]]
            del stack[len(stack) - len(body.replace("ε", "").split()) :]
            stack.append(table["states"][stack[-1]]["gotos"][head])


def test_the_tables_have_the_textbook_sizes_and_parse_the_language():
    sentences = reference.sentences_up_to(reference.rules_of(EXPRESSIONS), 5)
    others = {s[:at] + s[at + 1 :] for s in sentences for at in range(len(s))} - sentences
    for method, size in ("slr", 12), ("lalr", 12), ("lr", 22):
        data = shown(EXPRESSIONS, method=method)
        assert data["lr"] == {"lr0": False, "slr1": True, "lalr1": True, "lr1": True}
        assert data["lr_table"]["size"] == size
        assert all(accepts(data["lr_table"], sentence) for sentence in sentences)
        assert not any(accepts(data["lr_table"], other) for other in others)


def test_canonical_items_all_have_lookaheads():
    first = shown("S -> C C\nC -> c C | d", method="lr")["lr_table"]["states"][0]
    assert [tuple(item.values()) for item in first["items"]] == [
        ("S′ → • S", [None]),
        ("S → • C C", [None]),
        ("C → • c C", ["c", "d"]),
        ("C → • d", ["c", "d"]),
    ]


def test_operators_and_actions_are_shown_as_rules():
    table = shown('a ::= "x" "y"? "z"')["lr_table"]
    assert [p["text"] for p in table["productions"]] == [
        'a → x ⟨"y"? z⟩',
        '⟨"y"? z⟩ → y z',
        '⟨"y"? z⟩ → z',
    ]
    table = shown("%%\na : 'x' {f();} 'y' ;")["lr_table"]
    assert [p["text"] for p in table["productions"]] == ["a → x @1 y", "@1 → ε"]


def test_every_format_shows_a_conflict():
    text = "E -> E + E | a"
    assert "s3, r1" in shown(text, "text")
    assert "| s3, r1 |" in shown(text, "markdown")
    assert ["4", "s3, r1", "", "r1", ""] in csv.reader(shown(text, "csv").splitlines())


def test_a_syntax_error_allows_no_proof():
    text = shown('<s> ::= <s> "a" | ( "b"', "text")
    assert "syntax error" in text
    assert "unambiguous" not in text


def test_the_rules_that_the_verdicts_leave_out_are_named():
    assert "left out: U." in shown("S -> S a | b\nU -> U U | c", "text", start="S")
    assert "left out: S and B." in shown("S -> S a | B\nB -> B b", "text")
    assert "left out" not in shown(EXPRESSIONS, "text")


def test_a_large_table_is_printed_on_request():
    text = "S -> " + " | ".join(f"k{n} v{n}" for n in range(200))
    assert "has 402 states" in shown(text, "text")
    assert "states" not in shown(text)["lr_table"]
    assert "acc" in shown(text, "text", full=True)
