"""The commands with which the panel previews a fix, changes a setting and adds a test."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pygls.exceptions import JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.project.samples import Samples
from grammar_ls.server.commands import Arguments, Result, one_argument, refusals_as_errors
from grammar_ls.server.document import View
from grammar_ls.server.edits import apply_in_editor
from grammar_ls.server.state import Server
from grammar_ls.text.edits import Edit

if TYPE_CHECKING:
    from grammar_ls.ide.editing.new_examples import NewExample

T = TypeVar("T")
Work = Callable[[View, Arguments, Checkpoint], T]

PREVIEW, SET, ADD_EXAMPLE = "grammar-ls.preview", "grammar-ls.set", "grammar-ls.addExample"


def register(server: Server) -> None:
    @server.command(PREVIEW)
    async def on_preview(*given: Any) -> Result:
        return (await _worked_out(server, one_argument(PREVIEW, given), _preview))[1]

    @server.command(SET)
    async def on_set(*given: Any) -> Result:
        view, edits = await _worked_out(server, one_argument(SET, given), _setting)
        await apply_in_editor(server, view, {view.snapshot.file: edits}, "Change a setting")
        return {"changed": bool(edits)}

    @server.command(ADD_EXAMPLE)
    async def on_add_example(*given: Any) -> Result:
        arguments = one_argument(ADD_EXAMPLE, given)
        view, example = await _worked_out(server, arguments, _example)
        samples = Samples(server.files, view.snapshot.file)
        if example.file:
            with refusals_as_errors():
                samples.create(example.file, arguments.text("input"))
        try:
            await apply_in_editor(server, view, {view.snapshot.file: [example.edit]}, "Add a test")
        except BaseException:
            if example.file:
                samples.remove(example.file)
            raise
        line = view.snapshot.lines.line_of(example.edit.start)
        return {"comment": example.comment, "line": line}


async def _worked_out(server: Server, arguments: Arguments, work: Work[T]) -> tuple[View, T]:
    """In the background. The result is dropped if the document changes in the meantime."""
    view = server.view(arguments.text("uri"))
    with refusals_as_errors():
        result = await server.background.run(lambda checkpoint: work(view, arguments, checkpoint))
    server.check_unchanged(view)
    return view, result


def _preview(view: View, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports.panel.context import PanelContext
    from grammar_ls.reports.panel.preview import preview_fix, preview_make_ll1

    checkpoint()
    context, fix = PanelContext(view.snapshot, view.encoding, checkpoint), arguments.text("fix")
    if fix == "make-ll1":
        view.snapshot.find_conflicts(checkpoint)
        preview = preview_make_ll1(context)
    else:
        rule, at = arguments.text("rule"), arguments.numbers("at", 4)
        full_diagnostics(view.snapshot, checkpoint)  # Some fixes rest on the searches.
        preview = preview_fix(context, rule, at, fix)
    # `grammar-ls.refactor` takes this, and refuses it once the version is past.
    action = {"uri": view.uri, "version": view.version, "title": preview.title}
    return {
        **preview.as_data(),
        "revision": context.revision,
        "action": {**action, "edits": [list(edit) for edit in preview.edits]},
    }


def _setting(view: View, arguments: Arguments, checkpoint: Checkpoint) -> list[Edit]:
    from grammar_ls.ide.editing.setting_edits import setting_edits

    checkpoint()
    return setting_edits(view.snapshot, arguments.text("key"), arguments.text("value"))


def _example(view: View, arguments: Arguments, checkpoint: Checkpoint) -> "NewExample":
    from grammar_ls.ide.editing.new_examples import new_example

    if (accepted := arguments.optional("accept", bool)) is None:
        raise JsonRpcInvalidParams("The argument has no `accept`.")
    path = arguments.optional("path", str)
    checkpoint()
    source = view.snapshot.files.id_of(Path(path)) if path else None
    return new_example(
        view.snapshot, arguments.text("input"), source, checkpoint, accepted=accepted
    )
