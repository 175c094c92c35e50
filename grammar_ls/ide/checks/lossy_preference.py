"""`lossy-preference`: a sentence that the searches have found to be lost."""

from collections.abc import Iterator, Mapping

from grammar_ls.analysis.decisions import Losses
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import show_sentence
from grammar_ls.ide.findings import Code, Finding, Place

LOSSY_PREFERENCE = Code(
    "lossy-preference",
    "warning",
    summary="A preference loses sentences.",
    explanation="With `prefer=first`, a parser rejects a sentence that the grammar derives.",
    details="See [Preferences](choices.md#preferences).",
    advice="Remove the preference and rewrite the rule, or put its alternatives in another order.",
    example="stmt -> label id = id\n# grammar-ls: prefer=first\nlabel -> id : | ε",
)


def lossy_preferences(
    grammar: Grammar, preferred: Mapping[str, str], losses: Losses
) -> Iterator[Finding]:
    for name, sentence in losses.items():
        if sentence is not None:
            block, rule = grammar.definitions[name][0]
            shown = show_sentence(grammar, sentence)
            message = (
                f"With `prefer={preferred[name]}` in `{rule.head.text}`, `{shown}` is "
                "rejected, though the grammar derives it. It needs a choice that loses."
            )
            place = Place.of(block, rule.head)
            yield Finding(LOSSY_PREFERENCE, message, place, name, example={"sentence": [*sentence]})
