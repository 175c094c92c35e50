"""Settings: their names, their values, and the order in which their sources win."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

from grammar_ls.analysis.budget import TRIED_K
from grammar_ls.grammar.tokens.table import TokenSettings
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.findings import METHODS, SEVERITIES, Code, Severity
from grammar_ls.lazy import cached_property
from grammar_ls.project.files import Files
from grammar_ls.syntax.detect.tally import Overrides
from grammar_ls.syntax.formats import FORMATS
from grammar_ls.syntax.notation import BLOCK_COMMENTS, LINE_COMMENTS, MEANINGS
from grammar_ls.syntax.scan.heads import OPERATOR
from grammar_ls.text.places import FileId
from grammar_ls.text.spelling import did_you_mean

MAX_K = 16

# One source's settings, checked. Its keys are those of `_READERS`, and `severity.CODE`.
Layer = Mapping[str, Any]


class BadSetting(Exception):
    """The message names the setting and what it takes."""


@dataclass(frozen=True)
class Config:
    """What comes from outside a file: settings, and its place among other files."""

    editor: Layer = field(default_factory=dict)
    project: Layer = field(default_factory=dict)
    flags: Layer = field(default_factory=dict)
    path: Path | None = None  # Of the grammar, if it is a file.
    files: Files = field(default_factory=Files, compare=False)

    @cached_property
    def file(self) -> FileId:
        return self.files.id_of(self.path)


@dataclass(frozen=True)
class Settings:
    start: tuple[str, ...]
    k: int
    max_diagnostics: int
    inlay_hints: bool
    severities: Mapping[Code, Severity | Literal["off"]]
    notation: Overrides
    tokens: TokenSettings
    prefer: str  # For every rule; or empty.
    method: str | None

    @property
    def max_k(self) -> int:
        """The most lookahead that a parser may use."""
        return max(TRIED_K, self.k)

    @classmethod
    def of(cls, config: Config, comments: Layer, suffix: str = "") -> "Settings":
        """A suffix names the format, unless a setting does."""
        values: dict[str, Any] = {}
        if format := next((d for d in FORMATS.values() if suffix in d.suffixes), None):
            values["family"] = format
        for layer in (config.editor, config.project, comments, config.flags):
            values |= expanded(layer)
        return cls(
            values.get("start", ()),
            values.get("k", 1),
            values.get("max-diagnostics", 1000),
            values.get("inlay-hints", False),
            {
                CODES[key.removeprefix("severity.")]: value
                for key, value in values.items()
                if key.startswith("severity.")
            },
            {
                _FIELDS.get(key, key.replace("-", "_")): values[key]
                for key in _NOTATION
                if key in values
            },
            TokenSettings(*map(values.get, ("lexer", "tokens", "skip", "ignore-case"))),
            values.get("prefer", ""),
            values.get("method"),
        )


def expanded(layer: Layer) -> Layer:
    """With the settings that `ebnf` stands for."""
    return {**_EBNF[layer["ebnf"]], **layer} if "ebnf" in layer else layer


def words_of(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        value = re.findall(r'<[^<>]*>|"[^"]*"|[^,\s][^,]*', value)
    if not isinstance(value, list | tuple) or not all(isinstance(word, str) for word in value):
        raise BadSetting("a name or a list of names")
    return tuple(word.strip() for word in value)


def _names(value: object) -> tuple[str, ...]:
    return tuple(word.strip('"') for word in words_of(value))


def _names_or_none(value: object) -> tuple[str, ...]:
    return tuple(name for name in _names(value) if name not in ("none", ""))


class _OneOf:
    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def __call__(self, value: object) -> str:
        text = ("off", "on")[value] if isinstance(value, bool) else str(value).strip('"')
        if text not in self.choices:
            raise BadSetting("one of " + ", ".join(f"`{choice}`" for choice in self.choices))
        return "" if text == "none" else text


_FAMILY = _OneOf(*FORMATS)
_OPENER = _OneOf(*LINE_COMMENTS, *BLOCK_COMMENTS, "none")


def _flag(value: object) -> bool:
    if str(value).lower() not in ("true", "false", "on", "off"):
        raise BadSetting("`true` or `false`")
    return str(value).lower() in ("true", "on")


def _number(highest: int, value: object) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", str(value)) or not 1 <= int(str(value)) <= highest:
        raise BadSetting(f"a whole number from 1 to {highest:,}")
    return int(str(value))


def _operator(value: object) -> str:
    text = str(value).strip('"')
    if not re.fullmatch(OPERATOR, text):
        raise BadSetting("a definition operator such as `::=`, `->`, `=` or `:`")
    return text


def _comments(value: object) -> frozenset[str]:
    return frozenset(map(_OPENER, words_of(value))) - {""}


_NOTATION: dict[str, Callable[[object], object]] = {
    "family": lambda value: FORMATS[_FAMILY(value)],
    "operator": _operator,
    "comments": _comments,
    **{key: _flag if "true" in values else _OneOf(*values) for key, values in MEANINGS.items()},
    "empty": lambda value: frozenset(word.strip("<>") for word in words_of(value)) - {"none"},
}
_FIELDS = {"family": "format", "empty": "empty_words"}
_EBNF = {
    True: {"parens": "group", "brackets": "option", "braces": "repeat", "postfix": "operator"},
    False: dict.fromkeys(("parens", "brackets", "braces", "postfix"), "terminal"),
}
_READERS: dict[str, Callable[[object], object]] = {
    "start": _names,
    "k": partial(_number, MAX_K),
    "max-diagnostics": partial(_number, 1_000_000),
    "inlay-hints": _flag,
    "ebnf": _flag,
    "lexer": _OneOf("tokens", "characters", "symbols"),
    "tokens": _names_or_none,
    "skip": _names_or_none,
    "ignore-case": _flag,
    "include": _names,
    "prefer": _OneOf("first", "longest", "none"),
    "method": _OneOf(*METHODS),
    **_NOTATION,
    **{f"severity.{code}": _OneOf(*SEVERITIES, "off") for code in CODES},
}

_LISTED: dict[object, tuple[str, ...]] = {_flag: ("true", "false"), _comments: _OPENER.choices}
# Every setting, with its values if they can be listed.
CHOICES: Mapping[str, tuple[str, ...]] = {
    key: read.choices if isinstance(read, _OneOf) else _LISTED.get(read, ())
    for key, read in _READERS.items()
} | {"family": _FAMILY.choices}


def canonical_key(key: str) -> str:
    """`ignoreCase` and `ignore_case` are `ignore-case`, and `notation.parens` is `parens`."""
    key = re.sub(r"(?<=[a-z])[A-Z]", lambda capital: "-" + capital[0].lower(), key)
    return key.replace("_", "-").removeprefix("notation.")


def read_setting(key: str, value: object) -> Layer:
    """Check one setting. "auto" and nothing leave it to weaker sources."""
    key = canonical_key(key)
    if key not in _READERS:
        raise BadSetting(f"Unknown setting `{key}`.{did_you_mean(key, _READERS)}")
    if value in (None, "", "auto", []):
        return {}
    try:
        return {key: _READERS[key](value)}
    except BadSetting as expected:
        raise BadSetting(f"`{key}` must be {expected}, not `{value}`.") from None


def read_table(table: Mapping[str, object], prefix: str = "") -> tuple[Layer, list[str]]:
    """The good settings of a TOML or JSON table, and a message for each bad one."""
    layer: dict[str, Any] = {}
    errors: list[str] = []
    for key, value in table.items():
        if isinstance(value, Mapping) and not prefix and key in ("severity", "notation"):
            inner, inner_errors = read_table(value, f"{key}.")
            layer |= inner
            errors += inner_errors
            continue
        try:
            layer |= read_setting(prefix + key, value)
        except BadSetting as error:
            errors.append(str(error))
    return layer, errors
