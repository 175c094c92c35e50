"""Split ANTLR grammars, Lark's `%import`, and the `include` setting."""

import json

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.editing.references import definitions
from grammar_ls.ide.hover import hover
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from tests.formats.support import marks, renamed
from tests.support import run

SPLIT = {
    "P.g4": "parser grammar P;\noptions { tokenVocab = L; }\nimport Q;\ns : item+ EOF ;\nn : '-' ;",
    "Q.g4": "parser grammar Q;\nitem : WORD n | WORD WORD ;\nn : '+' ;",
    "L.g4": "lexer grammar L;\nimport M;\noptions { caseInsensitive = true; }\n"
    "// A word.\nWORD : LETTER+ ;\nPLUS : '+' ;\nMINUS : '-' ;",
    "M.g4": "lexer grammar M;\nfragment LETTER : [a-z] ;\nWS : ' ' -> skip ;",
}


def opened(folder, files):
    """The snapshot of the first file."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    first = next(iter(files))
    return Snapshot.of(files[first], Config(path=folder / first))


def accepted(snapshot, *texts):
    return [text for text in texts if Parsers(snapshot).parse(text).accepted]


def test_a_split_grammar(tmp_path):
    snapshot = opened(tmp_path, SPLIT)
    assert not marks(snapshot, hints=True)  # The prefix in `item` is for the other file to report.
    assert accepted(snapshot, "Ab - c d", "a +") == ["Ab - c d"]


def test_imported_rules_are_shown_but_never_changed(tmp_path):
    snapshot = opened(tmp_path, {"Q.g4": SPLIT["P.g4"].replace("import Q;", "item : WORD ;")})
    snapshot = opened(tmp_path, {"R.g4": snapshot.text, **SPLIT})
    at = snapshot.text.index("WORD")
    ((file, _, span),) = definitions(snapshot, at)
    assert (snapshot.files.name_of(file), span.start) == ("L.g4", SPLIT["L.g4"].index("WORD"))
    assert "A word." in str(hover(snapshot, at)) and "L.g4" in str(hover(snapshot, at))
    assert definitions(snapshot, snapshot.text.index("L;"))[0].file == file
    snapshot = opened(tmp_path, SPLIT)
    for use in ("item+", "n :"):
        with pytest.raises(Refusal, match="imported grammar"):
            renamed(snapshot, use, "other")
    assert make_ll1(snapshot).after.text == snapshot.text


def test_the_next_version_sees_a_changed_import(tmp_path):
    snapshot = opened(tmp_path, SPLIT)
    assert snapshot.edited(snapshot.text + "\n").sets is snapshot.sets
    (tmp_path / "M.g4").write_text(SPLIT["M.g4"].replace("a-z", "0-9_"))
    assert accepted(snapshot.edited(snapshot.text), "a-", "1-") == ["1-"]


def test_lark_takes_only_what_is_named(tmp_path):
    files = {
        "g.lark": '%import .lib.sum.total -> sum\nstart: sum | term\nterm: "t"',
        "lib/sum.lark": '%import common.INT\n%ignore " "\ntotal: term ("+" term)*\nterm: INT',
    }
    snapshot = opened(tmp_path, files)
    assert not marks(snapshot) and accepted(snapshot, "1+2", "t", "1+t", "1 +2") == ["1+2", "t"]
    data = json.loads(run("analyze", tmp_path / "g.lark", "--format", "json").stdout)
    assert list(data["nonterminals"]) == ["start", "term"] and "sum" in data["supporting_rules"]


@pytest.mark.parametrize(
    ("files", "says"),
    [
        ({}, "`B.g4` is not found"),
        ({"B.g4": "import C;"}, "In `B.g4`: `C.g4` is not found"),
        ({"B.g4": "import A;"}, "`A.g4` imports `B.g4` imports `A.g4`"),
        ({"B.g4": "grammar B;\nb : ( ;"}, "`B.g4` has a syntax error in line 2"),
    ],
)
def test_a_bad_import_is_the_only_finding(tmp_path, files, says):
    snapshot = opened(tmp_path, {"A.g4": "grammar A;\nimport B;\na : b C ;", **files})
    assert marks(snapshot) == [("bad-import", "B")] and says in snapshot.diagnostics[0].message


def test_nothing_outside_the_project_is_read(tmp_path):
    (tmp_path / "far.lark").write_text('x: "x"')
    files = {"project/g.lark": "%import far.x\nstart: x", "project/grammar-ls.toml": ""}
    assert "not found" in opened(tmp_path, files).diagnostics[0].message
    (tmp_path / "project/far.lark").symlink_to(tmp_path / "far.lark")
    assert "outside the project" in opened(tmp_path, files).diagnostics[0].message


@pytest.mark.parametrize(
    ("include", "checked"),
    [
        ("[]", {"a.bnf"}),
        ('["*.g4"]', {"a.bnf", "B.g4", "deep/er/C.g4"}),
        ('["deep/**/*.g4", "deep/*.lark"]', {"a.bnf", "deep/er/C.g4", "deep/d.lark"}),
    ],
)
def test_include(tmp_path, include, checked):
    files = {"a.bnf": "<a> ::= <b>", "B.g4": "a : b ;", "deep/er/C.g4": "a : b ;"}
    opened(tmp_path, {**files, "deep/d.lark": "a: b", "grammar-ls.toml": f"include = {include}"})
    found = json.loads(run("check", ".", "--format", "json", cwd=tmp_path).stdout)
    assert {entry["path"].replace("\\", "/") for entry in found} == checked
