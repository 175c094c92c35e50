"""`failed-example`: an example in a comment, or a sample file, that the grammar contradicts."""

from grammar_ls.ide.findings import Code, Finding, Place
from grammar_ls.ide.search_results import ExampleResult

FAILED_EXAMPLE = Code(
    "failed-example",
    "error",
    summary="An example does not hold.",
    explanation="The grammar rejects the input of an `accept:` comment, or accepts that of a "
    "`reject:` comment.",
    details="The same goes for [sample files](#sample-files), and for a glob that matches none.",
    advice="Correct the grammar or the example. `grammar-ls parse` shows how the input is parsed.",
    example="# accept: id + id + id\nsum -> id + id",
)


def failed_example(shown: str, outcome: ExampleResult, place: Place, where: str = "") -> Finding:
    if outcome.accepted is None:
        message = f"Whether `{shown}` is accepted is unknown: {outcome.reason}."
        return Finding(FAILED_EXAMPLE, message, place, severity="information")
    if outcome.accepted:
        message = f"`{shown}` should be rejected, but the grammar accepts it."
    else:
        message = f"`{shown}` should be accepted, but is rejected{where}: {outcome.reason}."
    return Finding(FAILED_EXAMPLE, "\n".join(filter(None, (message, outcome.hint))), place)
