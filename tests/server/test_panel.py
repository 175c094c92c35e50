import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException


def commands(editor, uri):
    async def ask(name, **argument):
        params = types.ExecuteCommandParams(f"grammar-ls.{name}", [{"uri": uri, **argument}])
        return await editor.client.workspace_execute_command_async(params)

    return ask


async def test_status_view_and_report(editor):
    uri = editor.open("S -> 𝒂 T | 𝒂\nT -> b\n", "file:///my%20grammar.bnf")
    ask = commands(editor, uri)
    assert (await ask("status"))["verdict"] == "1 conflict"
    assert (await ask("view"))["index"]["rules"] == ["S", "T"]
    [diagram] = (await ask("view", part="diagrams", rules=["S"]))["rules"]
    assert diagram["boxes"][0]["at"] == [0, 5, 0, 7]  # In UTF-16.
    why = await ask("view", part="why", rule="T", set="FOLLOW", token="$")
    assert [link["at"][0] for link in why["links"]] == [0, 0]
    assert (await ask("view", part="trace", input="𝒂 b"))["accepted"]
    assert "<title>my grammar.bnf: 1 conflict" in (await ask("report", inputs=["𝒂"]))["text"]
    with pytest.raises(JsonRpcException, match="`part` must be one of"):
        await ask("view", part="all")

    editor.change(uri, "")
    assert (await ask("view"))["status"]["verdict"] == "No rules"
    with pytest.raises(JsonRpcException, match="no rules"):
        await ask("report")


async def test_conflicts_diagrams_and_the_parts_of_the_panel(editor):
    ask = commands(editor, editor.open("S -> T\nT -> 𝒂 b | 𝒂 c\n"))
    [conflict] = (await ask("conflicts"))["conflicts"]
    assert (conflict["kind"], conflict["rule"], conflict["k"]) == ("fixable", "T", 2)
    assert (await ask("conflicts", position=[0, 0]))["conflicts"] == []
    [here] = (await ask("conflicts", position=[1, 3]))["conflicts"]
    assert [fix["id"] for fix in here["fixes"]] == ["left-factor", "k"]
    assert (await ask("view", part="ranking"))["groups"][1]["rules"] == [["T", 1]]
    assert await ask("view", part="rule", position=[1, 3]) == {"rule": "T"}
    assert (await ask("view", part="reading"))["sections"][0]["title"] == "Parsing"
    assert (await ask("view", part="trace", input="𝒂 𝒂", start="T"))["error"] == [0, 3, 0, 5]
    assert (await ask("parse", input="𝒂 b", start="T"))["productions"] == [2]
    assert [file["name"] for file in (await ask("diagrams"))["files"]] == ["S.svg", "T.svg"]
    for name, argument, cause in [
        ("view", {"part": "rule", "position": [-1, 0]}, "2 whole numbers"),
        ("parse", {"input": "", "start": "U"}, "no rule `U`"),
        ("diagrams", {"rules": ["U"]}, "no rule `U`"),
        ("preview", {"fix": "k", "rule": "T"}, "4 whole numbers"),
        ("set", {"key": "k", "value": "many"}, "whole number"),
        ("addExample", {"input": "a"}, "no `accept`"),
    ]:
        with pytest.raises(JsonRpcException, match=cause):
            await ask(name, **argument)


def record_edits(editor, *, applied=True):
    """The list of the texts that the server asks to insert."""
    texts = []

    def apply(params):
        texts.extend(edit.new_text for edit in params.edit.document_changes[0].edits)
        return types.ApplyWorkspaceEditResult(applied)

    editor.client.protocol.fm.features[types.WORKSPACE_APPLY_EDIT] = apply
    return texts


async def test_a_preview_changes_nothing_and_is_applied_only_while_it_is_fresh(editor):
    uri, texts = editor.open("T -> a b | a c\n"), record_edits(editor)
    ask = commands(editor, uri)
    [conflict] = (await ask("conflicts"))["conflicts"]
    preview = await ask("preview", fix="left-factor", rule="T", at=conflict["at"])
    assert "+T' -> b | c" in preview["diff"]
    editor.change(uri, "T -> a b | a c | d\n")
    assert (await ask("view"))["revision"] != preview["revision"]
    with pytest.raises(JsonRpcException, match="has changed"):
        await ask("refactor", **preview["action"])
    assert texts == []
    await ask("refactor", **(await ask("preview", fix="make-ll1"))["action"])
    assert "T' -> b | c" in "".join(texts)


async def test_settings_and_tests_are_written_by_the_editor(editor, tmp_path):
    ask = commands(editor, editor.open("S -> a S | ε\n", (tmp_path / "g.bnf").as_uri()))
    texts = record_edits(editor)
    assert await ask("set", key="method", value="lalr") == {"changed": True}
    added = await ask("addExample", input="a\r\na", accept=True)
    assert added == {"comment": "accept-file: g-tests/accept-1.txt", "line": 0}
    assert texts == ["# grammar-ls: method=lalr\n", f"# {added['comment']}\n"]
    assert (tmp_path / "g-tests/accept-1.txt").read_bytes() == b"a\r\na"

    record_edits(editor, applied=False)
    with pytest.raises(JsonRpcException, match="did not apply"):
        await ask("addExample", input="b\nb", accept=False)
    assert [path.name for path in (tmp_path / "g-tests").iterdir()] == ["accept-1.txt"]
