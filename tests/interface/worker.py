"""Runs `python -m grammar_ls` for each line of input, all in one process.

Starting Python takes far longer than most commands do, and the tests run hundreds. The command
remembers each folder's `grammar-ls.toml`, so a test that writes one must use a new folder.
"""

import io
import json
import os
import runpy
import sys
import traceback


def run(arguments, stdin, cwd):
    os.chdir(cwd)
    sys.argv = ["grammar-ls", *arguments]
    sys.stdin, sys.stdout, sys.stderr = (
        io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", write_through=True)
        for data in (stdin.encode(), b"", b"")
    )
    status = 0
    try:
        runpy.run_module("grammar_ls", run_name="__main__")
    except SystemExit as stop:
        status = stop.code or 0
    except Exception:
        traceback.print_exc()
        status = None  # Python's own 1 would pass for "warnings found".
    return [status, *(stream.buffer.getvalue().decode() for stream in (sys.stdout, sys.stderr))]


if __name__ == "__main__":
    for line in sys.__stdin__:
        print(json.dumps(run(*json.loads(line))), file=sys.__stdout__, flush=True)
