"""The data of the panel."""

import json
from itertools import combinations

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.parts import PARTS, outline, page, reasons
from grammar_ls.reports.panel.trace import traced
from grammar_ls.text.files import read_file
from tests.support import TEXTBOOK, corpus, snapshot_of

DANGLING_ELSE = "S -> if S T | x\nT -> else S | ε\n"


def picture_of(text, **settings):
    return PanelContext(snapshot_of(text, **settings))


def entry(picture, part, name):
    return page(picture, part, [name])["rules"][0]


def text_at(picture, at):
    lines = picture.snapshot.lines
    return lines.text[lines.offset(*at[:2], "utf-16") : lines.offset(*at[2:], "utf-16")]


def cells(picture, name):
    found = page(picture, "table", [name])
    return [
        {
            token: [row["productions"][index]["label"] for index in choice["productions"]]
            for choice in row["choices"]
            for token in found["tokens"][choice["tokens"]]["members"]
        }
        for row in found["rules"][0]["rows"]
    ]


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_sets_and_their_reasons(case):
    picture = picture_of(case["text"])
    found = page(picture, "sets", outline(picture)["index"]["rules"])
    assert {rule["name"] for rule in found["rules"]} == set(case["nonterminals"])
    for rule in found["rules"]:
        expected = case["nonterminals"][rule["name"]]
        for key, empty in (("first", ["ε"] * expected["nullable"]), ("follow", [])):
            members = found["tokens"][rule[key]]["members"]
            assert members == [{None: "$", "$": '"$"'}.get(t, t) for t in expected[key]] + empty
            for member in members:
                assert reasons(picture, rule["name"], key.upper(), member)["links"]


def test_sets_of_strings_when_k_is_set():
    found = page(picture_of("S -> A b\nA -> a a | ε\n", k=2), "sets", ["A"])
    shown = {name: found["tokens"][at]["members"] for name, at in found["rules"][0]["deeper"]}
    assert shown == {"FIRST_2": ["ε", "a a"], "FOLLOW_2": ["b $"]}


def test_no_reason_is_given_for_what_is_not_a_member():
    with pytest.raises(Refusal, match="not in FOLLOW"):
        reasons(picture_of(DANGLING_ELSE), "S", "FOLLOW", "x")


def test_the_index_is_sent_again_only_when_it_changes():
    snapshot = snapshot_of("S -> a T\nT -> b\n")
    digest = outline(PanelContext(snapshot))["index"]["digest"]
    assert outline(PanelContext(snapshot.edited("S -> a T c\nT -> b\n")), digest)["index"] is None
    changed = outline(PanelContext(snapshot.edited("S -> a T\nT -> b | b c\n")), digest)
    assert changed["index"]["conflicted"] == ["T"]


def test_a_page_passes_over_a_rule_that_is_gone():
    for part in PARTS:
        found = page(picture_of(DANGLING_ELSE), part, ["gone", "T"])
        assert [rule["name"] for rule in found["rules"]] == ["T"]


def test_tables():
    assert cells(picture_of(DANGLING_ELSE), "T") == [{"else": ["3", "4"], "$": ["4"]}]
    assert cells(picture_of('S ::= "a"* "b"'), "S") == [
        {"a": ["1"], "b": ["1"]},
        {"a": ["1a"], "b": ["1b"]},
    ]
    # Not strong LL(2): one row for A would show a conflict on `b a`.
    picture = picture_of("S -> a A a a | b A b a\nA -> b | ε\n", k=2)
    assert cells(picture, "A") == [{"b a": ["3"], "a a": ["4"]}, {"b b": ["3"], "b a": ["4"]}]
    assert outline(picture)["index"]["columns"] == ["a a", "a b", "b a", "b b"]


def test_a_table_that_is_too_large_for_k_says_so():
    tokens = " | ".join(f"t{i}" for i in range(60))
    index = outline(picture_of(f"S -> T T T T T T | t0\nT -> {tokens}\n", k=6))["index"]
    assert index["tableNote"].startswith("The LL(6) table is too large")
    assert index["columns"] is None


def test_an_ambiguity_shows_once_the_search_has_run():
    picture = picture_of(DANGLING_ELSE)
    assert outline(picture)["searching"]
    [before] = entry(picture, "conflicts", "T")["conflicts"]
    assert (before["code"], before["ambiguity"]) == ("ll-conflict", None)

    full_diagnostics(picture.snapshot)
    assert not outline(picture)["searching"]
    [after] = entry(picture, "conflicts", "T")["conflicts"]
    one, other = after["ambiguity"]["trees"]
    for tree in (one, other):
        tokens = [node["label"] for node in tree if node["kind"] == "token"]
        assert tokens == ["if", "if", "x", "else", "x"]
        assert any(node.get("differs") for node in tree)
    assert [node["parent"] for node in one] != [node["parent"] for node in other]


