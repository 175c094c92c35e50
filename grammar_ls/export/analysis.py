"""The output of `analyze`, in any of its formats."""

from grammar_ls.analysis.budget import Checkpoint, carry_on
from grammar_ls.export.analysis_json import analysis_json
from grammar_ls.export.analysis_sheets import analysis_sheets
from grammar_ls.export.json_text import as_json
from grammar_ls.export.sheet_text import sheets_as_text
from grammar_ls.export.sheets import sheets_as_csv, sheets_as_markdown
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.tables.overview import Overview, Request

FORMATS = ("text", "json", "markdown", "csv")


def render_analysis(
    snapshot: Snapshot, request: Request, output: str = "text", checkpoint: Checkpoint = carry_on
) -> str:
    overview = Overview(snapshot, request, checkpoint)
    if output == "json":
        return as_json(analysis_json(overview))
    sheets = analysis_sheets(overview, cut_sets=output != "csv" and not request.full)
    if output == "csv":
        return sheets_as_csv(sheets)
    return sheets_as_markdown(sheets) if output == "markdown" else sheets_as_text(sheets)
