"""The examples in the README and the manual work as shown."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from typing import NamedTuple

import pytest
from markdown_it import MarkdownIt

from tests.interface.command import ROOT, SOURCE


class Example(NamedTuple):
    place: str
    language: str
    introduction: str  # The paragraph above it.
    text: str


def code_blocks():
    for path in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]:
        if path.name == "tutorial.md":  # Its steps build on each other, so it has its own test.
            continue
        introduction = ""
        for token in MarkdownIt().parse(path.read_text(encoding="utf-8")):
            if token.type == "inline":
                introduction = token.content
            elif token.type == "fence":
                place = f"{path.name}:{token.map[0] + 1}"
                yield Example(place, token.info, introduction, token.content)


def written_in(language):
    return [block for block in BLOCKS if block.language == language]


def command_lines(text):
    """The arguments of each call of grammar-ls, also by a path or after `&&`."""
    calls = re.findall(r"(?:^|&& )(?:\S*/)?grammar-ls (.*?)(?= && |$)", text, re.MULTILINE)
    return [shlex.split(call, comments=True) for call in calls]


def each(examples):
    return pytest.mark.parametrize("example", examples, ids=lambda example: example.place)


BLOCKS = list(code_blocks())
CONSOLE, GRAMMARS = written_in("console"), written_in("bnf") + written_in("ebnf")
SHELL = [block for block in written_in("sh") if command_lines(block.text)]
PYTHON = [block for block in written_in("python") if "_parser import" in block.text]
# The others configure an editor.
PROJECTS = [block for block in written_in("toml") if "language-server" not in block.text]
BEFORE = [block for block in BLOCKS if block.introduction == "Before:"]


@pytest.fixture
def folder(tmp_path):
    """A reader's checkout, with the files that the manual makes up."""
    shutil.copytree(SOURCE / "examples", tmp_path / "examples")
    shutil.copytree(SOURCE / "examples", tmp_path / "grammars")
    shutil.copy(ROOT / "tests/data/released/untidy.bnf", tmp_path / "grammar.bnf")
    return tmp_path


def test_the_examples_are_found():
    assert sum(len(command_lines(block.text)) for block in SHELL) >= 11
    assert len(CONSOLE) >= 3
    assert len(GRAMMARS) >= 3
    assert PYTHON and PROJECTS and BEFORE


@each(CONSOLE)
def test_console(run, folder, example):
    calls = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", example.text, re.MULTILINE)
    assert calls
    for line, shown in calls:
        (arguments,) = command_lines(line)
        result = run(*arguments, cwd=folder)
        assert result.status != 2, result.stderr
        if shown:
            assert result.stdout.rstrip() == shown.rstrip()


@each(SHELL)
def test_shell(run, folder, example):
    for arguments in command_lines(example.text):
        result = run(*arguments, cwd=folder)
        assert result.status != 2, result.stderr
        # Elsewhere, 1 is for the findings that an example sets out to show.
        assert result.status == 0 or arguments[0] in ("check", "fix", "format"), result.stdout


@each(GRAMMARS)
def test_grammar(run, example):
    # Some examples are only comments, which are not checked in a file without rules.
    comments = all(line.startswith("#") for line in example.text.splitlines())
    text = example.text + "sum -> id + id\n" * comments
    codes = {item["code"] for item in run("check", "-", "--format", "json", stdin=text).json()}
    assert not codes & {"syntax-error", "bad-setting", "no-rules", "failed-example"}


@each(PROJECTS)
def test_project_file(run, tmp_path, example):
    (tmp_path / "grammar-ls.toml").write_text(example.text, encoding="utf-8")
    starts = tomllib.loads(example.text).get("start", ["program"])
    (tmp_path / "g.bnf").write_text("".join(f'<{name}> ::= "go"\n' for name in starts))
    result = run("check", tmp_path / "g.bnf", "--format", "json")
    assert (result.status, result.json()) == (0, [])


@each(PYTHON)
def test_generated_parser(run, folder, example):
    name = re.search(r"from (\w+)_parser import", example.text)[1]
    (grammar,) = folder.glob(f"examples/{name}.*bnf")
    assert run("generate", grammar, "-o", folder / f"{name}_parser.py").status == 0
    subprocess.run([sys.executable, "-c", example.text], cwd=folder, check=True, timeout=120)


@each(BEFORE)
def test_formatting(run, example):
    after = BLOCKS[BLOCKS.index(example) + 1]
    assert after.introduction == "After:"
    assert run("format", "-", stdin=example.text).stdout == after.text
