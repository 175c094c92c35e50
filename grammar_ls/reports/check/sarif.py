"""The findings of `check` as a SARIF 2.1.0 log, with what GitHub code scanning requires."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from grammar_ls import __version__
from grammar_ls.ide.findings import Code, Severity
from grammar_ls.reports.check.formats import Checked, Entry, Region

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def as_sarif(files: Sequence[Checked], failures: Mapping[str, str]) -> str:
    """`failures` has a message for each path that could not be checked."""
    codes = sorted({entry.code for file in files for entry in file.entries}, key=str)
    driver = {"name": "grammar-ls", "version": __version__, "rules": [*map(_rule, codes)]}
    notifications = [
        {"level": "error", "message": _text(message), "locations": [_location(path)]}
        for path, message in failures.items()
    ]
    invocation = {"executionSuccessful": not failures, "toolExecutionNotifications": notifications}
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": [_result(file.path, entry) for file in files for entry in file.entries],
    }
    log = {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2, ensure_ascii=False) + "\n"


def _rule(code: Code) -> dict[str, Any]:
    return {
        "id": code.name,
        "shortDescription": _text(code.summary),
        "fullDescription": _text(code.explanation),
        "help": _text(code.advice),
        "defaultConfiguration": {"level": _level(code.severity)},
    }


def _result(path: str, entry: Entry) -> dict[str, Any]:
    return {
        "ruleId": entry.code.name,
        "level": _level(entry.severity),
        "message": _text(entry.message),
        "locations": [_location(path, entry.region)],
        "relatedLocations": [
            {"id": number, **_location(other or path, at), "message": _text(note)}
            for number, (at, note, other) in enumerate(entry.related)
        ],
    }


def _level(severity: Severity) -> str:
    return severity if severity in ("error", "warning") else "note"


def _location(path: str, region: Region | None = None) -> dict[str, Any]:
    uri = Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(Path(path).as_posix()))
    place: dict[str, Any] = {"artifactLocation": {"uri": uri}}
    if region:
        keys = ("startLine", "startColumn", "endLine", "endColumn")
        place["region"] = dict(zip(keys, region, strict=True))
    return {"physicalLocation": place}


def _text(message: str) -> dict[str, str]:
    # In SARIF messages, braces mark placeholders and brackets mark links.
    return {"text": message.replace("{", "{{").replace("}", "}}").replace("](", "\\](")}
