"""Other people's grammars, from the folder that GRAMMAR_LS_CORPUS names."""

import pytest

from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.files import read_file
from tests.ide.test_incremental import assert_lossless
from tests.support import corpus

# The slips that the files really have.
TRUE_ERRORS = {"Adamkleo__crog__grammar.bnf": 3, "RiscadoA__p4c__grammar.bnf": 1}


@pytest.mark.parametrize(("path", "row"), corpus())
def test_reading(path, row):
    snapshot = Snapshot.of(read_file(path).text)
    assert_lossless(snapshot)
    written = {rule.head.name for _, rule in snapshot.tree.own_definitions()}
    assert len(written) == int(row["rules"])
    errors = [d.message for d in snapshot.diagnostics if d.severity == "error"]
    assert len(errors) == TRUE_ERRORS.get(path.name, 0), errors
