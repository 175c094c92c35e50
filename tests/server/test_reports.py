import json

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.reports.support import EXPRESSION, NOT_STRONG, loaded


async def command(editor, name, *arguments):
    params = types.ExecuteCommandParams(f"grammar-ls.{name}", list(arguments))
    return await editor.client.workspace_execute_command_async(params)


async def test_commands_answer_for_the_current_text(editor):
    uri = editor.open(NOT_STRONG)
    result = await command(editor, "analyze", {"uri": uri, "format": "json", "k": 2})
    assert json.loads(result["text"])["strong_llk"] is False

    editor.change(uri, EXPRESSION)
    result = await command(editor, "analyze", {"uri": uri, "show": ["table"]})
    assert result["text"].startswith("LL(1) table")
    result = await command(editor, "parse", {"uri": uri, "input": "a"})
    assert (result["accepted"], result["productions"]) == (True, [1, 4, 8, 6, 3])
    assert result["steps"][0]["stack"] == ["E"] and "Accepted" in result["text"]
    result = await command(editor, "why", {"uri": uri, "rule": "F", "token": "+"})
    assert "`+` is in FOLLOW(F)" in result["text"]
    result = await command(editor, "sentences", {"uri": uri, "count": 1})
    assert result == {"text": "a\n"}
    result = await command(editor, "generate", {"uri": uri})
    assert loaded(result["text"]).parse("a*a").rule == "E"


async def test_a_command_that_cannot_run_says_why(editor):
    uri, empty = editor.open("S -> T a | b\nT -> S c\n"), editor.open("")
    for name, arguments, message in [
        ("generate", [{"uri": uri}], "left-recursive"),
        ("parse", [{"uri": empty, "input": "a"}], "The file has no rules."),
        ("makeLL1", [{"uri": empty}], "The file has no rules."),
        ("parse", [{"uri": uri}], "The argument has no `input`."),
        ("analyze", [{"uri": uri, "k": 0}], "`k` must be from 1 to 16."),
        ("analyze", [{"uri": uri, "format": "pdf"}], "`format` must be one of"),
        ("sentences", [{"uri": uri, "count": "3"}], "`count` must be a whole number."),
        ("why", [{"uri": "untitled:other"}], "is not open"),
        ("why", [], "takes one argument"),
    ]:
        with pytest.raises(JsonRpcException) as caught:
            await command(editor, name, *arguments)
        assert message in caught.value.message
