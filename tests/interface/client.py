"""An LSP client that works in plain JSON, so that tests see just what is on the wire."""

import json
import threading
from contextlib import contextmanager
from itertools import count

from tests.interface.command import SOURCE, start_python

CAPABILITIES = {
    "workspace": {"applyEdit": True},
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}
    },
}


class ResponseError(Exception):
    pass


class Client:
    def __init__(self, process):
        self._process, self._ids = process, count(1)
        self.edits = []  # Those that the server asked to apply.
        self.diagnostics = {}
        parameters = {"processId": None, "rootUri": None, "capabilities": CAPABILITIES}
        self.capabilities = self.request("initialize", parameters)["capabilities"]
        self.notify("initialized", {})

    def notify(self, method, params):
        self._send(method=method, params=params)

    def request(self, method, params):
        number = next(self._ids)
        self._send(id=number, method=method, params=params)
        while "method" in (message := self._receive()) or message["id"] != number:
            pass
        if "error" in message:
            raise ResponseError(message["error"]["message"])
        return message["result"]

    def execute(self, command, uri, **keys):
        parameters = {"command": f"grammar-ls.{command}", "arguments": [{"uri": uri, **keys}]}
        return self.request("workspace/executeCommand", parameters)

    def open(self, path):
        """Returns the URI, once the first diagnostics have come."""
        uri, text = path.as_uri(), path.read_text(encoding="utf-8")
        if uri not in self.diagnostics:
            document = {"uri": uri, "languageId": "bnf", "version": 1, "text": text}
            self.notify("textDocument/didOpen", {"textDocument": document})
        while uri not in self.diagnostics:
            self._receive()
        return uri

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def _receive(self):
        headers = {}
        while line := self._process.stdout.readline().strip():
            name, value = line.split(b":", 1)
            headers[name] = value
        assert headers, "The server has ended."
        message = json.loads(self._process.stdout.read(int(headers[b"Content-Length"])))
        method, params = message.get("method"), message.get("params")
        if method == "textDocument/publishDiagnostics":
            self.diagnostics[params["uri"]] = params["diagnostics"]
        elif method == "workspace/applyEdit":
            self.edits.append(params["edit"])
            self._send(id=message["id"], result={"applied": True})
        return message


@contextmanager
def session(*arguments, source=SOURCE):
    with start_python(source, "-m", "grammar_ls", *arguments) as process:
        # A server that never answers must fail the test, not hang it.
        watchdog = threading.Timer(300, process.kill)
        watchdog.start()
        try:
            client = Client(process)
            yield client
            client.request("shutdown", None)
            client.notify("exit", None)
            assert process.wait() == 0
        finally:
            watchdog.cancel()
            process.kill()


def edited(path, workspace_edit):
    """The text of a file after an edit."""
    text = path.read_text(encoding="utf-8")
    lines = text.splitlines(keepends=True)

    def offset(position):
        return len("".join(lines[: position["line"]])) + position["character"]

    edits = workspace_edit["changes"][path.as_uri()]
    for edit in sorted(edits, key=lambda edit: offset(edit["range"]["start"]))[::-1]:
        start, end = offset(edit["range"]["start"]), offset(edit["range"]["end"])
        text = text[:start] + edit["newText"] + text[end:]
    return text
