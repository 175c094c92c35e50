"""Lark, with its default parser."""

from lark import Lark, LarkError


def is_installed():
    return True  # The tests depend on it.


def errors(path):
    try:
        Lark.open(str(path), regex=True, import_paths=[str(path.parent)])
    except LarkError as error:
        return str(error)
    return ""
