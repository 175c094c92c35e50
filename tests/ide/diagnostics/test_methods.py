"""`method`, `lr-conflict`, and the proof that a grammar is unambiguous."""

import pytest

from grammar_ls.analysis.ll.explain import Explainer
from grammar_ls.ide.assists.code_actions import code_actions
from grammar_ls.ide.diagnostics.explanations import full_diagnostics, is_fully_known
from grammar_ls.ide.status import status
from tests.support import applied, snapshot_of

ASSIGNMENTS = "S -> L = R | R\nL -> * R | id\nR -> L"
ONLY_LR = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c"
OPERATORS = "e : e '+' e | e '*' e | 'x' ;"
DANGLING = "s : IF s | IF s ELSE s | 'x' ;"


def yacc(rules, declarations=""):
    return f"%token IF ELSE\n{declarations}\n%%\n{rules}\n"


def warnings(text, **settings):
    found = full_diagnostics(snapshot_of(text, **settings))
    return [d for d in found if d.severity in ("warning", "error")]


def codes(text, **settings):
    return [diagnostic.code.name for diagnostic in warnings(text, **settings)]


def final_status(text, **settings):
    full_diagnostics(snapshot := snapshot_of(text, **settings))
    return status(snapshot)


@pytest.mark.parametrize(
    ("text", "failing"),
    [("E -> E + a | a", []), (ASSIGNMENTS, ["slr"]), (ONLY_LR, ["slr", "lalr"])],
)
def test_each_method_has_its_own_conflicts(text, failing):
    for method in "slr", "lalr", "lr", "any":
        assert codes(text, method=method) == ["lr-conflict"] * (method in failing)
    assert codes(text) == codes(text, method="ll") != []


def test_a_conflict_names_the_productions_an_input_and_a_method_that_has_none():
    (found,) = warnings(ASSIGNMENTS, method="slr")
    assert found.message.splitlines() == [
        "Shift/reduce conflict on `=`: an SLR(1) parser can reduce by `R → L •` "
        "or shift in `S → L • = R`.",
        "Example: `id • =`, where • marks the point at which the parser must choose.",
        "The grammar is LALR(1), so `method=lalr` has no conflict.",
    ]
    assert found.span == (len(ASSIGNMENTS) - 1, len(ASSIGNMENTS))
    assert len(found.finding.related) == 1


def test_any_keeps_ambiguities_and_mistakes():
    text = "S -> E | a b | a c | U\nE -> E + E | id\nU -> u U"
    assert codes(text, method="any") == ["ambiguous", "unproductive"]


def test_any_warns_of_an_undefined_name_unless_it_is_a_usual_token():
    text = '<call> ::= <identifier> "(" <argument list> ")"'
    (found,) = warnings(text, method="any")
    assert found.message.startswith("No rule defines `<argument list>`")
    assert codes(text) == codes(text, method="lalr") == []


def test_ll_is_asked_of_a_format_that_does_not_need_it():
    text = "grammar G;\ne : e '+' 'x' | 'x' 'y' | 'x' 'z';"
    assert codes(text) == []
    assert codes(text, method="ll") == ["left-recursion", "common-prefix"]


@pytest.mark.parametrize(
    ("rules", "declarations", "count"),
    [
        (OPERATORS, "", 1),
        (OPERATORS, "%left '+'", 1),
        (OPERATORS, "%left '+'\n%left '*'", 0),
        (OPERATORS, "%precedence '+'\n%left '*'", 1),
        (OPERATORS, "%expect 4", 0),
        (OPERATORS, "%expect 3", 2),
        (OPERATORS, "/* %expect 4 */", 1),
        ("e : 'x' ;", "%expect 1", 1),
        (DANGLING, "", 1),
        (DANGLING, "%nonassoc IF\n%nonassoc ELSE", 0),
        (DANGLING.replace("s |", "s %prec LOW |", 1), "%nonassoc LOW\n%nonassoc ELSE", 0),
        (DANGLING.replace("s |", "s %expect 1 |", 1), "", 0),
        (DANGLING.replace("'x'", "e ';'") + "\n" + OPERATORS, "", 2),
        ("s : 'a' {f();} 'b' 'c' | 'a' 'b' 'd' ;", "", 1),
        ("s : 'a' 'b' 'c' {f();} | 'a' 'b' 'd' ;", "", 0),
        ("s : a | b ;\na : 'x' ;\nb : 'x' ;", "%expect-rr 1", 0),
    ],
)
def test_declarations_are_applied_and_each_cause_is_reported_once(rules, declarations, count):
    assert codes(yacc(rules, declarations), method="lalr") == ["lr-conflict"] * count


