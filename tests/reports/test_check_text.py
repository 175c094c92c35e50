from grammar_ls.reports.check.formats import Checked, as_text
from tests.support import snapshot_of


def test_a_file_name_cannot_send_escapes_to_the_terminal():
    snapshot = snapshot_of("S -> S\n")
    checked = Checked.of("a\x1b[31m.bnf", snapshot, snapshot.diagnostics)
    assert as_text([checked], colour=False).startswith("a�[31m.bnf:1:")
