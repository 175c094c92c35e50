"""A real server process, driven through pytest-lsp."""

import asyncio
import itertools

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient

from tests.support import COMMAND

_NUMBERS = itertools.count()

LITERALS = types.ClientCodeActionLiteralOptions(types.ClientCodeActionKindOptions([]))
CAPABILITIES = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        apply_edit=True,
        workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True),
    ),
    text_document=types.TextDocumentClientCapabilities(
        hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown]),
        code_action=types.CodeActionClientCapabilities(code_action_literal_support=LITERALS),
    ),
)


class Editor:
    """What an editor would do, on top of the client."""

    def __init__(self, client: LanguageClient):
        self.client = client
        self.versions = {}
        self.published = []
        self._arrived = asyncio.Event()

        def record(params):
            self.published.append(params)
            self._arrived.set()

        client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = record

    async def start(self, capabilities=CAPABILITIES, **params):
        return await self.client.initialize_session(types.InitializeParams(capabilities, **params))

    def open(self, text, uri=None, language="bnf"):
        uri = uri or f"untitled:grammar-{next(_NUMBERS)}"
        self.versions[uri] = 1
        item = types.TextDocumentItem(uri, language, 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return uri

    def change(self, uri, text, start=None, end=None):
        """Replace the text between two (line, character) pairs, or else the whole text."""
        self.versions[uri] += 1
        if start is None:
            change = types.TextDocumentContentChangeWholeDocument(text)
        else:
            where = types.Range(types.Position(*start), types.Position(*(end or start)))
            change = types.TextDocumentContentChangePartial(where, text)
        document = types.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def diagnostics(self, uri, until=lambda diagnostics: True):
        """The newest diagnostics of the document's current version, once `until` holds of them."""
        async with asyncio.timeout(60):
            while True:
                self._arrived.clear()
                newest = next((p for p in reversed(self.published) if p.uri == uri), None)
                if newest and newest.version == self.versions[uri] and until(newest.diagnostics):
                    return list(newest.diagnostics)
                await self._arrived.wait()


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[*COMMAND, "--stdio"]))
async def client(lsp_client: LanguageClient):
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
async def new_editor(client):
    """For tests that choose the capabilities: call `start` first."""
    return Editor(client)


@pytest.fixture
async def editor(new_editor):
    await new_editor.start()
    return new_editor
