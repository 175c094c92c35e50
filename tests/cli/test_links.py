"""Links and pipes: those that the user names are used, and those in a folder are not trusted."""

import os

import pytest

from tests.support import run

UNTIDY, TIDY = "S  ->  a\n", "S -> a\n"
SKIPPED = "grammar-ls: skipped "


@pytest.fixture
def folder(tmp_path):
    """A project with one grammar, beside a folder that is none of its business."""
    for name in ("project/g.bnf", "out/conf.ini", "out/other.bnf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(UNTIDY)
    return tmp_path / "project"


@pytest.mark.parametrize("command", [["check"], ["format", "--write"]])
@pytest.mark.parametrize("name", ["x.bnf", "x.g4"])
def test_a_link_out_of_the_project_is_skipped(folder, command, name):
    (folder / name).symlink_to("../out/conf.ini")
    result = run(*command, ".", "--set", "include=*.g4", cwd=folder)
    assert (result.returncode, name in result.stdout) == (0, False)
    assert result.stderr.startswith(f"{SKIPPED}{name}: it is a link")
    assert (folder / name).read_text() == UNTIDY


def test_a_link_within_the_project_is_read_but_not_written(folder):
    (folder / ".git").mkdir()
    (folder / ".git/config").write_text(UNTIDY)
    (folder / "x.bnf").symlink_to(".git/config")
    assert "2 files" in run("check", folder).stdout
    result = run("format", "--write", ".", cwd=folder)
    assert (result.stdout, (folder / "x.bnf").read_text()) == ("formatted g.bnf\n", UNTIDY)
    assert result.stderr.startswith(f"{SKIPPED}x.bnf: it is a link")


@pytest.mark.parametrize("command", [["check"], ["format", "--check"]])
def test_a_pipe_in_a_folder_is_skipped(folder, command):
    (folder / "g.bnf").write_text(TIDY)
    os.mkfifo(folder / "p.bnf")
    result = run(*command, ".", cwd=folder)
    assert (result.returncode, result.stderr) == (0, f"{SKIPPED}p.bnf: it is not a regular file.\n")


def test_a_linked_folder_is_named_unless_it_is_searched_anyway(folder):
    (folder / "linked").symlink_to("../out")
    (folder / "again").symlink_to(".")
    result = run("check", ".", cwd=folder)
    assert "1 file" in result.stdout
    assert result.stderr == f"{SKIPPED}linked: it is a link to a folder.\n"


def test_what_the_user_names_is_used(folder):
    (folder / ".git").mkdir()
    (folder / "x.bnf").symlink_to("../out/conf.ini")
    (folder / "linked").symlink_to("../out")
    result = run("format", "--write", ".", "x.bnf", "linked", cwd=folder)
    assert (result.returncode, result.stderr) == (0, "")
    assert [path.read_text() for path in folder.parent.glob("out/*")] == [TIDY, TIDY]
    assert run("format", "/dev/stdin", stdin=UNTIDY).stdout == TIDY


def link_out(path):
    path.symlink_to(path.parent.parent / "out/conf.ini")


each_trap = pytest.mark.parametrize(
    ("make", "says"), [(link_out, "is a link"), (os.mkfifo, "is not a regular file")]
)


@each_trap
def test_a_diagram_replaces_only_a_regular_file(folder, make, says):
    make(folder / "S.svg")
    result = run("diagram", "g.bnf", "-o", ".", cwd=folder)
    assert (result.returncode, "S.svg" in result.stderr, says in result.stderr) == (2, True, True)
    assert (folder.parent / "out/conf.ini").read_text() == UNTIDY


@each_trap
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("X.g4", "grammar G;\nimport X;\ns : 'a' ;\n"),
        ("a.txt", "# accept-file: *.txt\n" + TIDY),
    ],
    ids=["import", "sample"],
)
def test_what_a_grammar_leads_to(folder, make, says, name, text):
    make(folder / name)
    (folder / "grammar").write_text(text)
    result = run("check", "grammar", cwd=folder)
    said = result.stdout + result.stderr
    assert (result.returncode > 0, name in said, says in said) == (True, True, True)


def test_settings_that_are_a_pipe(folder):
    os.mkfifo(folder / "grammar-ls.toml")
    (folder / "g.bnf").write_text(TIDY)
    result = run("check", "g.bnf", cwd=folder)
    assert result.returncode == 2 and "not a regular file" in result.stderr


def test_settings_may_be_shared_by_a_link(folder):
    (folder.parent / "out/conf.ini").write_text("k = 2")
    link_out(folder / "grammar-ls.toml")
    (folder / "g.bnf").write_text("S -> a b | a c\n")
    assert run("check", folder).returncode == 0
