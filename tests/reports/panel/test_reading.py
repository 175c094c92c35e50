"""How the file was read, as the panel shows it."""

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.editing.setting_edits import setting_edits
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.reading import reading
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.files import read_file
from tests.support import corpus, snapshot_of

TEXT = 'Some words of prose come first.\n\ns ::= "let" name\nname ::= [a-z]+\n'


def settings_of(snapshot):
    sections = reading(PanelContext(snapshot))["sections"]
    return {each["key"]: each for section in sections for each in section["settings"]}


def test_each_setting_has_its_value_and_its_source():
    found = settings_of(snapshot_of(TEXT + "# grammar-ls: skip=space,//\n", k=2))
    shown = {key: (each["value"], each["source"]) for key, each in found.items()}
    assert shown["method"] == ("ll", "default")
    assert shown["k"] == ("2", "command")
    assert shown["tokens"] == ("name", "guess")
    assert shown["skip"] == ("space,//", "file")
    assert [each["value"] for each in found["lexer"]["choices"]] == [
        "tokens",
        "characters",
        "symbols",
    ]
    assert found["skip"]["choices"] == []


def test_what_ebnf_sets_is_no_guess():
    assert (
        settings_of(snapshot_of(TEXT + "# grammar-ls: ebnf=true\n"))["parens"]["source"] == "file"
    )


def test_tokens_and_skipped_text():
    found = reading(PanelContext(snapshot_of(TEXT)))
    assert [(each["name"], each["pattern"]) for each in found["tokens"]] == [("name", "[a-z]+")]
    assert found["skipped"] == [{"text": "Some words of prose come first.", "at": [0, 0, 0, 31]}]


def test_the_proof_of_unambiguity():
    snapshot = snapshot_of("E -> E + T | T\nT -> T * x | x\n")
    full_diagnostics(snapshot)
    assert "It is SLR(1), and so unambiguous" in reading(PanelContext(snapshot))["classes"]


def test_a_file_without_rules():
    assert "operator" in settings_of(snapshot_of(""))


@pytest.mark.parametrize(("path", "row"), corpus())
def test_a_shown_value_can_be_written_back(path, row):
    snapshot = Snapshot.of(read_file(path).text)
    for key, setting in settings_of(snapshot).items():
        if key in ("family", "comments"):  # Each would read the whole file again.
            continue
        edits = setting_edits(snapshot, key, setting["value"])
        assert setting["value"] == "auto" or f"{key}=" in apply_edits(snapshot.text, edits)
