"""What each code declares is true, and what is generated from it is current.

`python -m tests.ide.diagnostics.test_codes` writes the snapshots anew.
"""

import re
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from click.testing import CliRunner

from grammar_ls.cli.check import check
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.checks.coverage import UNCOVERED
from scripts.generate import GENERATED
from tests.support import ROOT

SNAPSHOTS = Path(__file__).parent / "snapshots"
each_code = pytest.mark.parametrize("code", CODES.values(), ids=str)


def checked_example(code):
    with TemporaryDirectory() as folder, chdir(folder):
        path = Path("example" + code.example_suffix)
        path.write_text(code.example + "\n", encoding="utf-8")
        flags = ["--coverage"] if code is UNCOVERED else []
        return CliRunner().invoke(check, [path.name, *flags], catch_exceptions=False).stdout


@each_code
def test_the_example_has_the_finding(code):
    output = checked_example(code)
    assert f"[{code}]\n" in output
    assert output == (SNAPSHOTS / f"{code}.txt").read_text(encoding="utf-8")


def test_every_declared_code_is_listed_and_has_one_snapshot():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("grammar_ls/**/*.py"))
    declared = re.findall(r'^[A-Z_]+ = Code\(\s*"(.*?)"', source, re.MULTILINE)
    assert sorted(declared) == sorted(CODES) == sorted(path.stem for path in SNAPSHOTS.iterdir())


@each_code
def test_the_page_fits_github_code_scanning(code):
    texts = (code.summary, code.explanation, code.advice)
    assert all(0 < len(text) <= 1024 for text in texts)


@pytest.mark.parametrize("name", GENERATED)
def test_the_generated_files_are_current(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    assert GENERATED[name](text) == text, "Run `python -m scripts.generate`."


if __name__ == "__main__":
    for code in CODES.values():
        (SNAPSHOTS / f"{code}.txt").write_text(checked_example(code), "utf-8", newline="\n")
