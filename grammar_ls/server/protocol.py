"""pygls's protocol, with the parts replaced that are wrong or slow for this server."""

from collections.abc import Generator
from contextlib import suppress
from enum import Enum
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method

from grammar_ls.server.editor_process import exit_with


class Protocol(LanguageServerProtocol):
    is_initialized = False
    has_exited = False

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        result = yield from super().lsp_initialize(params)
        if not self.client_takes_literals():  # LSP then allows no options.
            result.capabilities.code_action_provider = True
        if params.process_id:
            exit_with(params.process_id)
        self.is_initialized = True
        return result

    # These three skip pygls's copy of each document, which splits lines where LSP does not, and
    # splits them all again on every change. They are no generators, as pygls keeps a future for
    # each notification that a generator handles, and never drops it.
    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(  # type: ignore[override]
        self, params: types.ExecuteCommandParams
    ) -> Any:
        """pygls runs a command apart from its request, so that cancelling one misses the other."""
        if params.command not in self.fm.commands:
            raise JsonRpcInvalidParams(f"There is no command `{params.command}`.")
        return await self.fm.commands[params.command](*params.arguments or ())

    def handles(self, method: str, *, as_request: bool) -> bool:
        if method not in (*self.fm.features, *self.fm.builtin_features, types.CANCEL_REQUEST):
            return False
        return as_request == (self.get_result_type(method) is not None)

    def take_response(self, data: dict[str, Any]) -> None:
        """pygls would match a stray response to a request of the client's that has the same id."""
        request = data["id"]
        if not isinstance(request, str) or request not in self._result_types:
            return
        if data.get("error") is None:
            data.pop("error", None)
        if data.get("jsonrpc") == "2.0" and ("result" in data or "error" in data):
            with suppress(JsonRpcException):  # pygls has logged the cause.
                self.handle_message(self.structure_message(data))
                return
        # Whatever waits for the answer must not wait forever.
        code = types.ErrorCodes.InternalError.value
        error = types.ResponseError(code, "The editor sent a malformed response.")
        self._handle_response(request, error=error)

    def _handle_cancel_notification(self, msg_id: object) -> None:
        if isinstance(msg_id, int | str):  # lsprotocol lets any value through.
            super()._handle_cancel_notification(msg_id)

    def send_plain(self, message: dict[str, Any]) -> None:
        """Send ready JSON data. Going through lsprotocol's classes is several times slower."""
        self._send_data({"jsonrpc": "2.0", **message})

    def notify_with_text(self, method: str, params: str) -> None:
        """`params` is JSON text, in ASCII."""
        body = f'{{"jsonrpc":"2.0","method":"{method}","params":{params}}}'
        assert self.writer
        self.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())

    def _send_response(
        self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None
    ) -> None:
        if error is None and isinstance(result, dict | list):
            self.send_plain({"id": msg_id, "result": result})
        else:
            super()._send_response(msg_id, result, error)

    def client_takes_literals(self) -> bool:
        """Whether the client takes code actions, or only commands."""
        document = self.client_capabilities.text_document
        actions = document.code_action if document else None
        return bool(actions and actions.code_action_literal_support)

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown


def _structure(value: object, enumeration: type[Enum]) -> object:
    try:
        return enumeration(value)
    except ValueError:
        return value


def _unstructure(value: object) -> object:
    return value.value if isinstance(value, Enum) else value


def make_converter() -> Any:
    converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, _structure)
            converter.register_unstructure_hook(kind, _unstructure)
    return converter
