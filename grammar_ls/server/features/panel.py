"""The commands behind the status item, the panel, the conflict list, SVG export and the report."""

from functools import partial

from pygls.exceptions import JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.markup import with_quotes
from grammar_ls.ide.model import rule_named
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.status import status
from grammar_ls.server.commands import Arguments, Result, register_command
from grammar_ls.server.fences import has_grammar
from grammar_ls.server.state import Server


def _await_findings(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()  # The message loop goes first, or both would run the fast checks.
    snapshot.find_conflicts(checkpoint)


def _status(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    _await_findings(snapshot, checkpoint)
    found = status(snapshot)
    shown = found._replace(summary=with_quotes(found.summary))
    return {**shown._asdict(), "hasGrammar": has_grammar(snapshot)}


def _view(
    server: Server, snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint
) -> Result:
    _await_findings(snapshot, checkpoint)
    from grammar_ls.reports.panel.context import PanelContext
    from grammar_ls.reports.panel.parts import PARTS, outline, page, reasons
    from grammar_ls.reports.panel.ranking import ranking
    from grammar_ls.reports.panel.reading import reading
    from grammar_ls.reports.panel.trace import traced

    context = PanelContext(snapshot, server.encoding, checkpoint)
    part = arguments.optional("part", str) or "outline"
    if part == "outline":
        return outline(context, arguments.optional("known", str) or "")
    if part == "trace":
        return traced(context, arguments.text("input"), arguments.optional("start", str))
    if part == "ranking":
        return ranking(context)
    if part == "reading":
        return reading(context)
    if part == "rule":
        return {"rule": context.rule_at(*arguments.numbers("position", 2))}
    if part == "why":
        rule, token = arguments.text("rule"), arguments.text("token")
        match arguments.text("set"):
            case "FIRST" | "FOLLOW" as set_name:
                return reasons(context, rule, set_name, token)
        raise JsonRpcInvalidParams("`set` must be FIRST or FOLLOW.")
    if part not in PARTS:
        parts = ["outline", *PARTS, "ranking", "reading", "rule", "why", "trace"]
        raise JsonRpcInvalidParams(f"`part` must be one of {', '.join(parts)}.")
    return page(context, part, arguments.names("rules"))


def _conflicts(
    server: Server, snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint
) -> Result:
    _await_findings(snapshot, checkpoint)
    from grammar_ls.reports.panel.context import PanelContext
    from grammar_ls.reports.panel.ranking import conflict_list

    position = arguments.numbers("position", 2) if arguments.has("position") else None
    full_diagnostics(snapshot, checkpoint)
    return conflict_list(PanelContext(snapshot, server.encoding, checkpoint), position)


def _diagrams(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    from grammar_ls.reports.panel.context import PanelContext
    from grammar_ls.reports.panel.svg import svg_files

    known = snapshot.grammar.rules
    rules = [known[n] if n in known else rule_named(snapshot, n) for n in arguments.names("rules")]
    files = svg_files(PanelContext(snapshot, checkpoint=checkpoint), rules)
    return {"files": [file._asdict() for file in files]}


def _report(snapshot: Snapshot, arguments: Arguments, checkpoint: Checkpoint) -> Result:
    _await_findings(snapshot, checkpoint)
    from grammar_ls.reports.panel.report import report

    return {"text": report(snapshot, arguments.file_name, arguments.names("inputs"), checkpoint)}


def register(server: Server) -> None:
    register_command(server, "grammar-ls.status", _status, is_display=True)
    register_command(server, "grammar-ls.view", partial(_view, server), is_display=True)
    register_command(server, "grammar-ls.conflicts", partial(_conflicts, server))
    register_command(server, "grammar-ls.diagrams", _diagrams)
    register_command(server, "grammar-ls.report", _report)
