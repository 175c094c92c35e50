"""The output of `analyze`, in any of its formats."""

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.reports.analyze.json_data import analysis_json
from grammar_ls.reports.analyze.overview import Overview, Request
from grammar_ls.reports.analyze.sections import analysis_sheets
from grammar_ls.reports.json_text import as_json
from grammar_ls.reports.sheet_text import sheets_as_text
from grammar_ls.reports.sheets import sheets_as_csv, sheets_as_markdown

FORMATS = ("text", "json", "markdown", "csv")


def render_analysis(
    snapshot: Snapshot,
    request: Request,
    output: str = "text",
    checkpoint: Checkpoint = uninterrupted,
) -> str:
    overview = Overview(snapshot, request, checkpoint)
    if output == "json":
        return as_json(analysis_json(overview))
    sheets = analysis_sheets(overview, cut_sets=output != "csv" and not request.full)
    if output == "csv":
        return sheets_as_csv(sheets)
    return sheets_as_markdown(sheets) if output == "markdown" else sheets_as_text(sheets)
