"""pygls's protocol, with the parts replaced that are wrong or slow for this server."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.protocol import LanguageServerProtocol, lsp_method


class Protocol(LanguageServerProtocol):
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

    def send_plain(self, message: dict[str, Any]) -> None:
        """Send ready JSON data. Going through lsprotocol's classes is several times slower."""
        self._send_data({"jsonrpc": "2.0", **message})

    def _send_response(
        self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None
    ) -> None:
        if error is None and isinstance(result, dict | list):
            self.send_plain({"id": msg_id, "result": result})
        else:
            super()._send_response(msg_id, result, error)

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown
