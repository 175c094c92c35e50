"""What the `grammar-ls:` comments of a file say: settings, ignored codes and preferences."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from grammar_ls.ide.checks.bad_settings import bad_setting
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.config.settings import BadSetting, Layer, read_setting, words_of
from grammar_ls.ide.findings import Code, Finding
from grammar_ls.syntax.comments import rules_of_comments
from grammar_ls.syntax.directives import MARKER, Directive
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.spelling import did_you_mean


class Ignores(NamedTuple):
    codes: dict[str, set[Code]]  # By the name of the rule in which they are silenced.
    mistakes: list[Finding]


def comment_settings(directives: Sequence[Directive]) -> tuple[Layer, list[Finding]]:
    layer: dict[str, Any] = {}
    findings = []
    for directive in directives:
        if not directive.value:
            message = f"Expected `name=value` after `{MARKER}`, not `{directive.key}` alone."
            findings.append(bad_setting(directive, message))
        elif directive.key != "ignore":
            try:
                setting = read_setting(directive.key, directive.value)
                if directive.key != "prefer":  # It may be for one rule alone.
                    layer |= setting
            except BadSetting as error:
                findings.append(bad_setting(directive, str(error)))
    return layer, findings


def ignore_comments(tree: Tree, directives: Sequence[Directive]) -> Ignores:
    ignored: dict[str, set[Code]] = defaultdict(set)
    findings = []
    ignores = [
        directive for directive in directives if directive.key == "ignore" and directive.value
    ]
    rules = rules_of_comments(tree, (directive.span.start for directive in ignores))
    for directive, definition in zip(ignores, rules, strict=True):
        names = words_of(directive.value)
        for name in names:
            if name not in CODES:
                hint = did_you_mean(name, CODES)
                findings.append(
                    bad_setting(directive, f"`ignore` names an unknown code, `{name}`.{hint}")
                )
        if definition:
            ignored[definition.rule.head.name].update(CODES[n] for n in names if n in CODES)
        else:
            message = (
                "`ignore` must be on or just above a rule. "
                "To silence a code in the whole file, write `severity.CODE=off`."
            )
            findings.append(bad_setting(directive, message))
    return Ignores(dict(ignored), findings)


def preference_comments(tree: Tree, directives: Sequence[Directive]) -> dict[str | None, str]:
    """The value of `prefer` by rule. One that is on or above no rule is for all, under None."""
    found = [directive for directive in directives if directive.key == "prefer"]
    rules = rules_of_comments(tree, (directive.span.start for directive in found))
    return {
        definition.rule.head.name if definition else None: directive.value or ""
        for directive, definition in zip(found, rules, strict=True)
    }
