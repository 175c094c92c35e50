"""Opening, changing and closing documents."""

from lsprotocol import types

from grammar_ls.server.dependencies import recheck_importers
from grammar_ls.server.document import Document
from grammar_ls.server.state import Server
from grammar_ls.text.lines import Lines


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        config = server.configuration.of(item.uri, item.language_id)
        document = Document(
            item.uri, item.version, Lines.of(item.text), config, server.encoding, item.language_id
        )
        _forget(server, item.uri)
        server.documents[item.uri] = document
        if config.path:
            server.files.open(document, config.path)
        server.mark_changed(item.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        if document := server.documents.get(params.text_document.uri):
            for change in params.content_changes:
                document.apply(change)
            if not server.client_has("workspace.did_change_watched_files.dynamic_registration"):
                # Nobody will tell us of a change to the project file.
                document.config = server.configuration.of(document.uri, document.language)
            document.version = params.text_document.version
            server.mark_changed(document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        _forget(server, uri)
        server.mark_changed(uri)
        recheck_importers(server, [uri])  # They may have read changes that are now dropped.


def _forget(server: Server, uri: str) -> None:
    if document := server.documents.pop(uri, None):
        server.files.close(document)
