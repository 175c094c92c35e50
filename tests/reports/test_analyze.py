import csv
import io
import json
import re

import pytest

from grammar_ls.ide import lookahead_sets
from grammar_ls.ide.productions import Productions
from grammar_ls.refusal import Refusal
from grammar_ls.reports.analyze import overview
from grammar_ls.reports.analyze.formats import render_analysis
from grammar_ls.reports.analyze.overview import Overview, Request
from grammar_ls.reports.parse.formats import trace_as_data
from grammar_ls.reports.parse.trace import trace
from tests.reports.support import EXPRESSION, LIST, NOT_STRONG, analysis, analysis_data
from tests.support import TEXTBOOK, run, snapshot_of


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_textbook(case):
    data = analysis_data(case["text"], max_k=4, k=case.get("k_sets", {}).get("k"))
    for key in case.keys() - {"name", "text", "parses"}:
        assert json.dumps(data[key]) == json.dumps(case[key]), key
    for expected in case.get("parses", ()):
        result = trace_as_data(trace(snapshot_of(case["text"]), expected["input"]))
        assert result["productions"] == expected["productions"]
        assert result["accepted"] == (expected["productions"] is not None)
        assert result["k"] == expected["k"]


def test_productions_are_numbered_in_source_order_over_repeated_heads():
    text = 'a ::= "x" b*\nb ::= "y" | ( "p" /* note */ | "q" )\na ::= "z"+ |\n'
    found = Overview(snapshot_of(text), Request()).numbered
    assert [(p.label, p.text, text[slice(*p.span)]) for p in found] == [
        ("1", 'a → "x" b*', '"x" b*'),
        ("1a", "b* → b (repeat)", "b"),
        ("1b", "b* → ε (stop)", "b*"),
        ("2", 'b → "y"', '"y"'),
        ("3", 'b → ( "p" | "q" )', '( "p" /* note */ | "q" )'),
        ("3a", '( "p" | "q" ) → "p"', '"p"'),
        ("3b", '( "p" | "q" ) → "q"', '"q"'),
        ("4", 'a → "z"+', '"z"+'),
        ("4a", 'rest of "z"+ → "z" (repeat)', '"z"'),
        ("4b", 'rest of "z"+ → ε (stop)', '"z"+'),
        ("5", "a → ε", ""),
    ]


def test_the_decisions_of_a_counted_repetition_are_told_apart():
    labels = [d.label for d in Overview(snapshot_of('s = 1*3"a"\n'), Request()).decisions]
    assert labels == ["s", '1*3"a" after 1', '1*3"a" after 2']


def test_cells_show_overlapping_classes_as_conflicts():
    snapshot = snapshot_of('s ::= [a-z] "1" | "e" "2" | [x-z0-9] | "+"\n')
    row = Productions(snapshot).row(snapshot.grammar.rules["s"])
    assert {cell.label: [p.number for p in cell.productions] for cell in row} == {
        "+": [4],
        "[a-z]": [1, 2, 3],
        "[x-z0-9]": [1, 3],
        "e": [1, 2],
    }


def test_the_table_marks_conflicts():
    assert analysis("S -> A a\nA -> a | b | ε\n", show=["table"]).splitlines()[-4:] == [
        "Rule  a     b  $",
        "----  ----  -  -",
        "S     1     1",
        "A     2,4!  3",
    ]


@pytest.mark.parametrize(
    ("text", "k", "verdict"),
    [
        (EXPRESSION, 1, "The grammar is LL(1)."),
        (EXPRESSION, 2, "The grammar is LL(2), and strong LL(2)."),
        (NOT_STRONG, 1, "not LL(1): 1 decision has a conflict. The least k for LL(k) is 2."),
        (NOT_STRONG, 2, "The grammar is LL(2), but not strong LL(2)"),
        ("S -> S a | b\n", 2, "not LL(2), nor strong LL(2): 1 decision has a conflict. Left-rec"),
        ('s ::= e* "z"\ne ::= "e"?\n', 1, "Repeats something that can be empty: e* in s."),
    ],
)
def test_verdicts(text, k, verdict):
    assert verdict in " ".join(analysis(text, k=k, show=["verdict"]).split())


