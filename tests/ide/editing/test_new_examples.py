import pytest

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.editing.new_examples import new_example
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.samples import Samples
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import apply_edits

LIST = "S -> a S | ε\n"
ISO = '(* A list. *)\ns = { "a" | "*" | ")" } ;\n'


def saved(grammar, text, path=None, source=None, accepted=True):
    """The new text of the grammar, in which the test passes."""
    snapshot = Snapshot.of(grammar, Config(path=path))
    source = source and snapshot.files.id_of(source)
    example = new_example(snapshot, text, source, uninterrupted, accepted=accepted)
    if example.file:
        Samples(snapshot.files, snapshot.file).create(example.file, text)
    after = Snapshot.of(apply_edits(grammar, [example.edit]), Config(path=path))
    assert [found.message for found in full_diagnostics(after)] == []
    return after.text


def test_one_line_goes_in_a_comment_after_the_other_tests():
    assert saved(LIST, " a a\n") == "# accept: a a\n" + LIST
    assert saved(ISO, "b", accepted=False) == "(* reject: b *)\n" + ISO
    assert saved(LIST + "/* accept: a\n*/\n", "") == LIST + "/* accept: a\n*/\n/* accept: ε */\n"


@pytest.mark.parametrize(
    ("grammar", "text", "keyword"),
    [
        (LIST, "a\r\na\n", "accept"),
        (LIST, "a " * 200, "accept"),
        (LIST, "# grammar-ls: k=2", "reject"),
        (ISO, "a *) a", "accept"),
        ('# grammar-ls: lexer=characters\ns ::= "a" " "\n', "a ", "accept"),
    ],
)
def test_what_a_comment_cannot_hold_goes_in_a_file(tmp_path, grammar, text, keyword):
    after = saved(grammar, text, tmp_path / "g[1].bnf", accepted=keyword == "accept")
    assert f"{keyword}-file: g[[]1]-tests/{keyword}-1.txt" in after
    with pytest.raises(Refusal, match="already tests"):
        saved(after, text, tmp_path / "g[1].bnf")
    with pytest.raises(Refusal, match="Save the grammar"):
        saved(grammar, text)


def test_the_file_of_an_input_is_named_if_it_is_in_the_project_and_unchanged(tmp_path):
    (project := tmp_path / "project").mkdir()
    for file in project / "p.txt", tmp_path / "p.txt":
        file.write_bytes(b"a\na\n")
    grammar = project / "g.bnf"
    assert "accept-file: p.txt" in saved(LIST, "a\na\n", grammar, project / "p.txt")
    assert "g-tests/accept-1.txt" in saved(LIST, "a\na\n", grammar, tmp_path / "p.txt")
    assert "g-tests/accept-2.txt" in saved(LIST, "a\na a\n", grammar, project / "p.txt")


def test_what_is_refused(tmp_path):
    with pytest.raises(Refusal, match="Line 1 already tests that this input is rejected"):
        saved("# reject: b\n" + LIST, "b")
    with pytest.raises(Refusal, match="syntax error"):
        saved('s ::= "a" ( "b" | "c" )\nt ::= "a" ( "b"\n', "a")


def test_in_markdown_the_comment_is_inside_the_fence(tmp_path):
    after = saved(f"Text.\n\n```bnf\n{LIST}```\n", "a", tmp_path / "g.md")
    assert after == f"Text.\n\n```bnf\n# accept: a\n{LIST}```\n"
