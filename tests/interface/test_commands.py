"""The released command line: its JSON, exit statuses, flags, codes and settings."""

import json
import shutil

import pytest

from tests.interface.command import RELEASED
from tests.interface.recorded import ANSWERS, COMMANDS, NOTATION_SETTINGS, answer, without_additions

RECORDED = json.loads(ANSWERS.read_text(encoding="utf-8"))
CODES = [path.stem for path in sorted(RELEASED.glob("codes/*.bnf"))]
FLAG = "true false"
VALUES = {
    "start": "S <S> S,T",
    "k": "1 16",
    "max-diagnostics": "1 1000000",
    "maxDiagnostics": "5",
    "inlay-hints": FLAG,
    "family": "bnf sql yacc gocc grammar-kit peg abnf lbnf",
    "operator": "::= := = : -> → <-",
    "parens": "group mixed terminal",
    "brackets": "option class terminal",
    "braces": "repeat group mixed terminal",
    "postfix": "operator tight terminal",
    "terminator": "; . none",
    "separator": "| / newline",
    "leading-bar": "decoration empty",
    "comments": "# // ; -- % ! /* (* {- <!-- #,// none",
    "escapes": "on off",
    "empty": "nil,eps none",
    "bare-words": "name terminal",
    **dict.fromkeys(["quoted", "ebnf", "commas", "spaced-names", "run-together"], FLAG),
    **dict.fromkeys(["empty-bodies", "wrapped", "actions", "ordered"], FLAG),
    **{f"severity.{code}": "error warning information hint off" for code in [*CODES, "limit"]},
}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "copy")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_answer_is_as_released(run, command):
    found = answer(run, command, COMMANDS[command])
    assert without_additions(found, RECORDED[command]) == RECORDED[command]


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        ({"k": [1], "guesses": [{"setting": "b"}, {"setting": "a", "more": 1}], "more": 1}, True),
        ({"k": [2], "guesses": [{"setting": "a"}]}, False),
        ({"k": [1, 2], "guesses": [{"setting": "a"}]}, False),
        ({"k": [1], "guesses": [{"setting": "b"}]}, False),
        ({"guesses": [{"setting": "a"}]}, False),
    ],
)
def test_only_additions_are_compatible(new, compatible):
    old = {"k": [1], "guesses": [{"setting": "a"}]}
    assert (without_additions(new, old) == old) == compatible


@pytest.mark.parametrize("code", CODES)
def test_a_code_is_reported_and_can_be_turned_off(run, code):
    def codes(*flags):
        found = run("check", RELEASED / f"codes/{code}.bnf", "--format", "json", *flags).json()
        return {finding["code"] for finding in found}

    assert code in codes()
    assert code not in codes("--set", f"severity.{code}=off")


def test_every_value_of_every_setting_is_accepted(run):
    def accepted(setting):
        return run("check", "-", "--set", setting, stdin="S -> a T\nT -> b").status != 2

    settings = [f"{key}={value}" for key in VALUES for value in [*VALUES[key].split(), "auto"]]
    assert [setting for setting in settings if not accepted(setting)] == []
    assert not accepted("braces=square")


@pytest.mark.parametrize(("setting", "text"), NOTATION_SETTINGS.items())
def test_a_notation_setting_takes_effect_as_a_flag_and_in_a_project(run, tmp_path, setting, text):
    def results(path, *flags):
        analysis = run("analyze", path, "--show", "productions", "--format", "json", *flags)
        findings = run("check", path, "--format", "json", *flags).json()
        read = [analysis.json()[key] for key in ("productions", "nonterminals")]
        return read, [(finding["code"], finding["severity"]) for finding in findings]

    path = tmp_path / "g.bnf"
    path.write_text(text)
    with_flag = results(path, "--set", setting)
    assert with_flag != results(path)
    key, value = setting.split("=")
    (project := tmp_path / "project").mkdir()
    (project / "grammar-ls.toml").write_text(f'[notation]\n{key} = "{value}"\n')
    assert results(shutil.copy(path, project)) == with_flag


def test_the_stored_project_has_no_fault_but_those_it_asks_for(run):
    found = run("check", "project", "--format", "json", cwd=RELEASED).json()
    assert {(finding["code"], finding["severity"]) for finding in found} == {
        ("unreachable", "error"),
        ("common-prefix", "information"),
    }


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("nested/comments.bnf", "ignore=ambiguous", "", "ambiguous"),
        ("nested/comments.bnf", "accept: begin", "reject: begin", "failed-example"),
        ("nested/comments.bnf", ",<bare block>", "", "unreachable"),
        ("tokens.ebnf", "accept: { STRING : NUMBER", "reject: { STRING : NUMBER", "failed-example"),
        ("tokens.ebnf", "reject: { NUMBER", "accept: { NUMBER", "failed-example"),
    ],
)
def test_the_stored_comments_take_effect(run, folder, name, old, new, code):
    path = folder / "project" / name
    path.write_text(path.read_text().replace(old, new))
    assert code in {finding["code"] for finding in run("check", path, "--format", "json").json()}


@pytest.mark.parametrize(("command", "name"), [("fix", "recursive.bnf"), ("format", "untidy.bnf")])
def test_write_puts_the_printed_grammar_in_the_file(run, folder, command, name):
    path = folder / name
    printed = run(command, path).stdout
    assert path.read_text(encoding="utf-8") != printed
    assert run(command, path, "--write").status == 0
    assert path.read_text(encoding="utf-8") == printed


@pytest.mark.parametrize("flag", ["-o", "--output"])
@pytest.mark.parametrize(("command", "mark"), [("generate", "def parse("), ("report", "</html>")])
def test_output_goes_to_a_file(run, tmp_path, command, mark, flag):
    result = run(command, RELEASED / "list.ebnf", flag, tmp_path / "out")
    assert result.status == 0
    assert mark not in result.stdout
    assert mark in (tmp_path / "out").read_text(encoding="utf-8")
