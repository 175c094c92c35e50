"""The commands that do what `analyze`, `parse`, `why`, `sentences` and `generate` do.

What they need is imported when they first run, in the background: most users never ask for them.
"""

from pygls.exceptions import JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.config.settings import MAX_K
from grammar_ls.ide.display import printable
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.server.commands import Arguments, Result, register_command
from grammar_ls.server.state import Server


def _analyze(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports.analyze.formats import FORMATS, render_analysis
    from grammar_ls.reports.analyze.overview import Request

    output = arguments.optional("format", str) or "text"
    if output not in FORMATS:
        raise JsonRpcInvalidParams(f"`format` must be one of {', '.join(FORMATS)}.")
    request = Request(
        k=arguments.number("k", MAX_K),
        max_k=arguments.number("maxK", MAX_K),
        show=arguments.names("show"),
        steps=bool(arguments.optional("steps", bool)),
        rules=arguments.names("rules"),
        full=bool(arguments.optional("full", bool)),
    )
    return {"text": render_analysis(snapshot, request, output, checkpoint)}


def _parse(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports.parse.formats import trace_as_data, trace_as_text
    from grammar_ls.reports.parse.trace import trace

    start = arguments.optional("start", str)
    result = trace(snapshot, arguments.text("input"), checkpoint, start=start)
    return {"text": trace_as_text(result), **trace_as_data(result)}


def _why(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports.why import answers_as_text, why

    answers = why(snapshot, arguments.text("rule"), arguments.optional("token", str), checkpoint)
    return {"text": answers_as_text(answers, snapshot.lines, arguments.file_name)}


def _sentences(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports import sentences as samples

    seed = arguments.optional("seed", int)
    if seed is None and arguments.optional("random", bool):
        seed = samples.fresh_seed()
    found = samples.samples(
        snapshot,
        arguments.number("count", samples.MAX_COUNT) or samples.COUNT,
        seed=seed,
        max_length=arguments.number("maxLength", samples.MAX_LENGTH) or samples.LENGTH,
        rule=arguments.optional("start", str),
        checkpoint=checkpoint,
    )
    lines = [*map(printable, found.inputs), *(["", found.note] if found.note else [])]
    return {"text": "\n".join(lines).lstrip("\n") + "\n"}


def _generate(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.codegen.generate import generate

    return {"text": generate(snapshot, arguments.file_name, checkpoint)}


def register(server: Server) -> None:
    register_command(server, "grammar-ls.analyze", _analyze)
    register_command(server, "grammar-ls.parse", _parse)
    register_command(server, "grammar-ls.why", _why)
    register_command(server, "grammar-ls.sentences", _sentences)
    register_command(server, "grammar-ls.generate", _generate)
