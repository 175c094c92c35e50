"""How the file was read: each setting that steers it, with its value and where that came from."""

from collections.abc import Iterator

from grammar_ls.grammar.tokens.printing import show_pattern
from grammar_ls.ide.config.comments import comment_settings
from grammar_ls.ide.config.settings import CHOICES, expanded
from grammar_ls.ide.diagnostics.explanations import known_lr, unambiguous_as
from grammar_ls.ide.display import counted, shortened
from grammar_ls.ide.findings import LR_METHODS
from grammar_ls.ide.guesses import Guess, guesses
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.token_notes import example_texts
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.prose import skipped_prose
from grammar_ls.syntax.notation import MEANINGS

_SECTIONS = {
    "Parsing": ("method", "k", "start"),
    "Tokens": ("lexer", "tokens", "skip", "ignore-case"),
}  # The rest is the notation.
_DEFAULTS = ("method", "k", "ignore-case")  # These are never guessed from the text.
_METHODS = {
    "ll": "for a top-down parser, such as recursive descent",
    **{method: f"for an {title} parser" for method, title in LR_METHODS.items()},
    "any": "for a general parser, the format's own tool, or a specification",
}
_MAX_LISTED = 100  # Tokens, and stretches of skipped text.


def reading(context: PanelContext) -> Data:
    snapshot = context.snapshot
    sources = _sources(snapshot)
    chosen = {guess.setting.partition("=")[0]: guess for guess in guesses(context.grammar)}
    for guess in _unremarkable(snapshot):
        chosen.setdefault(guess.setting.partition("=")[0], guess)
    settings = {key: _setting(guess, sources) for key, guess in chosen.items()}
    sections = [
        {"title": title, "settings": [settings.pop(key) for key in keys if key in settings]}
        for title, keys in _SECTIONS.items()
    ]
    return {
        "sections": [*sections, {"title": "Notation", "settings": list(settings.values())}],
        "classes": _classes(snapshot),
        **_tokens(context),
        **_skipped(context),
    }


def _classes(snapshot: Snapshot) -> str:
    """The classes that the grammar is known to be in, which tell what method would do."""
    lr, proof = known_lr(snapshot), unambiguous_as(snapshot)
    if snapshot.broken_rules or not snapshot.grammar.rules:
        return ""
    if snapshot.sets.ll1:
        return f"The grammar is LL(1){f' and {proof}' if proof else ''}, and so unambiguous."
    if proof:
        return f"The grammar is not LL(1). It is {proof}, and so unambiguous."
    if lr and lr.needs_precedence:
        return "The grammar is not LL(1). Declared precedence settles its LR conflicts."
    if lr and lr.is_known:
        return f"The grammar is neither LL(1) nor {LR_METHODS.get(snapshot.method, 'LALR(1)')}."
    return "The grammar is not LL(1)."


def _unremarkable(snapshot: Snapshot) -> Iterator[Guess]:
    """Settings that hover and `analyze` pass over while they have their usual value."""
    grammar, notation, k = snapshot.grammar, snapshot.tree.notation, snapshot.settings.k
    yield Guess(f"method={snapshot.method}", _METHODS[snapshot.method])
    yield Guess(f"k={k}", f"an LL parser looks {counted(k, 'token')} ahead")
    if grammar.tokens.mode == "tokens" and not grammar.tokens.stated:
        yield Guess("tokens=none", "no rule is a token")
    if grammar.tokens.mode != "symbols":
        yield Guess("ignore-case=false", "literals match only as they are written")
    if notation.is_guessed:
        yield from (Guess(f"{key}={value}", "") for key, value in notation.settings().items())


def _sources(snapshot: Snapshot) -> dict[str, str]:
    """For each setting that is stated, the source that wins."""
    config = snapshot.config
    layers = {
        "editor": config.editor,
        "project": config.project,
        "file": comment_settings(snapshot.directives)[0],
        "command": config.flags,
    }
    stated = {key: source for source, layer in layers.items() for key in expanded(layer)}
    if stated.get("k") == "editor" and snapshot.settings.k == 1:
        del stated["k"]  # An editor sends its default too.
    return stated


def _setting(guess: Guess, sources: dict[str, str]) -> Data:
    key, _, value = guess.setting.partition("=")
    listed = () if key == "comments" else CHOICES[key]  # That one takes several.
    meanings = _METHODS if key == "method" else MEANINGS.get(key, {})
    return {
        "key": key,
        "value": value,
        "meaning": guess.meaning,
        "source": sources.get(key, "default" if key in _DEFAULTS else "guess"),
        "choices": [
            {"value": choice, "meaning": meanings.get(choice, "")}
            for choice in dict.fromkeys([*listed, value] if listed else ())
        ],
    }


def _tokens(context: PanelContext) -> Data:
    grammar, table = context.grammar, context.grammar.tokens
    rules = [
        rule
        for rule in (grammar.rules_in_order if table.roles else ())
        if table.roles.get(grammar.name_of(rule)) in ("token", "skipped")
    ]
    tokens = []
    for rule in rules[:_MAX_LISTED]:
        context.checkpoint()
        pattern = table.pattern(name := grammar.name_of(rule))
        tokens.append(
            {
                **context.heading(rule),
                "skipped": table.roles[name] == "skipped",
                "pattern": show_pattern(pattern, 120) or "…",
                "examples": example_texts(grammar, pattern)[:3],
            }
        )
    return {"tokens": tokens, "moreTokens": len(rules) - len(tokens)}


def _skipped(context: PanelContext) -> Data:
    tree = context.snapshot.tree
    spans = skipped_prose(tree)
    skipped = [
        {"text": shortened(tree.text[span.start : span.end], 80), "at": context.at(span)}
        for span in spans[:_MAX_LISTED]
    ]
    return {"skipped": skipped, "moreSkipped": len(spans) - len(skipped)}
