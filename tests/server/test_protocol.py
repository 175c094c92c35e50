"""Bad messages and failing requests, sent raw. Each gets an answer, and the server lives on."""

import json
import subprocess
import sys
from io import BytesIO

from grammar_ls.server.loop import read_messages
from tests.support import ROOT

# The real server, with a hover that prints and then fails.
FAULTY_SERVER = """
import grammar_ls.ide.hover
def fail(snapshot, offset):
    print("stray output")
    raise RuntimeError("no hover today")
grammar_ls.ide.hover.hover = fail
from grammar_ls.server.app import serve
serve()
"""


def converse(*messages):
    bodies = (
        m if isinstance(m, bytes) else json.dumps({"jsonrpc": "2.0", **m}).encode()
        for m in messages
    )
    data = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
    command = [sys.executable, "-c", FAULTY_SERVER]
    result = subprocess.run(command, input=data, capture_output=True, cwd=ROOT, timeout=60)
    answers = [json.loads(body) for body in read_messages(BytesIO(result.stdout))]
    return result, [answer for answer in answers if "method" not in answer]


def test_every_request_is_answered():
    document = {"uri": "untitled:g", "languageId": "bnf", "version": 1, "text": "S -> a"}
    at = {"textDocument": {"uri": "untitled:g"}, "position": {"line": 0, "character": 0}}
    result, answers = converse(
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
        b"{not json",
        {"id": 2, "method": "textDocument/hover", "params": at},
        {"id": 3, "method": "textDocument/hover", "params": {"position": 7}},
        {"id": 4, "method": "no/such/method", "params": {}},
        {"id": "refused", "method": "workspace/executeCommand", "params": {"command": "none"}},
        {"id": 5, "method": "shutdown"},
        {"id": 6, "method": "textDocument/hover", "params": at},
        {"method": "exit"},
    )
    codes = {answer["id"]: answer.get("error", {}).get("code") for answer in answers}
    assert len(codes) == len(answers)
    assert codes == {
        1: None,
        None: -32700,
        2: -32603,
        3: -32602,
        4: -32601,
        "refused": -32602,
        5: None,
        6: -32600,
    }
    assert result.returncode == 0
    assert b"no hover today" in result.stderr
    assert b"There is no command" not in result.stderr
    assert b"stray output" not in result.stdout


def test_the_server_ends_when_its_client_goes():
    assert converse()[0].returncode == 1
