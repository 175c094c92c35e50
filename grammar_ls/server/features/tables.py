"""The commands that do what `analyze`, `parse`, `why`, `sentences` and `generate` do.

What they need is imported when they first run, in the background: most sessions never use them.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.refusal import Refusal
from grammar_ls.ide.settings import MAX_K
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.server.state import Server

T = TypeVar("T")
Result = dict[str, Any]

_KINDS = {str: "a string", bool: "true or false", int: "a whole number"}


class _Arguments:
    """The one argument of a command, checked as it is read."""

    def __init__(self, values: Mapping[str, object]) -> None:
        self._values = values

    def optional(self, key: str, kind: type[T]) -> T | None:
        value = self._values.get(key)
        if value is None:
            return None
        if not isinstance(value, kind) or type(value) is not kind:
            raise JsonRpcInvalidParams(f"`{key}` must be {_KINDS[kind]}.")
        return value

    def text(self, key: str) -> str:
        value = self.optional(key, str)
        if value is None:
            raise JsonRpcInvalidParams(f"The argument has no `{key}`.")
        return value

    def number(self, key: str, highest: int) -> int | None:
        value = self.optional(key, int)
        if value is not None and not 1 <= value <= highest:
            raise JsonRpcInvalidParams(f"`{key}` must be from 1 to {highest:,}.")
        return value

    def names(self, key: str) -> list[str]:
        value = self._values.get(key) or []
        names = value if isinstance(value, list) else [value]
        if not all(isinstance(name, str) for name in names):
            raise JsonRpcInvalidParams(f"`{key}` must be a list of strings.")
        return [*map(str, names)]

    @property
    def file_name(self) -> str:
        from urllib.parse import unquote

        return unquote(self.text("uri").rpartition("/")[2])


def _analyze(snapshot: Snapshot, arguments: _Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.export.analysis import FORMATS, render_analysis
    from grammar_ls.ide.overview import Request

    output = arguments.optional("format", str) or "text"
    if output not in FORMATS:
        raise JsonRpcInvalidParams(f"`format` must be one of {', '.join(FORMATS)}.")
    request = Request(
        k=arguments.number("k", MAX_K),
        max_k=arguments.number("maxK", MAX_K),
        show=arguments.names("show"),
        steps=bool(arguments.optional("steps", bool)),
        rules=arguments.names("rules"),
        full=bool(arguments.optional("full", bool)),
    )
    return {"text": render_analysis(snapshot, request, output, checkpoint)}


def _parse(snapshot: Snapshot, arguments: _Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.export.traces import trace_as_data, trace_as_text
    from grammar_ls.ide.traces import trace

    result = trace(snapshot, arguments.text("input"), checkpoint)
    return {"text": trace_as_text(result), **trace_as_data(result)}


def _why(snapshot: Snapshot, arguments: _Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.export.reasons import answers_as_text
    from grammar_ls.ide.why import why

    answers = why(snapshot, arguments.text("rule"), arguments.optional("token", str), checkpoint)
    return {"text": answers_as_text(answers, snapshot.lines, arguments.file_name)}


def _sentences(snapshot: Snapshot, arguments: _Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.export.sheets import printable
    from grammar_ls.ide import samples

    seed = arguments.optional("seed", int)
    if seed is None and arguments.optional("random", bool):
        seed = samples.fresh_seed()
    found = samples.samples(
        snapshot,
        arguments.number("count", samples.MAX_COUNT) or samples.COUNT,
        seed=seed,
        max_length=arguments.number("maxLength", samples.MAX_LENGTH) or samples.LENGTH,
        rule=arguments.optional("start", str),
        checkpoint=checkpoint,
    )
    lines = [*map(printable, found.inputs), *(["", found.note] if found.note else [])]
    return {"text": "\n".join(lines).lstrip("\n") + "\n"}


def _generate(snapshot: Snapshot, arguments: _Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.export.python_parser.module import generate

    return {"text": generate(snapshot, arguments.file_name, checkpoint)}


_Work = Callable[[Snapshot, _Arguments, Checkpoint], Result]
_COMMANDS: dict[str, _Work] = {
    "analyze": _analyze,
    "parse": _parse,
    "why": _why,
    "sentences": _sentences,
    "generate": _generate,
}


def register(server: Server) -> None:
    for name, work in _COMMANDS.items():
        _register(server, f"grammar-ls.{name}", work)


def _register(server: Server, name: str, work: _Work) -> None:
    @server.command(name)
    async def run(*given: Any) -> Result:
        if len(given) != 1 or not isinstance(given[0], dict):
            raise JsonRpcInvalidParams(f"{name} takes one argument: an object with `uri`.")
        arguments = _Arguments(given[0])
        snapshot = server.view(arguments.text("uri")).snapshot
        try:
            return await server.background.run(lambda pause: work(snapshot, arguments, pause))
        except Refusal as refusal:
            raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None
