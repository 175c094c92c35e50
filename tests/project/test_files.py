"""An open buffer stands in for the saved file."""

import random

from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.files import NO_PATH, Files
from grammar_ls.text.lines import Lines
from tests.formats.test_imports import SPLIT, accepted, opened


class Buffer:
    def __init__(self, files, path, text):
        self.lines = Lines.of(text)
        files.open(self, path)


def test_a_path_has_one_id(tmp_path, monkeypatch):
    files = Files()
    monkeypatch.chdir(tmp_path)
    file = files.id_of(tmp_path / "a.g4")
    assert files.id_of(tmp_path.relative_to(tmp_path) / "b/../a.g4") == file
    assert files.path_of(file) == tmp_path / "a.g4"
    assert len({file, files.id_of(tmp_path / "b.g4"), NO_PATH}) == 3


def test_an_import_reads_the_buffer_until_it_is_closed(tmp_path):
    snapshot = opened(tmp_path, SPLIT)
    buffer = Buffer(snapshot.files, tmp_path / "M.g4", SPLIT["M.g4"])
    assert snapshot.edited(snapshot.text).sets is snapshot.sets
    buffer.lines = Lines.of(SPLIT["M.g4"].replace("a-z", "0-9"))
    assert accepted(snapshot.edited(snapshot.text), "a-", "1-") == ["1-"]
    snapshot.files.close(buffer)
    assert accepted(snapshot.edited(snapshot.text), "a-", "1-") == ["a-"]


def test_a_buffer_needs_no_saved_file_but_must_be_in_the_project(tmp_path):
    files = {"project/g.lark": "%import a.x\nstart: x", "project/grammar-ls.toml": ""}
    snapshot = opened(tmp_path, files)
    Buffer(snapshot.files, tmp_path / "a.lark", 'x: "far"')
    assert "not found" in snapshot.edited(snapshot.text).diagnostics[0].message
    Buffer(snapshot.files, tmp_path / "project/a.lark", 'x: "near"')
    assert accepted(snapshot.edited(snapshot.text), "far", "near") == ["near"]


def test_a_link_leads_to_the_buffer_of_its_target(tmp_path):
    snapshot = opened(tmp_path, {"g.lark": "%import a.x\nstart: x", "b.lark": 'x: "old"'})
    (tmp_path / "a.lark").symlink_to("b.lark")
    Buffer(snapshot.files, tmp_path / "b.lark", 'x: "new"')
    assert accepted(snapshot.edited(snapshot.text), "old", "new") == ["new"]


def test_edits_to_an_import_give_the_results_of_a_fresh_run(tmp_path):
    rng = random.Random(0)
    rules = [
        "a : A b | B ;",
        "b : A | AB ;",
        "b : b B | ;",
        "A : 'a' ;",
        "AB : [ab] ;",
        "B : 'b' ;",
    ]
    snapshot = opened(tmp_path, {"G.g4": "grammar G;\nimport H;\ns : a b A EOF | b ;"})
    buffer = Buffer(snapshot.files, tmp_path / "H.g4", "")
    for _ in range(60):
        chosen = rng.sample(rules, rng.randint(4, 6))
        buffer.lines = Lines.of("\n".join(["grammar H;", *chosen, ""]))
        snapshot = snapshot.edited(snapshot.text)
        (tmp_path / "H.g4").write_text(buffer.lines.text)
        fresh = Snapshot.of(snapshot.text, Config(path=tmp_path / "G.g4"))
        assert results(snapshot) == results(fresh)


def results(snapshot):
    messages = [(found.span, found.message) for found in snapshot.diagnostics]
    return messages, accepted(snapshot, "a", "b", "aaaa", "baa", "bba", "ba", "aa")
