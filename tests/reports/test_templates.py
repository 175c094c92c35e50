"""Reports on a grammar with a template, which derives nothing itself."""

import pytest

from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.diagram import diagram
from tests.support import run, snapshot_of

LARK = 'start: list{a}\nlist{x}: x | "(" list{x} ")"\na: "a"\nx: "x"\n'
KIT = '{ parserClass="P" }\ns ::= <<l t>>\nmeta l ::= !<<p>> u\nt ::= "t"\nu ::= "u"\n'


@pytest.fixture
def path(tmp_path):
    (tmp_path / "g.lark").write_text(LARK)
    return tmp_path / "g.lark"


@pytest.mark.parametrize(
    ("command", "before", "after"), [("analyze", ["--rule"], []), ("why", [], ["a"])]
)
def test_a_command_takes_a_call_but_no_template(path, command, before, after):
    refused = run(command, path, *before, "list", *after)
    assert refused.returncode == 2 and "`list` is a template" in refused.stderr
    assert run(command, path, *before, "list{a}", *after).returncode == 0


def test_a_template_is_no_start_symbol(path):
    result = run("parse", path, "--start", "list", "a")
    assert "Traceback" not in result.stderr
    snapshot = snapshot_of(LARK, family="lark", start="list")
    messages = [d.message for d in snapshot.diagnostics if d.code.name == "bad-setting"]
    assert messages == [
        "`start` names `list`, which is a template, so only its calls derive anything."
    ]


def boxes(snapshot, name):
    drawn = diagram(PanelContext(snapshot), snapshot.grammar.rules[name])
    return [(box["kind"], box["text"]) for box in drawn["boxes"]]


def test_diagrams_tell_parameters_from_rules():
    assert boxes(snapshot_of(LARK, family="lark"), "list")[0] == ("token", "x")
    assert boxes(snapshot_of(KIT), "s") == [("rule", "l(t)")]
    assert boxes(snapshot_of(KIT), "l(t)") == [("note", "!t"), ("rule", "u")]
