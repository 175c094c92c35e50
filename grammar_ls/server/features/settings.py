"""Reloads settings when the editor's, or a project file, change."""

from collections.abc import Mapping

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.ide.config.project import PROJECT_FILE
from grammar_ls.server.configuration import SECTION
from grammar_ls.server.state import Server, logger


def register(server: Server) -> None:
    def reload() -> None:
        changed = False
        for document in server.documents.values():
            config = server.configuration.of(document.uri)
            if config != document.config:
                document.config, changed = config, True
                server.mark_changed(document.uri)
        if changed and server.client_has("workspace.inlay_hint.refresh_support"):
            server.workspace_inlay_hint_refresh(None)
        if changed and server.client_has("workspace.semantic_tokens.refresh_support"):
            server.workspace_semantic_tokens_refresh(None)

    async def ask_editor() -> None:
        if not server.client_has("workspace.configuration"):
            return
        request = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        try:
            sections = await server.workspace_configuration_async(request)
        except JsonRpcException as error:
            logger.warning("the editor gave no settings: %s", error)
            return
        if sections and sections[0] is not None:
            server.configuration.set_editor(sections[0])
            reload()

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        if isinstance(options := params.initialization_options, Mapping):
            server.configuration.set_editor(options.get(SECTION, options))

    @server.feature(types.INITIALIZED)
    async def initialized(params: types.InitializedParams) -> None:
        if server.client_has("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [types.FileSystemWatcher(f"**/{PROJECT_FILE}")]
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            watch = types.Registration(
                PROJECT_FILE, types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options
            )
            server.client_register_capability(types.RegistrationParams([watch]))
        await ask_editor()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    async def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, Mapping) and SECTION in params.settings:
            server.configuration.set_editor(params.settings[SECTION])
        else:
            await ask_editor()
        reload()

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def did_change_watched_files(params: types.DidChangeWatchedFilesParams) -> None:
        reload()

    # For clients that watch no files.
    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        reload()
