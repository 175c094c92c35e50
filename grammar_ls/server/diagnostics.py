"""Publishes diagnostics: the fast ones at once, and again when the searches have explained them.

A half-typed rule is the one thing that waits. Its error shows when the typing pauses or moves on.
"""

import asyncio
import json
from collections.abc import Sequence
from functools import partial

from lsprotocol import types

from grammar_ls.ide.checks.limits import capped
from grammar_ls.ide.diagnostics.explanations import (
    full_diagnostics,
    is_fully_known,
    known_diagnostics,
)
from grammar_ls.ide.findings import Diagnostic
from grammar_ls.server.dependencies import DependencyWatcher
from grammar_ls.server.diagnostic_json import DiagnosticWriter
from grammar_ls.server.document import View
from grammar_ls.server.fences import has_grammar
from grammar_ls.server.state import Server, logger
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit

_PAUSE = 2.0  # Seconds.


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server, self._dependencies = server, DependencyWatcher(server)
        self._searches: dict[str, asyncio.Task[None]] = {}

    def prepare(self, uri: str) -> View | None:
        """Analyse a document's newest version."""
        if search := self._searches.pop(uri, None):
            search.cancel()
        if uri not in self._server.documents:
            self._send(uri, '"diagnostics":[]')
            return None
        view = self._server.view(uri)
        view.snapshot.review  # noqa: B018 - computed now, so that a newer edit can be noticed
        return view

    def publish(self, view: View) -> None:
        shown, edit = self._server.documents[view.uri].shown()
        if edit:
            if shown.snapshot.knows_conflicts:
                self._publish(view, known_diagnostics(shown.snapshot), shown.snapshot.tree, edit)
            self._searches[view.uri] = asyncio.create_task(self._await_pause(view.uri))
            return
        self._dependencies.watch(view.snapshot)
        is_published = view.snapshot.knows_conflicts
        if is_published:
            self._publish(view, known_diagnostics(view.snapshot))
        if not is_fully_known(view.snapshot):
            search = self._search(view, is_published=is_published)
            self._searches[view.uri] = asyncio.create_task(search)

    async def _await_pause(self, uri: str) -> None:
        await asyncio.sleep(_PAUSE)
        if uri not in self._server.unpublished:
            self._server.documents[uri].stop_typing()
            self._server.mark_changed(uri)

    async def _search(self, view: View, *, is_published: bool) -> None:
        snapshot, run = view.snapshot, self._server.background.run
        try:
            if not is_published:
                await run(snapshot.find_conflicts)
                self._publish(view, known_diagnostics(snapshot))
            if not is_fully_known(snapshot):
                self._publish(view, await run(partial(full_diagnostics, snapshot)))
        except Exception:
            logger.exception("explaining the conflicts of %s failed", view.uri)

    def _publish(
        self,
        view: View,
        diagnostics: Sequence[Diagnostic],
        tree: Tree | None = None,
        edit: Edit | None = None,
    ) -> None:
        if view.uri in self._server.unpublished:
            return  # A newer version has come in.
        if not has_grammar(view.snapshot):
            diagnostics = ()
        shown = capped(diagnostics, view.snapshot.settings.max_diagnostics)
        items = ",".join(map(DiagnosticWriter(view, tree, edit).text_of, shown))
        self._send(view.uri, f'"version":{json.dumps(view.version)},"diagnostics":[{items}]')

    def _send(self, uri: str, members: str) -> None:
        params = f'{{"uri":{json.dumps(uri)},{members}}}'
        self._server.protocol.notify_with_text(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
