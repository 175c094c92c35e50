"""Callbacks that expand paths. Click's own expansion would also change tokens such as `*`."""

from collections.abc import Sequence

import click

from grammar_ls.project.typed_paths import expanded, matches


def input_paths(context: click.Context, _: click.Parameter, paths: Sequence[str]) -> list[str]:
    return [match for path in paths for match in matches(path)]


def input_path(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    if path is None:
        return None
    found = matches(path)
    if len(found) > 1:
        raise click.BadParameter(f"{path} matches {len(found)} files, but only one is taken.")
    return found[0]


def output_path(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    """Without wildcards, which could choose a file to overwrite."""
    return path and expanded(path)
