"""Expands `~`, variables and wildcards in paths on Windows, where the shell does not."""

import glob
import os
import sys


def expanded(path: str) -> str:
    """Without wildcards."""
    return os.path.expandvars(os.path.expanduser(path)) if _is_ours_to_expand(path) else path


def matches(path: str) -> list[str]:
    path = expanded(path)
    found = glob.glob(path, recursive=True) if _is_ours_to_expand(path) else []
    return sorted(found) or [path]


def _is_ours_to_expand(path: str) -> bool:
    return sys.platform == "win32" and not os.path.lexists(path)
