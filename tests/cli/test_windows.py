"""On Windows the shell expands nothing, so the command must: in paths, and nowhere else."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT, run

# The real command, with both click and our own code told that this is Windows.
ON_WINDOWS = """
import os, shutil, sys, types, click.core  # From Python 3.12, shutil looks at the platform.
from grammar_ls.cli.main import main
click.core.os = types.SimpleNamespace(**{**vars(os), "name": "nt"})
sys.platform = "win32"
main()
"""


@pytest.fixture
def windows(tmp_path):
    (tmp_path / "g.bnf").write_text('S ::= "*" | "~" | "$HOME" | "?" "λ"\n', encoding="utf-8")
    (tmp_path / "sub").mkdir()
    for name in ("1.bnf", "[1].bnf"):
        (tmp_path / "sub" / name).write_text("S -> a\n")
    home = dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    env = {**os.environ, **home, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "cp1252"}

    def run_there(*arguments, stdin=""):
        command = [sys.executable, "-c", ON_WINDOWS, *arguments]
        return subprocess.run(
            command, input=stdin, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8"
        )

    return run_there


@pytest.mark.parametrize("token", ["*", "~", "$HOME"])
def test_tokens_are_taken_as_written(windows, token):
    assert f"`{token}` is in FIRST(S)" in windows("why", "g.bnf", "S", token).stdout
    assert windows("parse", "g.bnf", token).returncode == 0


def test_paths_are_expanded(windows, tmp_path):
    assert windows("check", "**/*.bnf").stdout.endswith(" in 3 files.\n")
    assert windows("format", "~/g.*").stdout.startswith("S ::=")
    assert windows("generate", "$HOME/g.*", "-o", "~/out.py").returncode == 0
    assert windows("report", "g.bnf", "-o", "~/out.html").returncode == 0
    assert {path.name for path in tmp_path.glob("out.*")} == {"out.py", "out.html"}
    (tmp_path / "input.txt").write_text("*")
    assert windows("parse", "g.bnf", "--input-file", "~/*.txt").returncode == 0
    assert "*.peg: " in windows("check", "*.peg").stderr


def test_one_file_means_one(windows):
    result = windows("analyze", "sub/*.bnf")
    assert (result.returncode, "matches 2 files" in result.stderr) == (2, True)


def test_a_file_that_exists_is_no_pattern(windows):
    assert "[1].bnf:1:" in windows("why", "sub/[1].bnf", "S", "a").stdout


def test_input_and_output_are_utf8_whatever_the_code_page(windows):
    result = windows("parse", "g.bnf", "--input-file", "-", stdin="? λ")
    assert (result.returncode, "λ" in result.stdout) == (0, True)
    assert "`Σ`" in windows("why", "g.bnf", "Σ", "λ").stderr


@pytest.mark.skipif(sys.platform == "win32", reason="this is about the other systems")
def test_elsewhere_the_shell_has_done_it(tmp_path):
    (tmp_path / "g.bnf").write_text("S -> a\n")
    assert run("check", "*.bnf", cwd=tmp_path).returncode == 2
