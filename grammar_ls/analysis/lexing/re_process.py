"""Matches with `re` in a process of its own, which is the only way to put a time limit on it.

That process runs this file alone, so the file imports only the standard library.
"""

import faulthandler
import pickle
import re
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import NamedTuple


class Match(NamedTuple):
    """As much of `re.Match` as a lexer needs."""

    position: int

    def end(self) -> int:
        return self.position


class ReProcess:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._text: str | None = None  # What the process holds, so that a text is sent once.
        self._numbers: dict[str, int] = {}  # The same for regexes, which may be long.

    def match(self, source: str, text: str, start: int, timeout: float) -> Match | None:
        with self._lock:
            if self._process is None:
                command = [sys.executable, "-I", "-S", "-W", "ignore", __file__]
                pipe = subprocess.PIPE
                self._process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
                )
            assert self._process.stdin and self._process.stdout
            regex = self._numbers.get(source, source)
            request = regex, None if text is self._text else text, start, timeout
            self._numbers.setdefault(source, len(self._numbers))
            self._text = text
            try:
                self._process.stdin.write(pickle.dumps(request))
                self._process.stdin.flush()
                end = pickle.load(self._process.stdout)
            except (EOFError, OSError):
                with suppress(OSError):
                    self._process.communicate()
                self._process, self._text, self._numbers = None, None, {}
                raise TimeoutError from None
        return None if end is None else Match(end)


@cache
def shared_process() -> ReProcess:
    return ReProcess()


def _answer_requests() -> None:
    regexes: list[re.Pattern[str]] = []
    text = ""
    while True:
        regex, new_text, start, timeout = pickle.load(sys.stdin.buffer)
        text = text if new_text is None else new_text
        if isinstance(regex, str):
            regexes.append(re.compile(regex))
            regex = -1
        # Its watchdog needs no GIL, and ends this process even if the server is gone.
        faulthandler.dump_traceback_later(timeout, exit=True)
        found = regexes[regex].match(text, start)
        faulthandler.cancel_dump_traceback_later()
        sys.stdout.buffer.write(pickle.dumps(found and found.end()))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    with suppress(EOFError):
        _answer_requests()
