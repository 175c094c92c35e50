"""Opening, changing and closing documents."""

from lsprotocol import types

from grammar_ls.server.document import Document
from grammar_ls.server.state import Server
from grammar_ls.text.lines import Lines


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        config = server.configuration.of(item.uri, item.language_id)
        lines = Lines.of(item.text)
        server.documents[item.uri] = Document(
            item.uri, item.version, lines, config, server.encoding, item.language_id
        )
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
        server.documents.pop(params.text_document.uri, None)
        server.mark_changed(params.text_document.uri)
