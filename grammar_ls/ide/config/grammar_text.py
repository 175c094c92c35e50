"""The first step in reading a file: which of its text is grammar, and under which settings."""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.ide.config.comments import comment_settings
from grammar_ls.ide.config.settings import Config, Settings
from grammar_ls.ide.findings import Finding
from grammar_ls.syntax.directives import Directive, find_directives
from grammar_ls.syntax.unsupported import unsupported_format
from grammar_ls.text.edits import Span
from grammar_ls.text.files import MAX_BYTES

_MARKDOWN_SUFFIXES = (".md", ".markdown")


class GrammarText(NamedTuple):
    text: str  # In Markdown, all but the grammar fences is blank.
    is_markdown: bool
    skipped_fences: Sequence[Span]
    directives: Sequence[Directive]
    settings: Settings
    bad_settings: Sequence[Finding]
    unsupported: str | None  # Why a file in some other format is not read.


def grammar_text(text: str, config: Config) -> GrammarText:
    suffix = config.path.suffix.lower() if config.path else ""
    is_markdown = suffix in _MARKDOWN_SUFFIXES
    skipped: Sequence[Span] = ()
    if is_markdown and len(text) <= MAX_BYTES:
        from grammar_ls.syntax.markdown import embedded_grammar

        text, suffix, skipped = embedded_grammar(text)
    directives = list(find_directives(text))
    stated, bad_settings = comment_settings(directives)
    settings, unsupported = Settings.of(config, stated, suffix), None
    if "format" not in settings.notation and (name := unsupported_format(suffix, text)):
        unsupported = (
            f"This is a {name} grammar, which grammar-ls does not read. "
            "To read it as BNF anyway, set `family=bnf`."
        )
    return GrammarText(text, is_markdown, skipped, directives, settings, bad_settings, unsupported)
