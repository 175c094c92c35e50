"""Reacts to changes outside a document: settings, project files, imports and sample files."""

from collections.abc import Iterator, Mapping

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.project.root import PROJECT_FILE
from grammar_ls.server.configuration import SECTION
from grammar_ls.server.dependencies import recheck_importers, recheck_samples
from grammar_ls.server.state import Server, logger


def _registrations(server: Server) -> Iterator[types.Registration]:
    if server.client_has("workspace.did_change_watched_files.dynamic_registration"):
        watchers = [types.FileSystemWatcher(f"**/{PROJECT_FILE}")]
        files = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        yield types.Registration(PROJECT_FILE, types.WORKSPACE_DID_CHANGE_WATCHED_FILES, files)
    if server.client_has("workspace.did_change_configuration.dynamic_registration"):
        section = types.DidChangeConfigurationRegistrationOptions(SECTION)
        yield types.Registration(SECTION, types.WORKSPACE_DID_CHANGE_CONFIGURATION, section)


def register(server: Server) -> None:
    # An editor that is set up by `initializationOptions` alone answers null when it is asked.
    initial: object = None
    updates = 0  # Counted, so that a late answer cannot undo newer settings.

    def reload() -> None:
        changed = False
        for document in server.documents.values():
            config = server.configuration.of(document.uri, document.language)
            if config != document.config:
                document.config, changed = config, True
                server.mark_changed(document.uri)
        if changed:
            server.refresh_views()

    def set_editor(section: object) -> None:
        nonlocal updates
        updates += 1
        server.configuration.set_editor(section)
        reload()

    async def ask_editor() -> None:
        nonlocal updates
        updates = this_update = updates + 1
        request = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        try:
            sections = await server.workspace_configuration_async(request)
        except JsonRpcException as error:
            logger.info("the editor gave no settings: %s", error)
            return
        if updates == this_update:
            set_editor(sections[0] if sections and sections[0] is not None else initial)

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        nonlocal initial
        if isinstance(options := params.initialization_options, Mapping):
            initial = options.get(SECTION, options)
            set_editor(initial)

    @server.feature(types.INITIALIZED)
    async def initialized(params: types.InitializedParams) -> None:
        if registrations := [*_registrations(server)]:
            server.client_register_capability(types.RegistrationParams(registrations))
        if server.client_has("workspace.configuration"):
            await ask_editor()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    async def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, Mapping) and SECTION in params.settings:
            set_editor(params.settings[SECTION])
        elif server.client_has("workspace.configuration"):
            await ask_editor()
        elif params.settings is None:
            set_editor(initial)
        else:
            reload()

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def did_change_watched_files(params: types.DidChangeWatchedFilesParams) -> None:
        uris = [change.uri for change in params.changes]
        if any(uri.endswith(PROJECT_FILE) for uri in uris):
            reload()
        recheck_importers(server, uris)
        recheck_samples(server, uris)

    # For clients that watch no files.
    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        reload()
        recheck_importers(server, [params.text_document.uri])
        recheck_samples(server, [params.text_document.uri])
