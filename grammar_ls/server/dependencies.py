"""Checks open grammars again when a sample file or an imported one changes."""

from collections.abc import Iterable

from lsprotocol import types

from grammar_ls.ide.diagnostics.examples import examples_of
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.samples import Samples
from grammar_ls.server.configuration import path_of
from grammar_ls.server.state import Server


class DependencyWatcher:
    def __init__(self, server: Server) -> None:
        self._server, self._is_watching = server, False

    def watch(self, snapshot: Snapshot) -> None:
        """A sample can have any name, so all files are watched, once a grammar needs any."""
        if self._is_watching or not (
            snapshot.tree.linked.has_imports or examples_of(snapshot, files=True)
        ):
            return
        self._is_watching = True
        if self._server.client_has("workspace.did_change_watched_files.dynamic_registration"):
            files = types.DidChangeWatchedFilesRegistrationOptions(
                [types.FileSystemWatcher("**/*")]
            )
            watching = types.Registration(
                "dependencies", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, files
            )
            self._server.client_register_capability(types.RegistrationParams([watching]))


def recheck_importers(server: Server, changed: Iterable[str]) -> None:
    """`changed` are URIs."""
    paths = list(filter(None, map(path_of, changed)))
    for uri, document in server.documents.items():
        if document.import_again(paths):
            server.mark_changed(uri)
            server.refresh_views()


def recheck_samples(server: Server, changed: Iterable[str]) -> None:
    """To save a grammar checks its samples too, for editors that watch no files."""
    paths = list(filter(None, map(path_of, changed)))
    for uri, document in server.documents.items():
        snapshot, grammar = document.view().snapshot, document.config.path
        samples = Samples(snapshot.files, snapshot.file)
        if grammar and any(
            path == grammar or samples.could_match(example.text, path)
            for _, example in examples_of(snapshot, files=True)
            for path in paths
        ):
            snapshot.examples.changes += 1
            server.mark_changed(uri)
