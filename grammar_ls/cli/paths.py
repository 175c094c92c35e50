"""Expands `~`, variables and wildcards in paths on Windows, where the shell does not.

These are callbacks for click, whose own expansion would also change tokens such as `*`.
"""

import glob
import os
import sys
from collections.abc import Sequence

import click


def input_paths(context: click.Context, _: click.Parameter, paths: Sequence[str]) -> list[str]:
    return [match for path in paths for match in _matches(path)]


def input_path(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    if path is None:
        return None
    matches = _matches(path)
    if len(matches) > 1:
        raise click.BadParameter(f"{path} matches {len(matches)} files, but only one is taken.")
    return matches[0]


def output_path(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    """Without wildcards, which could choose a file to overwrite."""
    return path and _expanded(path)


def _is_ours_to_expand(path: str) -> bool:
    return sys.platform == "win32" and not os.path.lexists(path)


def _expanded(path: str) -> str:
    return os.path.expandvars(os.path.expanduser(path)) if _is_ours_to_expand(path) else path


def _matches(path: str) -> list[str]:
    path = _expanded(path)
    found = glob.glob(path, recursive=True) if _is_ours_to_expand(path) else []
    return sorted(found) or [path]
