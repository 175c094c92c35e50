"""Commands that take one argument, an object with `uri`, and work on that document's snapshot."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar
from urllib.parse import unquote

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.server.state import Server

T = TypeVar("T")
Result = dict[str, Any]

_KINDS = {str: "a string", bool: "true or false", int: "a whole number"}


class Arguments:
    """The one argument of a command, checked as it is read."""

    def __init__(self, values: Mapping[str, object]) -> None:
        self._values = values

    def has(self, key: str) -> bool:
        return self._values.get(key) is not None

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

    def numbers(self, key: str, count: int) -> list[int]:
        value = self._values.get(key)
        if isinstance(value, list) and [type(n) is int and n >= 0 for n in value] == [True] * count:
            return value
        raise JsonRpcInvalidParams(f"`{key}` must be a list of {count} whole numbers.")

    def names(self, key: str) -> list[str]:
        value = self._values.get(key) or []
        names = value if isinstance(value, list) else [value]
        if not all(isinstance(name, str) for name in names):
            raise JsonRpcInvalidParams(f"`{key}` must be a list of strings.")
        return [*map(str, names)]

    @property
    def file_name(self) -> str:
        return unquote(self.text("uri").rpartition("/")[2])


def one_argument(command: str, given: Sequence[object]) -> Arguments:
    if len(given) != 1 or not isinstance(given[0], dict):
        raise JsonRpcInvalidParams(f"{command} takes one argument: an object with `uri`.")
    return Arguments(given[0])


Work = Callable[[Snapshot, Arguments, Checkpoint], Result]


def register_command(server: Server, name: str, work: Work, *, is_display: bool = False) -> None:
    """The work runs in the background. A `Refusal` becomes an error with its message.

    With `is_display` it gets the version that the diagnostics show, so that its result does not
    flicker while a rule is half typed.
    """

    @server.command(name)
    async def run(*given: Any) -> Result:
        arguments = one_argument(name, given)
        view = server.view(arguments.text("uri"))
        snapshot = (server.documents[view.uri].shown()[0] if is_display else view).snapshot
        with refusals_as_errors():
            return await server.background.run(
                lambda checkpoint: work(snapshot, arguments, checkpoint)
            )


def request_failed(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed.value)


@contextmanager
def refusals_as_errors() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise request_failed(str(refusal)) from None
