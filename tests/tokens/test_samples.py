"""`accept-file:`, `reject-file:` and `check --coverage`."""

import json

import pytest

from tests.support import ROOT, run

RULES = 's ::= "go" ( NAME | NUMBER )+ ";" | "stop" t\nt ::= "now" | "later"\n'


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "a [project]"
    for name, text in {
        "grammar-ls.toml": "",
        "good/one.txt": "go far;",
        "good/deep/two.txt": "go\n far ? ;",
        "bad/one.txt": "go away;",
        "../secret.txt": "hush",
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    (root / "grammars").mkdir()
    return root


def checked(project, comment, *flags):
    (project / "grammars/g.bnf").write_text(f"# {comment}\n{RULES}")
    return run("check", "grammars/g.bnf", *flags, cwd=project)


def test_a_failure_points_into_the_sample(project):
    result = checked(project, "accept-file: ../good/**/*.txt", "--format", "json")
    (entry,) = json.loads(result.stdout)
    (related,) = entry["related"]
    assert (result.returncode, entry["code"], entry["line"]) == (1, "failed-example", 1)
    assert "`../good/deep/two.txt` should be accepted" in entry["message"]
    assert (related["path"].replace("\\", "/"), related["line"], related["column"]) == (
        "good/deep/two.txt",
        2,
        6,
    )


@pytest.mark.parametrize(
    ("comment", "says"),
    [
        ("accept-file: ../good/*.txt", "No problems"),
        ("reject-file: ../bad/*", "should be rejected"),
        ("accept-file: *.txt", "matches no file"),
        ("accept-file:", "Name a file"),
        ("accept-file: ../../secret.txt", "outside the project"),
        ("accept-file: */../../../*.txt", "outside the project"),
        ("accept-file: ../a**b", "`../a**b`"),
    ],
)
def test_globs(project, comment, says):
    output = checked(project, comment).stdout
    assert says in output and "hush" not in output


def test_neither_a_link_nor_a_full_path_leaves_the_project(project):
    secret = project.parent / "secret.txt"
    assert "outside the project" in checked(project, f"accept-file: {secret}").stdout
    try:
        (project / "grammars/link.txt").symlink_to(secret)
    except OSError:
        pytest.skip("no permission to make links")
    assert "outside the project" in checked(project, "accept-file: *.txt").stdout


def test_coverage(project):
    comments = "accept-file: ../good/one.txt\n# reject: stop now now"
    result = checked(project, comments, "--coverage", "--format", "json")
    unused = [entry["message"].split("`")[1] for entry in json.loads(result.stdout)]
    assert (result.returncode, unused) == (0, ["NUMBER", '"stop" t', '"now"', '"later"'])
    assert "use 3 of 7 alternatives" in checked(project, comments, "--coverage").stdout


def test_the_example_language_is_covered():
    result = run("check", "--coverage", ROOT / "examples/tiny")
    assert result.stdout.startswith("No problems")
