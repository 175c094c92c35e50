"""Builds the server and runs it on standard input and output."""

import asyncio
import logging
import os
import pkgutil
import sys
from importlib import import_module
from typing import NoReturn

from pygls.exceptions import JsonRpcException
from pygls.io_ import StdoutWriter

from grammar_ls.server import features
from grammar_ls.server.loop import Loop
from grammar_ls.server.state import Server


def _is_fault(record: logging.LogRecord) -> bool:
    """A refusal, such as of a rename, is an answer to the user and needs no traceback."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, JsonRpcException)


def serve() -> NoReturn:
    # Only protocol may reach the client, so whatever else is printed goes to standard error.
    stdout = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    # pygls warns of what LSP allows, such as a cancellation that crosses its request's answer.
    logging.getLogger("pygls").setLevel(logging.ERROR)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)
    # A background search must hand over promptly when a message arrives.
    sys.setswitchinterval(0.001)

    server = Server()
    for module in pkgutil.iter_modules(features.__path__, f"{features.__name__}."):
        import_module(module.name).register(server)
    server.protocol.set_writer(StdoutWriter(stdout))
    try:
        asyncio.new_event_loop().run_until_complete(Loop(server).run(sys.stdin.buffer))
    except (BrokenPipeError, KeyboardInterrupt):
        logging.warning("stopping: the client is gone")
    # An ordinary exit would wait for the searches, and for the thread that reads input.
    os._exit(0 if server.protocol.is_shut_down else 1)
