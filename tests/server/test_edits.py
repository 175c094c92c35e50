"""Edits by file id become edits by URI."""

from lsprotocol import types

from grammar_ls.server.document import Document
from grammar_ls.server.edits import workspace_edit
from grammar_ls.server.state import Server
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import Lines
from tests.server.conftest import CAPABILITIES


def test_each_file_has_its_own_lines_and_version(tmp_path):
    server = Server()
    server.protocol.client_capabilities = CAPABILITIES
    paths = [tmp_path / name for name in ("edited.bnf", "open.bnf", "saved.bnf")]
    for path in paths:
        path.write_bytes(b"\n\nS -> a")
    for path, version, text in (paths[0], 3, "  S -> a"), (paths[1], 7, " \nS -> a"):
        uri = path.as_uri()
        config = server.configuration.of(uri, "bnf")
        server.documents[uri] = Document(uri, version, Lines.of(text), config, "utf-16")
    edits = {server.files.id_of(path): [Edit(2, 3, "T")] for path in paths}
    changes = workspace_edit(server, server.view(paths[0].as_uri()), edits).document_changes
    assert [each.text_document.uri for each in changes] == [path.as_uri() for path in paths]
    assert [(each.text_document.version, each.edits[0].range.start) for each in changes] == [
        (3, types.Position(0, 2)),
        (7, types.Position(1, 0)),
        (None, types.Position(2, 0)),
    ]
