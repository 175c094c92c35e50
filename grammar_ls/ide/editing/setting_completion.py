"""Completion in a `grammar-ls:` comment: the names of settings, and their values."""

import re
from collections.abc import Collection

from grammar_ls.grammar.tokens.find_lexer import SPACE
from grammar_ls.grammar.tokens.skipping import CLOSERS, LINE_OPENERS
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.config.settings import CHOICES
from grammar_ls.ide.editing.suggestions import (
    MAX_SUGGESTIONS,
    Suggestion,
    Suggestions,
    best_matches,
    nameable_rules,
)
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.notation import MEANINGS
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start

_REACH = 400
_REASON = re.compile(r"\s(?:--?|—)\s")
_VALUE_BEFORE = re.compile(r"([\w.-]+)\s*=(?:[^\s=,]*,\s*)*(<[^<>,]*|[^\s,]*)\Z")
_KEY_BEFORE = re.compile(r"(?<![^\s:])[\w.-]*\Z")
_REST = re.compile(r"(?:[-.]?\w)*>?")
_PURPOSES = {
    "start": "the start symbols",
    "k": "tokens of lookahead",
    "ignore": "silence codes in the rule below or on this line",
    "ebnf": "whether brackets and * + ? are operators",
    "tokens": "the rules that are tokens",
    "skip": "what lies between tokens",
    "inlay-hints": "show each alternative's PREDICT set",
}


def complete_setting(snapshot: Snapshot, offset: int) -> Suggestions:
    text = snapshot.text
    marker = text.rfind(MARKER, max(line_start(text, offset), offset - _REACH), offset)
    if marker < 0 or _REASON.search(text, marker, offset):
        return Suggestions.of([])
    rest = _REST.match(text, offset)
    assert rest
    if value := _VALUE_BEFORE.search(text, marker + len(MARKER), offset):
        key, typed = value.groups()
        bracketed = key in ("start", "tokens", "skip") and typed.startswith("<")
        return Suggestions.of(
            Suggestion(
                "rule" if key == "start" else "value",
                choice,
                MEANINGS.get(key, {}).get(choice, ""),
                Edit(value.start(2), rest.end(), spelled),
                spelled,
            )
            for choice in best_matches(typed.lstrip("<"), _values(snapshot, key), MAX_SUGGESTIONS)
            for spelled in [f"<{choice}>" if bracketed or " " in choice else choice]
        )
    if name := _KEY_BEFORE.search(text, marker + len(MARKER), offset):
        sign = "" if text.startswith("=", rest.end()) else "="
        return Suggestions.of(
            Suggestion(
                "setting",
                key,
                _PURPOSES.get(key) or " | ".join(CHOICES[key]),
                Edit(name.start(), rest.end(), key + sign),
                key,
            )
            for key in best_matches(name[0], ["ignore", *CHOICES], MAX_SUGGESTIONS)
        )
    return Suggestions.of([])


def _values(snapshot: Snapshot, key: str) -> Collection[str]:
    if key == "start":
        return nameable_rules(snapshot.grammar)
    if key in ("tokens", "skip"):
        usual = [SPACE, *LINE_OPENERS, *CLOSERS] * (key == "skip")
        table = snapshot.grammar.tokens
        return [*usual, *(table.roles if table.stated else table.spellings), "none"]
    return CODES if key == "ignore" else CHOICES.get(key, ())