def test_k_comes_from_the_settings():
    data = analysis_data("# grammar-ls: k=2\n" + NOT_STRONG)
    assert (data["k"], data["ll1"], data["llk"], data["strong_llk"]) == (2, False, True, False)
    assert data["k_sets"]["follow"]["A"] == [["a", "a"], ["b", "a"]]


def test_local_tables_and_the_parse_table_built_from_them():
    text = analysis(NOT_STRONG, "csv", k=2, show=["local-tables", "table"])
    rows = list(csv.reader(io.StringIO(text)))
    assert ["T0 = T(S, { $ })", "1", "a T1 a a", "{ a a, a b }"] in rows
    assert ["T2 = T(A, { b a })", "3", "b", "{ b b }"] in rows
    assert ["A", "4", "", "3,4!", "3"] in rows  # The strong table.
    assert rows[-4:] == [
        ["Table", "a a", "a b", "b a", "b b"],
        ["T0 (S)", "1", "1", "", "2"],
        ["T1 (A)", "4", "", "3", ""],
        ["T2 (A)", "", "", "4", "3"],
    ]


def test_parts_of_classes_are_named_by_their_characters():
    first = analysis_data('s ::= [a-z] [0-9]+ | "e"\n', k=2)["k_sets"]["first"]["s"]
    assert first == [["[a-df-z]", "[0-9]"], ["e"], ["e", "[0-9]"]]


def test_steps_show_each_round():
    text = "S -> A b\nA -> a | ε\n"
    assert re.search(r"S +\{ \} +\{ \} +\{ a, b \} +\{ a, b \}\n", analysis(text, steps=True))
    steps = analysis_data(text, steps=True)["steps"]
    assert [found["S"] for found in steps["first"]] == [[], [], ["a", "b"], ["a", "b"]]
    assert [found["A"] for found in steps["follow"]] == [[], ["b"], ["b"]]


def test_many_rounds_are_listed_by_what_they_add():
    chain = "".join(f"r{n} ::= r{n + 1}\n" for n in range(20))
    assert re.search(r"Round 20 +r0 +\{ r20 \}", analysis(chain, show=["steps"]))


def test_automaton():
    lines = analysis("S -> a S | ε\n", show=["automaton"]).splitlines()
    assert [line.split(None, 2)[2] for line in lines[-5:]] == [
        *("ε, ε → S $", "ε, S → a S", "ε, S → ε", "a, a → ε", "ε, $ → ε")
    ]


def test_json_of_every_section_names_operators_by_their_text():
    data = analysis_data(LIST, show=["all"], rules=["item"])
    assert list(data["nonterminals"]) == ["item"]
    assert data["predict"]["2b"] == [[")"], [","]]
    assert data["table"][1] == {
        "rule": "item",
        "operator": 'rest of "x"+',
        "cells": [
            {"token": ")", "productions": ["2b"]},
            {"token": ",", "productions": ["2b"]},
            {"token": "x", "productions": ["2a"]},
        ],
    }
    assert ["x", 'rest of "x"+'] in [move["push"] for move in data["automaton"]]


def test_the_reading_names_guesses_and_skipped_prose():
    text = 'The grammar of lists\n\n<s> ::= "a" <s> | "b"\n'
    assert analysis_data(text)["reading"]["skipped_lines"] == [[1, 1]]
    shown = analysis(text, show=["reading"])
    assert "Skipped as prose: line 1." in shown and "operator=::=" in shown


