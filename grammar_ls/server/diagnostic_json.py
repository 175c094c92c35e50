"""Diagnostics as JSON text. LSP has them all sent after each edit, and this is twice as fast as
making data for `json.dumps`.
"""

import json
from functools import lru_cache

from lsprotocol import types

from grammar_ls.ide.checks.useless import UNREACHABLE
from grammar_ls.ide.findings import SEVERITIES, Diagnostic
from grammar_ls.ide.markup import with_quotes
from grammar_ls.server.document import View, ends_of
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, Span, shifted

_LEVELS = {severity: level for level, severity in enumerate(SEVERITIES, start=1)}
_RANGE = '{"start":{"line":%d,"character":%d},"end":{"line":%d,"character":%d}}'
_DIAGNOSTIC = '{"range":%s,"severity":%d,"code":"%s","source":"grammar-ls","message":%s%s}'
_RELATED = '{"location":{"uri":%s,"range":%s},"message":%s}'


class DiagnosticWriter:
    def __init__(self, view: View, tree: Tree | None = None, edit: Edit | None = None) -> None:
        """Diagnostics of an earlier version come with its `tree`, and the `edit` since."""
        self._tree, self._edit = tree or view.snapshot.tree, edit
        self._lines, self._encoding = view.snapshot.lines, view.encoding
        self._view, self._uri = view, json.dumps(view.uri)

    def text_of(self, diagnostic: Diagnostic) -> str:
        span, severity, finding = diagnostic
        related = [
            _RELATED % (self._uri, self._range(place.span(self._tree)), _message(message))
            for place, message in finding.related
        ]
        if sample := finding.sample:
            file, lines, at = sample.location
            uri, message = json.dumps(self._view.uri_of(file)), json.dumps(sample.message)
            related = [_RELATED % (uri, _RANGE % ends_of(lines, at, self._encoding), message)]
        rest = f',"relatedInformation":[{",".join(related)}]' if related else ""
        if finding.code is UNREACHABLE:
            rest += f',"tags":[{types.DiagnosticTag.Unnecessary.value}]'
        level, message = _LEVELS[severity], _message(finding.message)
        return _DIAGNOSTIC % (self._range(span), level, finding.code.name, message, rest)

    def _range(self, span: Span) -> str:
        span = shifted(span, self._edit) if self._edit else span
        return _RANGE % ends_of(self._lines, span, self._encoding)


@lru_cache(maxsize=4096)
def _message(message: str) -> str:
    return json.dumps(with_quotes(message))
