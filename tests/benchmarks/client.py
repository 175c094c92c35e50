"""A bare LSP client over real stdio, light enough not to show in the times that it takes."""

import json
import subprocess
import time

from grammar_ls.server.loop import read_messages
from tests.support import COMMAND

URI = "untitled:benchmark"
CAPABILITIES = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}},
            "dataSupport": True,
            "disabledSupport": True,
            "resolveSupport": {"properties": ["edit"]},
        },
    },
    "workspace": {"workspaceEdit": {"documentChanges": True}},
}


class Client:
    def __init__(self, text):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([*COMMAND, "--stdio"], stdin=pipe, stdout=pipe)
        self._messages = map(json.loads, read_messages(self.process.stdout))
        self._version = self._requests = 0
        self.request("initialize", {"capabilities": CAPABILITIES})
        document = {"uri": URI, "languageId": "bnf", "version": 0, "text": text}
        self._send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        self._diagnostics()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        self.process.kill()
        self.process.wait()

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _diagnostics(self):
        published = (m["params"] for m in self._messages if "diagnostics" in m.get("params", {}))
        return next(p["diagnostics"] for p in published if p["version"] == self._version)

    def change(self, line, start, end, text):
        """The seconds until the diagnostics of this version have been read, and those."""
        self._version += 1
        where = {
            "start": {"line": line, "character": start},
            "end": {"line": line, "character": end},
        }
        params = {
            "textDocument": {"uri": URI, "version": self._version},
            "contentChanges": [{"range": where, "text": text}],
        }
        began = time.perf_counter()
        self._send({"method": "textDocument/didChange", "params": params})
        diagnostics = self._diagnostics()
        return time.perf_counter() - began, diagnostics

    def request(self, method, params):
        self._requests += 1
        params = {"textDocument": {"uri": URI}, **params}
        began = time.perf_counter()
        self._send({"id": self._requests, "method": method, "params": params})
        answer = next(m for m in self._messages if m.get("id") == self._requests)
        return time.perf_counter() - began, answer["result"]
