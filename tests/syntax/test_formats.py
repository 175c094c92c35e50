from dataclasses import replace
from pathlib import Path

from grammar_ls.ide.config.settings import Config, read_setting
from grammar_ls.ide.guesses import notation_name
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.formats import FORMATS


def test_a_new_format_is_chosen_by_its_suffix_unless_a_setting_says_otherwise(monkeypatch):
    dialect = replace(FORMATS["peg"].dialect, folds_case=True)
    new = replace(FORMATS["peg"], family="new", title="New", suffixes=(".new",), dialect=dialect)
    monkeypatch.setitem(FORMATS, "new", new)

    def read(name, flags=None):
        snapshot = Snapshot.of("S = 'a' T\nt = 'b'", Config(flags=flags or {}, path=Path(name)))
        return notation_name(snapshot.tree.notation), snapshot.grammar.undefined

    assert read("g.NEW") == ("New", set())
    assert read("g.bnf") == read("g.new", read_setting("family", "bnf")) == ("BNF", {"T"})
