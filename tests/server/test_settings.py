"""The editor's settings, which the server asks for or is sent."""

import asyncio

from lsprotocol import types

NEEDS_TWO = "S -> a b | a c\n"
PULLING = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        configuration=True,
        did_change_configuration=types.DidChangeConfigurationClientCapabilities(True),
    )
)


async def start(editor, answer, **params):
    """Returns a queue of the server's registrations."""
    registered = asyncio.Queue()
    features = editor.client.protocol.fm.features
    features[types.CLIENT_REGISTER_CAPABILITY] = registered.put_nowait
    features[types.WORKSPACE_CONFIGURATION] = answer
    await editor.start(PULLING, **params)
    return registered


def announce(editor, settings):
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))


async def has_k(editor, uri, k):
    await editor.diagnostics(uri, lambda found: bool(found) == (k == 1))


async def test_the_server_registers_for_changes(new_editor):
    registered = await start(new_editor, lambda _: [{}])
    (registration,) = (await asyncio.wait_for(registered.get(), 30)).registrations
    assert registration.method == "workspace/didChangeConfiguration"
    assert registration.register_options == {"section": "grammar-ls"}


async def test_a_null_answer_brings_back_the_defaults(new_editor):
    sections = [{"k": 2}]
    await start(new_editor, lambda _: sections)
    uri = new_editor.open(NEEDS_TWO)
    await has_k(new_editor, uri, 2)
    sections[0] = None
    announce(new_editor, None)
    await has_k(new_editor, uri, 1)


async def test_null_settings_bring_back_the_initialization_options(new_editor):
    await new_editor.start(initialization_options={"k": 2})
    uri = new_editor.open(NEEDS_TWO)
    announce(new_editor, {"grammar-ls": {"k": 1}})
    await has_k(new_editor, uri, 1)
    announce(new_editor, None)
    await has_k(new_editor, uri, 2)


async def test_a_late_answer_does_not_undo_newer_settings(new_editor):
    asked = asyncio.Event()

    def answer(params):
        announce(new_editor, {"grammar-ls": {"k": 2}})
        asked.set()
        return [{"k": 1}]

    await start(new_editor, answer)
    await asked.wait()
    uri = new_editor.open(NEEDS_TWO)
    await new_editor.diagnostics(uri)
    new_editor.change(uri, NEEDS_TWO + "\n")
    assert await new_editor.diagnostics(uri) == []
