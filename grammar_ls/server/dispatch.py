"""Checks each message against JSON-RPC and LSP's lifecycle, and hands the good ones to pygls.

pygls alone would leave some bad requests unanswered, and raise on others.
"""

import json
from typing import Any

from lsprotocol import types
from lsprotocol.types import ErrorCodes
from pygls.exceptions import JsonRpcException

from grammar_ls.server.protocol import Protocol

_Error = tuple[ErrorCodes, str]


def dispatch(protocol: Protocol, body: bytes) -> bool:
    """Returns whether the message was a request."""
    try:
        data = json.loads(body)
    except (ValueError, RecursionError) as error:
        _refuse(protocol, None, (ErrorCodes.ParseError, f"not valid JSON: {error}"))
        return False
    if not isinstance(data, dict):
        data = {}
    if "id" in data and "method" not in data:
        protocol.take_response(data)
        return False

    request = data["id"] if type(data.get("id")) in (int, str) else None
    is_valid = data.get("jsonrpc") == "2.0" and isinstance(data.get("method"), str)
    if not is_valid or ("id" in data and request is None):
        _refuse(protocol, request, (ErrorCodes.InvalidRequest, "not a JSON-RPC message"))
    elif data["method"] == types.EXIT:
        protocol.has_exited = True
    elif (failure := _deliver(protocol, data)) and request is not None:
        _refuse(protocol, request, failure)
    return request is not None


def _deliver(protocol: Protocol, data: dict[str, Any]) -> _Error | None:
    method = data["method"]
    if protocol.is_shut_down:
        return ErrorCodes.InvalidRequest, "the server is shut down"
    if not protocol.is_initialized and method != types.INITIALIZE:
        return ErrorCodes.ServerNotInitialized, "the server is not initialized"
    if protocol.is_initialized and method == types.INITIALIZE:
        return ErrorCodes.InvalidRequest, "the server is already initialized"
    if not protocol.handles(method, as_request="id" in data):
        return ErrorCodes.MethodNotFound, f"unknown method {method}"
    data.pop("error", None)  # pygls would take the message for a response.
    try:
        message = protocol.structure_message(data)
    except JsonRpcException:  # pygls has logged the cause.
        return ErrorCodes.InvalidParams, f"bad parameters for {method}"
    protocol.handle_message(message)
    return None


def _refuse(protocol: Protocol, request: int | str | None, error: _Error) -> None:
    protocol.send_plain({"id": request, "error": {"code": error[0], "message": error[1]}})
