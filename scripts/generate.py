"""Writes what the server declares into the manual and into both plugins.

Usage: python -m scripts.generate. A test checks that the files are current.
"""

import json
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.config.settings import CHOICES, canonical_key
from grammar_ls.ide.findings import Code
from grammar_ls.syntax.notation import MEANINGS
from scripts import editor_formats

CHECKOUT = Path(__file__).resolve().parents[1]
MARKER = "<!-- The rest is written by scripts/generate.py. -->"

Schema = dict[str, Any]


def with_reference(manual: str) -> str:
    """The manual's page, with a table of the codes and the page of each after its marker."""
    rows = (
        f"| [`{code}`](#{code}) | {code.severity} | {code.summary} |" for code in CODES.values()
    )
    table = "\n".join(["| Code | Severity | Meaning |", "|---|---|---|", *rows])
    written = manual[: manual.index(MARKER)]
    return written + "\n\n".join([MARKER, table, *map(_page, CODES.values())]) + "\n"


def _page(code: Code) -> str:
    return "\n\n".join(
        [
            f"### `{code}`",
            _wrapped(f"{code.explanation} {code.details}"),
            f"```text\n{code.example}\n```",
            _wrapped(code.advice),
        ]
    )


def _wrapped(paragraph: str) -> str:
    return textwrap.fill(paragraph, 110, break_long_words=False, break_on_hyphens=False)


def with_settings(package_json: str) -> str:
    """The severities are written whole. The other settings get their lists of values."""
    manifest = json.loads(package_json)
    for section in manifest["contributes"]["configuration"]:
        if section["title"] == "Severities":
            section["properties"] = {
                f"grammar-ls.severity.{code}": _severity(code) for code in CODES.values()
            }
        for name, schema in section["properties"].items():
            _list_values(canonical_key(name.removeprefix("grammar-ls.")), schema)
    editor_formats.add_to_manifest(manifest)
    return _as_json(manifest)


def _as_json(value: object) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False) + "\n"


def _severity(code: Code) -> Schema:
    description = f"{code.summary} The usual severity is `{code.severity}`."
    return {"type": "string", "default": "auto", "enum": [], "markdownDescription": description}


def _list_values(key: str, schema: Schema) -> None:
    choices = CHOICES.get(key)
    if not choices or "true" in choices:  # A switch keeps its released spelling, such as `on`.
        return
    if "items" in schema:
        schema["items"]["enum"] = choices
        return
    schema["enum"] = ["auto", *choices]
    if meanings := MEANINGS.get(key):
        schema["enumDescriptions"] = ["guessed from the file", *map(meanings.get, choices)]


GENERATED: dict[str, Callable[[str], str]] = {
    "docs/diagnostics.md": with_reference,
    "editors/vscode/package.json": with_settings,
    "editors/vscode/language/formats.json": lambda _: _as_json(editor_formats.vscode_formats()),
    "editors/vscode/language/fences.json": lambda _: _as_json(editor_formats.fences()),
    "editors/vscode/language/markdown.tmLanguage.json": editor_formats.with_fence_tags,
    "editors/nvim/lua/grammar-ls/generated.lua": lambda _: editor_formats.neovim_module(),
}

if __name__ == "__main__":
    for name, update in GENERATED.items():
        path = CHECKOUT / name
        path.write_text(update(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