def test_a_spent_budget_gives_unknown(monkeypatch):
    monkeypatch.setattr(lookahead_sets, "TABLE_STEPS", 1)
    monkeypatch.setattr(overview, "ROUND_STEPS", 1)
    data = analysis_data(NOT_STRONG, k=2, show=["all"])
    assert data["k_sets"]["first"] == {"S": "unknown", "A": "unknown"}
    assert data["local_tables"] == data["steps"]["first"] == data["predict"]["1"] == "unknown"
    assert analysis(NOT_STRONG, k=2, show=["all"]).count("ran out of budget") == 7


HOSTILE = 's ::= "=" | "+x" | "-" | "@" | "|" | "\\\\|" | "`" | "<b>" | "\x1b[2J" | "*a*"\n'


def test_csv_cells_stay_text():
    for k in (1, 2):
        rows = csv.reader(io.StringIO(analysis(HOSTILE, "csv", k=k, show=["all"])))
        assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    header = next(csv.reader(io.StringIO(analysis(HOSTILE, "csv", show=["table"]))))
    assert {"'=", "'+x", "'-", "'@"} < set(header)


def test_markdown_cells_stay_text():
    from markdown_it import MarkdownIt

    tokens = MarkdownIt().enable("table").parse(analysis(HOSTILE, "markdown", show=["table"]))
    cells = [tokens[i + 1].children for i, token in enumerate(tokens) if token.type == "th_open"]
    assert {part.type for cell in cells for part in cell} == {"text", "code_inline"}
    texts = {"".join(part.content for part in cell) for cell in cells}
    assert {"|", "\\|", "`", "<b>", "*a*"} < texts


@pytest.mark.parametrize("output", ["text", "json", "markdown", "csv"])
def test_control_characters_never_reach_the_output(output):
    assert "\x1b" not in analysis(HOSTILE, output, show=["all"])


def test_a_wide_grammar_is_listed_within_the_width():
    text = "s ::= t t | u\nt ::= u | ε\nu ::= " + " | ".join(f"keyword{n}" for n in range(300))
    shown = analysis(text, show=["all"])
    assert max(map(len, shown.splitlines())) <= 132
    assert "… 270 more" in shown
    assert "more }" not in analysis(text, full=True)


def test_a_table_too_wide_for_a_grid_is_listed_by_rule():
    text = "s ::= z | z z | t\nt ::= " + " | ".join(f"keyword{n}" for n in range(20))
    lines = analysis(text, show=["table"]).splitlines()
    assert lines[4:6] == ["Rule  Entry  Lookahead", "----  -----  " + "-" * 87]
    assert lines[6] == "s     1,2!   { z }"


def test_edits_leave_no_trace_in_the_output():
    edited = snapshot_of('z ::= "q" item? [a-z]*\n' + LIST).edited(LIST)
    for output in ("text", "json"):
        request = Request(k=2, show=["all"])
        assert render_analysis(edited, request, output) == analysis(LIST, output, k=2, show=["all"])


def test_bad_requests_are_refused():
    with pytest.raises(Refusal, match="no section `tabel`"):
        analysis(LIST, show=["sets,tabel"])
    with pytest.raises(Refusal, match=r"no rule `lists`\. Did you mean `list`\?"):
        analysis(LIST, rules=["lists"])
    with pytest.raises(Refusal, match="no rules"):
        analysis("")


def test_a_grammar_with_only_tokens_has_an_empty_table_of_sets():
    done = run("analyze", "-", stdin="lexer grammar A;\nA : 'a';\n")
    assert done.returncode == 0 and "FIRST and FOLLOW" in done.stdout


def test_the_verdict_says_where_a_preference_comes_from():
    text, request = "S -> i S T | a\nT -> e S | ε\n", Request(show=["verdict"])
    assert "As its settings say" in render_analysis(snapshot_of(text, prefer="first"), request)
    commented = snapshot_of("# grammar-ls: prefer=first\n\n" + text)
    assert "As its comments say" in render_analysis(commented, request)
