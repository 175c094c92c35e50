"""Turns JSON into lsprotocol's classes and back, with open enumerations.

LSP may add values to any enumeration, and a value that is not known must be kept, not refused.
"""

from enum import Enum
from typing import Any

from lsprotocol import types
from pygls.protocol import default_converter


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
