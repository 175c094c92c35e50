import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException


async def test_status_view_and_report(editor):
    uri = editor.open("S -> 𝒂 T | 𝒂\nT -> b\n", "file:///my%20grammar.bnf")

    async def ask(name, **argument):
        params = types.ExecuteCommandParams(f"grammar-ls.{name}", [{"uri": uri, **argument}])
        return await editor.client.workspace_execute_command_async(params)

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
