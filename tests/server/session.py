"""A real server process, to which raw messages are sent."""

import json
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from subprocess import PIPE

import pytest

from grammar_ls.server.loop import read_messages
from tests.support import ROOT

URI = "untitled:g"
DOCUMENT = {"uri": URI, "languageId": "bnf", "version": 1, "text": "S -> S a | b"}


class Session:
    def __init__(self, process, log):
        self.process, self._log = process, log
        self.received = []
        self.messages = map(json.loads, read_messages(process.stdout))

    def log(self):
        self._log.seek(0)
        return self._log.read().decode()

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, message):
        is_raw = isinstance(message, bytes)
        body = message if is_raw else json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def notify(self, method, params=None):
        self.send({"method": method, "params": params})

    def receive(self, method=None):
        """The next message with this method, or else the next response."""
        for message in self.messages:
            self.received.append(message)
            if message.get("method") == method:
                return message
        pytest.fail(f"the server ended: {self.log()}")

    def request(self, method, params=None):
        """The result, or the code of the error."""
        self.send({"id": 1, "method": method, "params": params})
        answer = self.receive()
        assert answer["id"] == 1
        return answer["error"]["code"] if "error" in answer else answer["result"]

    def start(self, capabilities=None, **params):
        result = self.request("initialize", {"capabilities": capabilities or {}, **params})
        self.notify("initialized", {})
        self.notify("textDocument/didOpen", {"textDocument": DOCUMENT})
        return result["capabilities"]

    def end(self):
        assert self.request("shutdown") is None
        self.exit()

    def exit(self):
        self.notify("exit")
        assert self.process.wait(60) == 0


@contextmanager
def running(command, seconds=60):
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, cwd=ROOT, stdin=PIPE, stdout=PIPE, stderr=log) as process,
    ):
        # A missing answer must not hang the tests.
        watchdog = threading.Timer(seconds, process.kill)
        watchdog.start()
        try:
            yield Session(process, log)
        finally:
            watchdog.cancel()
            process.kill()
