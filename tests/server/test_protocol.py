"""Bad messages and failing requests, sent raw. Each gets an answer, and the server lives on."""

import sys
import tomllib
from importlib.metadata import version

import pytest

from tests.server.session import DOCUMENT, URI, running
from tests.support import COMMAND, ROOT

# The real server, with a hover that prints and then fails.
FAULTY_SERVER = """
import grammar_ls.ide.hover
def fail(snapshot, offset):
    print("stray output", flush=True)
    raise RuntimeError("no hover today")
grammar_ls.ide.hover.hover = fail
from grammar_ls.server.app import serve
serve()
"""

START = {"line": 0, "character": 0}
AT = {"textDocument": {"uri": URI}, "position": START}
MAKE_LL1 = {"command": "grammar-ls.makeLL1", "arguments": [{"uri": URI}]}


@pytest.fixture
def session():
    with running([*COMMAND, "--stdio"]) as session:
        yield session


def test_every_request_is_answered():
    with running([sys.executable, "-c", FAULTY_SERVER]) as session:
        session.start()
        assert session.request("textDocument/hover", AT) == -32603
        assert session.request("textDocument/hover", {"position": 7}) == -32602
        assert session.request("no/such/method", {}) == -32601
        assert session.request("workspace/executeCommand", {"command": "none"}) == -32602
        assert session.request("shutdown") is None
        assert session.request("textDocument/hover", AT) == -32600
        session.exit()
        assert "no hover today" in session.log()
        assert "There is no command" not in session.log()
        assert "stray output" in session.log()


def test_the_server_ends_when_its_input_does(session):
    session.process.stdin.close()
    assert session.process.wait(60) == 1


def test_nothing_is_done_before_initialize(session):
    early = {**DOCUMENT, "uri": "untitled:early"}
    session.notify("textDocument/didOpen", {"textDocument": early})
    for method in ("textDocument/hover", "no/such/method", "shutdown"):
        assert session.request(method, AT) == -32002
    assert session.request("initialize", {"capabilities": 7}) == -32602
    assert session.request("textDocument/hover", AT) == -32002
    assert not any("method" in message for message in session.received)
    session.start()
    assert session.receive("textDocument/publishDiagnostics")["params"]["uri"] == URI
    assert session.request("textDocument/hover", {**AT, "textDocument": early}) == -32602
    assert session.request("initialize", {"capabilities": {}}) == -32600


def test_unknown_enum_values_are_ignored(session):
    numbers, words = {"valueSet": [1, 27, 99]}, ["asciidoc", "markdown"]
    item = {"tagSupport": numbers, "insertTextModeSupport": numbers, "documentationFormat": words}
    capabilities = {
        "general": {"positionEncodings": ["utf-7"]},
        "workspace": {
            "symbol": {"symbolKind": numbers, "tagSupport": numbers},
            "workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"},
        },
        "textDocument": {
            "documentSymbol": {"symbolKind": numbers, "tagSupport": numbers},
            "completion": {
                "completionItem": item,
                "completionItemKind": numbers,
                "insertTextMode": 9,
            },
            "hover": {"contentFormat": words},
            "rename": {"prepareSupportDefaultBehavior": 9},
            "publishDiagnostics": {"tagSupport": numbers},
            "semanticTokens": {
                "requests": {},
                "tokenTypes": [],
                "tokenModifiers": [],
                "formats": ["absolute"],
            },
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["new"]}},
                "resolveSupport": {"properties": ["edit"]},
                "tagSupport": numbers,
            },
        },
    }
    assert session.start(capabilities, trace="compact")["positionEncoding"] == "utf-16"
    session.notify("$/setTrace", {"value": "compact"})
    session.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": URI, "type": 9}]})
    assert session.request("textDocument/hover", AT)["contents"]["kind"] == "markdown"
    assert "items" in session.request(
        "textDocument/completion", {**AT, "context": {"triggerKind": 9}}
    )
    (rule,) = session.request("textDocument/prepareCallHierarchy", AT)
    assert session.request("callHierarchy/incomingCalls", {"item": {**rule, "kind": 27}})

    here = {"start": START, "end": START}
    foreign = [{"range": here, "message": "from another tool", "severity": 9, "tags": [9]}]
    context = {"diagnostics": foreign, "triggerKind": 9, "only": ["new", "source.makeLL1"]}
    (action,) = session.request(
        "textDocument/codeAction", {**AT, "range": here, "context": context}
    )
    resolved = session.request("codeAction/resolve", {**action, "diagnostics": foreign})
    assert resolved["edit"] and resolved["diagnostics"] == foreign
    session.end()
    assert session.log() == ""