def test_an_ambiguity_shares_the_card_of_its_cause():
    picture = picture_of("E -> E + E | id")
    full_diagnostics(picture.snapshot)
    [card] = entry(picture, "conflicts", "E")["conflicts"]
    assert card["code"] == "left-recursion"
    assert len(card["ambiguity"]["trees"]) == 2


def test_diagram_boxes_point_at_text():
    picture = picture_of('<s> ::= "𝒂" <t>{2,3} | empty\n<t> ::= [a-z]+\n<s> ::= "a b"\n')
    boxes = entry(picture, "diagrams", "s")["boxes"]
    assert [(box["kind"], box["text"]) for box in boxes] == [
        ("token", "𝒂"),
        ("rule", "t"),
        ("note", "2 to 3 times"),
        ("token", '"a b"'),
    ]
    assert [text_at(picture, box["at"]) for box in boxes if "at" in box] == ['"𝒂"', "<t>", '"a b"']
    assert boxes[1]["at"][0] == 1


def test_trace():
    found = traced(picture_of("S -> a S | ε"), "a")
    assert [step["stack"] for step in found["steps"]] == [("S",), ("a", "S"), ("S",), ()]
    nodes = [(node["label"], node["parent"], node["step"]) for node in found["nodes"]]
    assert nodes == [("S", -1, 0), ("a", 0, 1), ("S", 0, 2), ("ε", 2, 2)]
    long = traced(picture_of("S -> a S | ε"), "a " * 4000)
    assert long["accepted"]
    assert "Only the first 3,000 steps" in long["notes"][0]
    assert len(long["tree"]["nodes"]) == 8001


def test_a_trace_places_its_tokens_and_its_error():
    context = picture_of('s ::= "𝒂" name ";"\nname ::= [a-z]+\n')
    found = traced(context, "𝒂 x\r\n\r\n")
    assert (found["ranges"], found["kinds"]) == ([[0, 0, 0, 2], [0, 3, 0, 4]], ["𝒂", "name"])
    assert found["error"] == [0, 4, 0, 4]
    assert traced(context, "𝒂 x\r\n y")["error"] == [1, 1, 1, 2]
    with pytest.raises(Refusal, match="no parser rule"):
        traced(context, "x", "name")


def test_a_trace_has_both_trees_of_the_part_that_is_ambiguous():
    found = traced(picture_of("S -> x = E\nE -> E + E | a\n"), "x = a + a + a")["ambiguity"]
    assert (found["at"], found["position"]) == ([0, 4, 0, 13], 2)
    one, other = ([node["parent"] for node in tree] for tree in found["trees"])
    assert one != other


def test_the_users_of_a_rule():
    context = picture_of("S -> B A\nB -> A b\nA -> a A | ε\n")
    assert [user["name"] for user in entry(context, "diagrams", "A")["usedBy"]] == ["S", "B"]


@pytest.mark.parametrize(
    "text",
    [
        "S ::= " + " | ".join(f'"t{i}"' for i in range(5000)),
        "S ::= " + " ".join(f'"t{i}"?' for i in range(1000)),
        "S ::= " + '( "a" ' * 95 + ")* " * 95,
    ],
    ids=["alternatives", "sequence", "nesting"],
)
def test_a_huge_rule_makes_a_page_of_bounded_size(text):
    picture = picture_of(text)
    for part in PARTS:
        assert len(json.dumps(page(picture, part, ["S"]))) < 800_000
    assert entry(picture, "diagrams", "S")["boxes"][-1]["kind"] == "note"


def check_layout(text):
    picture = picture_of(text)
    for diagram in page(picture, "diagrams", outline(picture)["index"]["rules"])["rules"]:
        for box in diagram["boxes"]:
            assert 0 <= box["x"] <= diagram["width"] - box["width"], diagram["name"]
            assert 11 <= box["y"] <= diagram["height"] - 11, diagram["name"]
        for a, b in combinations(diagram["boxes"], 2):
            beside = a["x"] + a["width"] <= b["x"] or b["x"] + b["width"] <= a["x"]
            assert beside or abs(a["y"] - b["y"]) >= 22, diagram["name"]


def test_wrapped_sequences_stay_apart_and_inside_their_diagram():
    long = '"a long word" ' * 9
    check_layout(f'S ::= "a" | {long}\nT ::= ( {long} )? | ( "a" | {long} )* | "b"\n')


@pytest.mark.parametrize(("path", "row"), corpus())
def test_layout_of_real_grammars(path, row):
    check_layout(read_file(path).text)
