"""A rule with parameters is expanded wherever it is called."""

import pytest

from grammar_ls.ide.editing.rename import rename
from grammar_ls.text.edits import apply_edits
from tests.ide.test_incremental import assert_fresh
from tests.support import run, snapshot_of, verdicts

ROW = "row : '[' many(cell) ']' ;\ncell : 'x' ;\nmany(T) : (T (',' T)*)? ;\n"


@pytest.mark.parametrize(
    "text",
    [
        ROW,
        'row ::= "[" join<"x", ","> "]"\njoin<a, s> ::= (a (s a)*)?',
        "<row> ::= [ <opt(<xs>)> ]\n<xs> ::= x , x\n<opt(a)> ::= a\n<opt(a)> ::= ε",
        'row = "[" opt(two("x", "," "x")) "]"\nopt(a) = a?\ntwo(a, b) = a b*',
    ],
)
def test_calls_are_expanded(text):
    sentences = "[ ]", "[ x , x ]", "[ T ]", "[ x x ]"
    assert verdicts(text, *sentences, brackets="terminal") == [True, True, False, False]
    assert snapshot_of(text, brackets="terminal").diagnostics == []


def test_a_production_shows_the_argument(tmp_path):
    (path := tmp_path / "row.bnf").write_text(ROW)
    assert (
        "many(cell) → (cell (',' cell)*)?" in run("analyze", path, "--show", "productions").stdout
    )


def test_a_call_with_too_many_arguments():
    found = snapshot_of(ROW.replace("(cell)", "(cell, cell)")).diagnostics
    assert "`many` takes 1 argument, not 2." in [d.message for d in found]


def test_a_flag_is_no_parameter():
    assert not snapshot_of("Expr[In] ::= In | x").tree.notation.templates


def test_rename_reaches_into_calls():
    for old in ("cell", "many"):
        (edits,) = rename(snapshot_of(ROW), ROW.index(old), "other").values()
        assert apply_edits(ROW, edits) == ROW.replace(old, "other")


def test_typing_a_template_equals_reading_it_afresh():
    snapshot = snapshot_of("")
    for end in [*range(len(ROW)), *range(len(ROW), 0, -1)]:
        assert_fresh(snapshot := snapshot.edited(ROW[:end]))


def test_only_a_new_call_goes_past_the_limit_of_instances():
    calls = "".join(f"r{number} : t('{number}') ;\n" for number in range(1000))
    linked = snapshot_of(f"t(T) : T ;\n{calls}old : t('1') ;\nnew : t('x') ;\n").tree.linked
    assert [(block.rules[0].head.name, found.message) for block, found in linked.bad_calls] == [
        ("new", "Templates are called in more ways than the limit of 1,000.")
    ]
