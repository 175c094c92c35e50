"""The released commands and code actions of the server, over standard input and output."""

import shlex

import pytest

from tests.interface.client import ResponseError, edited, session
from tests.interface.command import RELEASED

COMMANDS = "analyze why parse sentences generate makeLL1 refactor status report view"
KINDS = (
    "quickfix refactor.extract refactor.inline refactor.rewrite source.makeLL1 source.expandEBNF"
)


@pytest.fixture(scope="module")
def client():
    with session("--stdio") as client:
        yield client


def execute(client, command, name, **keys):
    return client.execute(command, client.open(RELEASED / name), **keys)


def actions(client, path, kind, line, start, end):
    span = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
    uri = client.open(path)
    context = {"diagnostics": [], "only": [kind]}
    parameters = {"textDocument": {"uri": uri}, "range": span, "context": context}
    return client.request("textDocument/codeAction", parameters)


def test_serve_announces_the_commands_and_the_kinds_of_actions():
    with session("serve", "--stdio") as client:
        commands = client.capabilities["executeCommandProvider"]["commands"]
        kinds = client.capabilities["codeActionProvider"]["codeActionKinds"]
    assert set(commands) >= {f"grammar-ls.{name}" for name in COMMANDS.split()}
    assert set(kinds) >= set(KINDS.split())


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("analyze textbook.bnf", {}),
        ("analyze textbook.bnf --format csv --full", {"format": "csv", "full": True}),
        (
            "analyze two.bnf --format json --show predict --rule A -k 2 --max-k 3 --steps",
            {
                "format": "json",
                "show": ["predict"],
                "rules": ["A"],
                "k": 2,
                "maxK": 3,
                "steps": True,
            },
        ),
        ("why textbook.bnf R )", {"rule": "R", "token": ")"}),
        ("why textbook.bnf R $", {"rule": "R", "token": None}),
        ("parse textbook.bnf a+a", {"input": "a+a"}),
        ("sentences textbook.bnf -n 3 --start T", {"count": 3, "start": "T"}),
        (
            "sentences textbook.bnf -n 3 --random --seed 1 --max-length 9",
            {"count": 3, "random": True, "seed": 1, "maxLength": 9},
        ),
        ("generate list.ebnf", {}),
    ],
)
def test_the_text_is_that_of_the_command_line(client, run, line, keys):
    command, name, *_ = arguments = shlex.split(line)
    expected = run(*arguments, cwd=RELEASED).stdout
    assert expected
    assert execute(client, command, name, **keys)["text"] == expected


@pytest.mark.parametrize("text", ["[yes]", "[yes no]"])
def test_parse_has_the_json_of_the_command_line(client, run, text):
    expected = run("parse", "list.ebnf", text, "--format", "json", cwd=RELEASED).json()
    result = execute(client, "parse", "list.ebnf", input=text)
    assert {key: result[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "tone", "notation", "conflicts"),
    [
        ("list.ebnf", "good", "ISO EBNF", 0),
        ("two.bnf", "warning", "BNF with arrows", 1),
        ("codes/syntax-error.bnf", "error", "BNF", 0),
    ],
)
def test_status(client, name, tone, notation, conflicts):
    status = execute(client, "status", name)
    assert (status["tone"], status["notation"], status["conflicts"]) == (tone, notation, conflicts)
    assert status["verdict"] and status["summary"]


def test_status_has_the_comment_style(client):
    assert execute(client, "status", "recursive.bnf")["comment"] == ["#", ""]


def test_report(client):
    page = execute(client, "report", "textbook.bnf", inputs=["((a+a))"])["text"]
    assert "</html>" in page
    assert "((a+a))" in page


def test_view_outline(client):
    outline = execute(client, "view", "two.bnf")
    assert (outline["start"], outline["index"]["rules"]) == (["S"], ["S", "A"])
    assert outline["status"]["conflicts"] == 1
    known = outline["index"]["digest"]
    assert execute(client, "view", "two.bnf", part="outline", known=known)["index"] is None


