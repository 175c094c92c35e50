"""What the second release added: formats, tokens, LR, preferences and the panel's commands."""

import json
import shutil

import pytest

from tests.interface import recorded_2
from tests.interface.client import session
from tests.interface.recorded import answer, without_additions
from tests.interface.recorded_2 import FOLDER

RECORDED = json.loads(recorded_2.ANSWERS.read_text(encoding="utf-8"))
CODES = {path.stem: path for path in sorted(FOLDER.glob("codes/*"))}
VALUES = {
    "family": "gbnf antlr lark coco",
    "method": "ll slr lalr lr any",
    "lexer": "tokens characters symbols",
    "tokens": "T S,T none",
    "skip": "space // space,/* <<...>> none",
    "ignore-case": "true false",
    "prefer": "first longest none",
    "include": "*.g4 *.y,docs/**/*.md",
    **{f"severity.{code}": "error warning information hint off" for code in [*CODES, "uncovered"]},
}


@pytest.fixture(scope="module")
def client():
    with session("--stdio") as client:
        yield client


def assert_as_recorded(key, found):
    assert without_additions(found, RECORDED[key]) == RECORDED[key]


@pytest.mark.parametrize("command", recorded_2.COMMANDS)
def test_a_command(run, command):
    assert_as_recorded(command, answer(run, command, folder=FOLDER))


@pytest.mark.parametrize("request_", recorded_2.REQUESTS, ids=lambda each: recorded_2.key_of(*each))
def test_a_command_of_the_server(client, tmp_path, request_):
    found = recorded_2.server_answer(client, tmp_path, *request_)
    assert_as_recorded(recorded_2.key_of(*request_), found)


@pytest.mark.parametrize("name", [name for name in recorded_2.INPUTS if RECORDED[f"parser {name}"]])
def test_a_generated_parser(run, tmp_path, name):
    assert_as_recorded(f"parser {name}", recorded_2.parser_answer(run, tmp_path, name))


@pytest.mark.parametrize("code", CODES)
def test_a_code_is_reported_and_can_be_turned_off(run, code):
    def codes(*flags):
        return {
            each["code"] for each in run("check", CODES[code], "--format", "json", *flags).json()
        }

    assert code in codes()
    assert code not in codes("--set", f"severity.{code}=off")


def test_every_value_of_every_setting_is_accepted(run):
    settings = [f"{key}={value}" for key in VALUES for value in [*VALUES[key].split(), "auto"]]
    refused = [
        s for s in settings if run("check", "-", "--set", s, stdin="S -> a T\nT -> b").status == 2
    ]
    assert not refused


@pytest.mark.parametrize(
    ("name", "old"),
    [
        *(
            ("grammar-ls.toml", line)
            for line in (FOLDER / "project/grammar-ls.toml").read_text().splitlines()
            if "=" in line and not line.startswith("lexer")  # `tokens` implies it.
        ),
        ("comments.bnf", "method=slr"),
        ("comments.bnf", "lexer=characters"),
        ("comments.bnf", "ignore-case=false"),
        ("comments.bnf", "severity.lr-conflict=error"),
        ("orders.gram.txt", "# accept-file: samples/good/*.txt"),
        ("docs/spec.md", "start=second"),
    ],
)
def test_each_stored_setting_takes_effect(run, tmp_path, name, old):
    def results(folder):
        found = run("check", folder, "--coverage", "--format", "json").json()
        names = "orders.gram.txt", "comments.bnf"
        read = [run("analyze", folder / each, "--format", "json").json() for each in names]
        return [(each["code"], each["severity"], each["line"]) for each in found], read

    kept, changed = (shutil.copytree(FOLDER / "project", tmp_path / n) for n in ("kept", "changed"))
    (changed / name).write_text((changed / name).read_text().replace(old, ""))
    assert results(changed) != results(kept)


def test_a_rejected_sample_is_checked(run, tmp_path):
    folder = shutil.copytree(FOLDER / "project", tmp_path / "project")
    (folder / "samples/bad/two.txt").write_text("stop")
    found = run("check", folder / "orders.gram.txt", "--format", "json").json()
    (failure,) = (each for each in found if each["code"] == "failed-example")
    assert failure["related"][0]["path"].endswith("two.txt")


def test_diagram_writes_a_file_for_each_rule(run, tmp_path):
    assert run("diagram", FOLDER / "else.bnf", "-o", tmp_path, "--rule", "tail").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["tail.svg"]
    assert run("diagram", FOLDER / "else.bnf", "-o", tmp_path).stdout.count(".svg") == 2
