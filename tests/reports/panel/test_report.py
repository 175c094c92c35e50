"""`grammar-ls report`. `editors/vscode/test/report.test.ts` tests the page in a browser."""

import json
import re

from grammar_ls.reports.panel import report as module
from grammar_ls.reports.panel.report import report
from tests.support import run, snapshot_of


def data_of(page):
    return json.loads(re.search(r'id="report">(.*?)</script>', page)[1])


def test_it_writes_one_page_with_traces(tmp_path):
    (tmp_path / "g.bnf").write_text("E -> E - E | id\n")
    inputs = ["--input", "id - id", "--input", "- id"]
    result = run("report", tmp_path / "g.bnf", "-o", tmp_path / "g.html", *inputs)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    page = (tmp_path / "g.html").read_text(encoding="utf-8")
    data = data_of(page)
    assert [trace["accepted"] for trace in data["traces"]] == [True, False]
    assert data["parts"]["conflicts"]["rules"][0]["conflicts"][0]["ambiguity"]
    assert str(tmp_path) not in page
    assert not re.search(r"\b(src|href)=|^import ", page, re.MULTILINE)
    assert run("report", tmp_path / "g.bnf", "-o", "-", *inputs).stdout == page


def test_what_it_refuses(tmp_path):
    grammar = tmp_path / "g.bnf"
    grammar.write_text("S -> a\n")
    for output, cause in [(grammar, "would replace"), (tmp_path / "no/g.html", "cannot write")]:
        result = run("report", grammar, "-o", output)
        assert result.returncode == 2
        assert cause in result.stderr
    assert grammar.read_text() == "S -> a\n"


def test_markup_stays_text():
    text = 'S ::= "</script><img>" | "<!--"'
    page = report(snapshot_of(text), "</title><img>", ["<img>"])
    assert "<img" not in page
    assert data_of(page)["source"] == text


def test_the_source_has_colours_and_the_fixes_have_previews():
    data = data_of(report(snapshot_of('<s> ::= "𝒂" <s> | "𝒂" # c'), "g.bnf"))
    assert data["colours"][0][:4] == [
        [0, 3, "head", "s"],
        [4, 7, "operator", None],
        [8, 12, "literal", None],
        [13, 16, "rule", "s"],
    ]
    fix, preview = data["previews"][0]
    assert (fix["rule"], preview["title"]) == ("s", "Left factor <s>")


def test_a_cut_report_says_so(monkeypatch):
    monkeypatch.setattr(module, "MAX_RULES", 2)
    data = data_of(report(snapshot_of("A -> B\nB -> C\nC -> c\n"), "g.bnf"))
    assert [rule["name"] for rule in data["parts"]["sets"]["rules"]] == ["A", "B"]
    assert data["outline"]["notes"] == ["This report holds only the first 2 of 3 rules."]