@pytest.mark.parametrize(
    ("part", "keys"),
    [
        ("conflicts", {"conflicts"}),
        ("diagrams", {"width", "height", "track", "boxes"}),
        ("sets", {"nullable", "first", "follow"}),
        ("table", {"rows"}),
    ],
)
def test_view_of_rules(client, part, keys):
    (rule,) = execute(client, "view", "two.bnf", part=part, rules=["A"])["rules"]
    assert (rule["name"], rule["at"]) == ("A", [1, 0, 1, 1])
    assert set(rule) >= keys


def test_view_of_a_reason_and_of_a_parse(client):
    why = execute(client, "view", "two.bnf", part="why", rule="A", set="FOLLOW", token="a")
    assert why["headline"]
    assert [link["at"] for link in why["links"]] == [[0, 9, 0, 10]]
    trace = execute(client, "view", "two.bnf", part="trace", input="bba")
    assert (trace["accepted"], trace["tokens"]) == (True, ["b", "b", "a"])
    assert trace["steps"][0]["stack"] == ["S"]


def test_make_ll1_sends_the_edit_of_fix(client, run):
    path = RELEASED / "recursive.bnf"
    result = execute(client, "makeLL1", path.name)
    assert result["ll1"] is True
    assert result["summary"] and result["text"]
    assert edited(path, client.edits.pop()) == run("fix", path).stdout
    assert execute(client, "makeLL1", "codes/ambiguous.bnf")["ll1"] is False


@pytest.mark.parametrize(
    ("kind", "text", "place", "after"),
    [
        ("quickfix", "S -> a | b | a\n", (0, 13, 13), "S -> a | b\n"),
        ("refactor.extract", "S -> a b c\n", (0, 7, 10), "S -> a X\nX -> b c\n"),
        ("refactor.inline", "S -> a T\nT -> b\n", (1, 0, 0), "S -> a b\n"),
        ("refactor.rewrite", "S -> a\nS -> b\n", (0, 0, 0), "S -> a | b\n"),
        ("source.makeLL1", "S -> a b | a c\n", (0, 0, 0), "S -> a S'\nS' -> b | c\n"),
        ("source.expandEBNF", 's ::= "go"?\n', (0, 0, 0), 's ::= "go" | ""\n'),
    ],
)
def test_each_kind_of_action(client, tmp_path, kind, text, place, after):
    path = tmp_path / "g.bnf"
    path.write_text(text)
    found = [action for action in actions(client, path, kind, *place) if action["kind"] == kind]
    assert after in [edited(path, action["edit"]) for action in found]


def test_refactor_applies_an_action_that_came_without_its_edit(client, tmp_path):
    path = tmp_path / "g.bnf"
    path.write_text("".join(f'r{n} ::= "go" "on"? r{n + 1}\n' for n in range(500)))
    (action,) = actions(client, path, "source.expandEBNF", 0, 0, 0)
    command = {key: action["command"][key] for key in ("command", "arguments")}
    assert command["command"] == "grammar-ls.refactor"
    client.request("workspace/executeCommand", command)
    text = edited(path, client.edits.pop())
    assert "?" not in text
    assert "r499 " in text


@pytest.mark.parametrize(
    ("command", "name", "keys"),
    [
        ("generate", "codes/ambiguous.bnf", {}),
        ("why", "textbook.bnf", {"rule": "No", "token": "a"}),
    ],
)
def test_a_command_that_cannot_run_answers_with_an_error(client, command, name, keys):
    with pytest.raises(ResponseError, match=r"\w"):
        execute(client, command, name, **keys)


def test_the_stored_project_takes_effect(client):
    uri = client.open(RELEASED / "project/settings.bnf")
    found = sorted((item["code"], item["severity"]) for item in client.diagnostics[uri])
    assert found == [("limit", 3), ("unreachable", 1), ("unreachable", 1)]
    span = {"start": {"line": 0, "character": 0}, "end": {"line": 6, "character": 0}}
    assert client.request("textDocument/inlayHint", {"textDocument": {"uri": uri}, "range": span})