def test_an_edit_of_the_declarations_alone_is_noticed():
    snapshot = snapshot_of(yacc(OPERATORS, "%left '+'"), method="lalr")
    assert "lr-conflict" in [d.code.name for d in full_diagnostics(snapshot)]
    edited = snapshot.edited(yacc(OPERATORS, "%left '+' '*'"))
    assert not is_fully_known(edited)
    assert "lr-conflict" not in [d.code.name for d in full_diagnostics(edited)]


def test_a_duplicate_is_reported_once():
    assert codes("S -> a | a", method="lalr") == ["duplicate-alternative"]


def test_a_conflict_within_one_alternative_is_not_its_own_rival():
    (found,) = warnings('s ::= "a"? "a"? "b"', method="lalr")
    assert 'can reduce by `s → "a"? "a"? "b" •` in more than one way.' in found.message
    assert not found.finding.related


def test_trees_that_look_alike_are_told_apart():
    (found,) = warnings("n = 1*DIGIT / 1*HEXDIG", method="lalr", family="abnf")
    one, other = found.message.splitlines()[-2:]
    assert {one.split(" with ")[1], other.split(" with ")[1]} == {"`1*DIGIT`", "`1*HEXDIG`"}


def test_an_operator_is_shown_within_its_alternative():
    (found,) = warnings('s ::= "if" s ("else" s)? | "x"', method="lalr")
    assert 'shift in `s → "if" s ( • "else" s)?`' in found.message
    assert found.finding.example == {"prefix": ["if", "if", "x"], "lookahead": ["else"]}


@pytest.mark.parametrize(
    ("text", "family", "method"),
    [
        (yacc("e : e '+' 'x' | 'x' ;"), "yacc", "lalr"),
        (yacc("e : e '+' 'x' | 'x' ;", "%define lr.type ielr"), "yacc", "lr"),
        ("id : 'a' ;\nE : E \"+\" id | id ;", "gocc", "lr"),
        ('Add. E ::= E "+" Integer ;\nOne. E ::= Integer ;', "lbnf", "lalr"),
    ],
)
def test_the_format_of_an_lr_tool_gets_a_note_that_sets_the_method(text, family, method):
    snapshot = snapshot_of(text, family=family)
    (note,) = (d for d in snapshot.diagnostics if d.code.name == "method")
    action = next(a for a in code_actions(snapshot, note.span) if a.diagnostic == note)
    fixed = snapshot.edited(applied(snapshot, action.edits))
    assert fixed.method == method
    assert {d.severity for d in full_diagnostics(fixed)} == {"hint"}


def test_the_proof_is_given_and_saves_the_search(monkeypatch):
    monkeypatch.delattr(Explainer, "ambiguity")
    (found,) = warnings(ASSIGNMENTS)
    assert found.message.endswith("This is no ambiguity: the grammar is LALR(1).")
    assert final_status(ASSIGNMENTS).summary.endswith("It is LALR(1), and so unambiguous.")


def test_the_proof_does_not_cover_unreachable_rules():
    text = "# grammar-ls: start=S\nS -> S a | a\nU -> U U | u"
    assert "ambiguous" in codes(text)


def test_no_table_is_built_for_the_fast_diagnostics():
    snapshot = snapshot_of(ONLY_LR, method="lalr")
    assert "lr-conflict" not in [d.code.name for d in snapshot.diagnostics]
    assert status(snapshot).verdict == "LALR(1)?"
    assert not snapshot.results.lr


@pytest.mark.parametrize(
    ("text", "method", "verdict", "tone"),
    [
        (ASSIGNMENTS, "lalr", "LALR(1)", "good"),
        (ASSIGNMENTS, "slr", "1 SLR(1) conflict", "warning"),
        (yacc(OPERATORS, "%left '+' '*'"), "lalr", "LALR(1) with precedence", "good"),
        (yacc(DANGLING, "%expect 1"), "lalr", "LALR(1) with known conflicts", "neutral"),
        (ASSIGNMENTS, "any", "Unambiguous", "good"),
        ("E -> E + E | a", "any", "1 ambiguity", "warning"),
        ("S -> a | a", "any", "1 ambiguity", "warning"),
        ("S -> a | a", "lalr", "Not LALR(1)", "warning"),
        ("S -> a S a | b S b | ε", "any", "No ambiguity found", "neutral"),
    ],
)
def test_the_status_fits_the_method(text, method, verdict, tone):
    assert final_status(text, method=method)[:2] == (verdict, tone)
