import json

import pytest

from tests.support import ROOT, run

GRAMMAR = "S -> x A a\nA -> a b | ε\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "g.bnf").write_text(GRAMMAR, encoding="utf-8")
    return tmp_path


def test_text_has_an_excerpt(folder):
    result = run("check", "g.bnf", cwd=folder)
    assert result.returncode == 1
    first, source, carets = result.stdout.split("\n")[:3]
    assert first.startswith("g.bnf:2:6: warning: FIRST/FOLLOW conflict in `A`")
    assert first.endswith("[ll-conflict]")
    assert (source, carets) == ("  2 | A -> a b | ε", "    |      ^^^")
    assert result.stdout.endswith("1 warning in 1 file.\n")


def test_json_from_stdin():
    (found,) = json.loads(run("check", "-", "--format", "json", stdin=GRAMMAR).stdout)
    del found["message"], found["related"]
    assert found == {
        "path": "<stdin>",
        "line": 2,
        "column": 6,
        "end_line": 2,
        "end_column": 9,
        "code": "ll-conflict",
        "severity": "warning",
        "example": {"prefix": ["x"], "lookahead": ["a"]},
    }


def test_sarif_and_github(folder):
    (folder / "g.bnf").rename(folder / "a, b.bnf")
    (log,) = json.loads(run("check", ".", "--format", "sarif", cwd=folder).stdout)["runs"]
    (result,) = log["results"]
    assert (result["ruleId"], result["level"]) == ("ll-conflict", "warning")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%2C%20b.bnf"},
        "region": {"startLine": 2, "startColumn": 6, "endLine": 2, "endColumn": 9},
    }
    (line,) = run("check", ".", "--format", "github", cwd=folder).stdout.splitlines()
    assert line.startswith("::warning file=a%2C b.bnf,line=2,endLine=2,col=6,endColumn=9,title=ll-")


def test_sarif_describes_its_rules(folder):
    (log,) = json.loads(run("check", ".", "--format", "sarif", cwd=folder).stdout)["runs"]
    (rule,) = log["tool"]["driver"]["rules"]
    texts = {rule[key]["text"] for key in ("shortDescription", "fullDescription", "help")}
    assert (rule["id"], len(texts)) == ("ll-conflict", 3)
    assert log["invocations"] == [{"executionSuccessful": True, "toolExecutionNotifications": []}]


def test_sarif_names_what_could_not_be_checked(folder):
    (folder / "image.bnf").write_bytes(bytes(range(256)))
    (folder / "empty").mkdir()
    result = run("check", ".", "{no}.bnf", "empty", "--format", "sarif", cwd=folder)
    (log,) = json.loads(result.stdout)["runs"]
    (invocation,) = log["invocations"]
    assert (result.returncode, len(log["results"])) == (2, 1)
    assert invocation["executionSuccessful"] is False
    notifications = invocation["toolExecutionNotifications"]
    places = [n["locations"][0]["physicalLocation"]["artifactLocation"] for n in notifications]
    assert [place["uri"] for place in places] == ["empty", "image.bnf", "%7Bno%7D.bnf"]
    assert notifications[2]["level"] == "error"
    assert notifications[2]["message"] == {"text": "{{no}}.bnf: no such file or directory"}


def test_hints_alone_are_fine():
    result = run("check", "-", stdin="S -> a\nU -> b\n")
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "1 hint in 1 file.")


def test_flags_and_the_project_file(folder):
    assert run("check", folder, "-k", "2").returncode == 0
    (folder / "grammar-ls.toml").write_text("k = 2")
    assert run("check", folder).returncode == 0
    assert run("check", folder, "--set", "k=1").returncode == 1
    (folder / "grammar-ls.toml").write_text("k = 'two'")
    result = run("check", folder)
    assert (result.returncode, "`k` must be" in result.stderr) == (2, True)


def test_bad_files_do_not_stop_the_others(folder):
    (folder / "image.bnf").write_bytes(bytes(range(256)))
    (folder / "empty").mkdir()
    result = run("check", ".", "missing.bnf", "empty", cwd=folder)
    assert result.returncode == 2
    assert "g.bnf:2:6" in result.stdout
    assert [line.split(": ")[1:3] for line in result.stderr.splitlines()] == [
        [
            "empty",
            "no grammar files (.bnf, .ebnf, .abnf, .peg) in this folder. "
            "To add others, set `include`, as in `--set include=*.g4`",
        ],
        ["image.bnf", "this is a binary file, not a grammar"],
        ["missing.bnf", "no such file or directory"],
    ]


@pytest.mark.parametrize(
    "flags", [["-k", "0"], ["--set", "k"], ["--start", "Z"], ["--format", "x"]]
)
def test_bad_flags(flags):
    result = run("check", "-", *flags, stdin=GRAMMAR)
    assert (result.returncode, result.stdout, "Traceback" in result.stderr) == (2, "", False)


@pytest.mark.parametrize(
    ("data", "status"),
    [
        ("<atribuição> ::= “é” «a»".encode("windows-1252"), 0),
        ("S -> a // 表达式".encode("gbk"), 0),
        ("S -> a | ε".encode("gbk"), 2),
        ("S → a".encode("cp932"), 2),
        ("S -> a | ε # ".encode() + b"\xff", 2),
    ],
)
def test_other_code_pages_are_never_misread(tmp_path, data, status):
    (tmp_path / "g.bnf").write_bytes(data)
    result = run("check", tmp_path)
    assert (result.returncode, "save the file as UTF-8" in result.stderr) == (status, status == 2)


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in run("check", "-", stdin='s ::= "\x1b[2J" | "\x1b[2J"').stdout


def test_the_examples():
    found = json.loads(run("check", "examples", "--format", "json", cwd=ROOT).stdout)
    assert [entry["code"] for entry in found] == [
        *("ambiguous", "left-recursion", "left-recursion", "common-prefix"),
        *("ambiguous", "left-recursion"),
        *("ambiguous", "common-prefix", "ambiguous", "left-recursion"),
    ]