def test_malformed_messages_are_refused(session):
    session.start()
    hover = {"method": "textDocument/hover", "params": AT}
    for message, request, code in [
        (b"{not json", None, -32700),
        (b"", None, -32700),
        (b"\xff\xfe\xfd", None, -32700),
        (b"[" * 100_000, None, -32700),
        (b"[]", None, -32600),
        ({}, None, -32600),
        ({"method": ["exit"]}, None, -32600),
        *(({**hover, "id": bad}, None, -32600) for bad in ([], {}, None, True, 1.5)),
        ({"id": 2, "method": {}}, 2, -32600),
        ({**hover, "id": 3, "jsonrpc": "1.0"}, 3, -32600),
        ({"id": 4, "method": "no/such/method"}, 4, -32601),
        ({"id": 5, "method": "initialized", "params": {}}, 5, -32601),
        ({"id": 6, "method": "$/cancelRequest", "params": {"id": 1}}, 6, -32601),
        ({"id": 7, "method": "textDocument/hover", "error": {}}, 7, -32602),
    ]:
        session.send(message)
        answer = session.receive()
        assert (answer["id"], answer["error"]["code"]) == (request, code), message
    session.end()


@pytest.mark.parametrize("header", [b"Content-Length: " + b"9" * 30, b"Content-Length: x", b"X: 1"])
def test_the_message_after_a_bad_header_is_read(session, header):
    session.write(header + b"\r\n\r\n{}")
    assert session.start()["hoverProvider"]


def test_what_cannot_be_answered_is_dropped(session):
    session.start({"workspace": {"applyEdit": True}})
    session.send({"id": 8, "method": "workspace/executeCommand", "params": MAKE_LL1})
    edit = session.receive("workspace/applyEdit")
    # 8 is the id of the client's own request, which still runs.
    for bad in ([], {}, None, True, 1.5, "unknown", 8):
        session.send({"id": bad, "result": None})
        session.send({"id": bad, "error": {"code": 1, "message": "no"}})
        session.send({"id": bad, "error": 7})
    for params in (None, [], {"id": []}, {"id": {}}):
        session.notify("$/cancelRequest", params)
        session.notify("textDocument/didChange", params)
    session.notify("shutdown")
    session.send({"id": edit["id"], "result": {"applied": True}})
    assert session.receive()["result"]["ll1"]
    session.end()


@pytest.mark.parametrize("response", [{"result": 7}, {"error": 7}, {"error": {"code": "x"}}, {}])
def test_a_malformed_response_fails_the_command_that_waits(session, response):
    session.start({"workspace": {"applyEdit": True}})
    session.send({"id": 8, "method": "workspace/executeCommand", "params": MAKE_LL1})
    session.send({"id": session.receive("workspace/applyEdit")["id"], **response})
    assert "malformed response" in session.receive()["error"]["message"]


def test_an_ordinary_session_logs_nothing(session):
    session.start({"workspace": {"configuration": True}})
    unsupported = {"code": -32601, "message": "no settings here"}
    session.send({"id": session.receive("workspace/configuration")["id"], "error": unsupported})
    session.request("textDocument/hover", AT)
    session.notify("$/cancelRequest", {"id": 1})  # It crossed the answer.
    session.notify("window/workDoneProgress/cancel", {"token": "over"})
    session.notify("$/setTrace", {"value": "off"})
    session.send({"method": "$/somethingNew"})
    session.notify("workspace/didCreateFiles", {"files": []})
    assert session.request("textDocument/codeLens", AT) == -32601
    assert session.request("textDocument/rename", {**AT, "newName": ""}) == -32803
    assert session.request("shutdown") is None
    session.notify("textDocument/didClose", AT)
    session.exit()
    assert session.log() == ""


def test_the_server_ends_with_the_editors_process(session):
    with running([sys.executable, "-c", "input()"]) as editor:
        session.start(processId=editor.process.pid)
        assert session.request("textDocument/hover", AT)["contents"]
        editor.process.kill()
        assert session.process.wait(30) == 1


def test_a_process_that_cannot_be_seen_is_not_watched(session):
    with running([sys.executable, "-c", ""]) as gone:
        gone.process.wait()
    session.start(processId=gone.process.pid)
    session.receive("textDocument/publishDiagnostics")
    session.end()
    assert session.log() == ""


def test_only_the_tested_pygls_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"pygls=={version('pygls')}" in project["dependencies"]
