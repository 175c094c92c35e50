"""The second half of detection: the votes of all rules settle how their tokens are read."""

from collections import Counter
from collections.abc import Collection, Container, Mapping
from dataclasses import replace
from typing import Any, Literal

from grammar_ls.syntax.heads import ARROWS
from grammar_ls.syntax.notation import EMPTY_LOOKALIKES, EMPTY_SIGNS, EMPTY_WORDS, Lexicon, Notation


def decide_notation(
    lexicon: Lexicon, votes: Counter[str], heads: Collection[str], given: Mapping[str, Any]
) -> Notation:
    family, quoted = lexicon.family, lexicon.quoted
    empties = _with_prefix(votes, "empty ")
    run_together = given.get("run_together", _runs_together(votes, heads))
    stems = (head.rstrip("'") for head in (heads if run_together else ()))
    decorated = family != "yacc" and votes["leading bar"] > votes["barred lines"] / 2
    keywords = not votes["bare head"] and votes["angle"] and votes["word"] > votes["quoted word"]
    repeated_heads = votes["rule"] - len(heads)
    notation = Notation(
        lexicon,
        terminator=_terminator(lexicon, votes),
        separator=_separator(lexicon, votes, run_together=run_together),
        leading_bar="decoration" if decorated else "empty",
        commas=_has_commas(lexicon, votes),
        bare_words="terminal" if keywords else "name",
        run_together=run_together,
        long_heads=frozenset(stem for stem in stems if len(stem) > 1),
        phrases=frozenset(_with_prefix(votes, "spaced name ")),
        empty_bodies=family in ("grammar-kit", "yacc")
        or repeated_heads > (2 if votes["bar"] else 0),
        wrapped=votes["flush line"] >= 3,
        actions=lexicon.operator not in ARROWS and votes["action"] > max(2, votes["arrow"]),
        ordered=family in ("peg", "grammar-kit") or (quoted and votes["predicate"] > 1),
        empty_words=EMPTY_WORDS
        | {text for text in empties if text[1:-1] in EMPTY_SIGNS or text in EMPTY_LOOKALIKES},
        empty=max(empties, key=lambda text: (empties[text], text), default=_usual_empty(lexicon)),
    )
    if family == "sql":
        notation = replace(notation, brackets="option", braces="group")
    elif quoted or notation.commas:
        notation = _all_operators(notation, votes, heads)
    elif not run_together:
        notation = _some_operators(notation, votes, heads)
    if _terminator_is_doubtful(notation, votes):
        notation = replace(notation, doubts=(*notation.doubts, "terminator=none"))
    return replace(notation, operators=_operators_used(notation, votes))


def _with_prefix(votes: Counter[str], prefix: str) -> dict[str, int]:
    return {key[len(prefix) :]: count for key, count in votes.items() if key.startswith(prefix)}


def _usual_empty(lexicon: Lexicon) -> str:
    if lexicon.family in ("yacc", "lbnf", "grammar-kit"):
        return ""
    if lexicon.family == "gocc":
        return "empty"
    return '""' if lexicon.quoted and lexicon.operator not in ARROWS else "ε"


def _terminator(lexicon: Lexicon, votes: Counter[str]) -> Literal["", ";", "."]:
    if lexicon.family in ("yacc", "gocc", "lbnf", "grammar-kit") and votes["ends in ;"]:
        return ";"
    # Where terminals are bare, a `;` inside a rule shows that it is one of them.
    ended = votes["ends in ;"] + (1 if lexicon.quoted else -votes["inner ;"])
    if votes["; before a head"] or (votes["ends in ;"] and ended > votes["rule"] / 2):
        return ";"
    return "." if votes["ends in ."] > votes["rule"] / 2 else ""


def _terminator_is_doubtful(notation: Notation, votes: Counter[str]) -> bool:
    """A statement ends in `;` too, so with bare terminals it takes nearly every rule to be sure."""
    lexicon = notation.lexicon
    if notation.terminator != ";" or lexicon.quoted or notation.commas:
        return False
    nearly_all = 1 < votes["rule"] <= 1.25 * votes["ends in ;"]
    return not (lexicon.operator in (":", "=") or nearly_all or votes["; before a head"])


def _has_commas(lexicon: Lexicon, votes: Counter[str]) -> bool:
    commas = votes["comma"]
    others = votes["two operands"] + (0 if lexicon.spaced_heads else votes["two words"])
    if lexicon.family != "bnf" or not commas:
        return False
    if lexicon.quoted:
        return 3 * commas >= others and (commas > 1 or lexicon.operator == "=" or not others)
    plain = not votes["punctuation"] and not votes["loose postfix"]
    return plain and lexicon.operator == "=" and commas > 2 * others + (not votes["ends in ;"])


def _runs_together(votes: Counter[str], heads: Collection[str]) -> bool:
    """Whether the heads are mostly single capitals, and appear inside words."""
    if 2 * votes["capital head"] < votes["rule"]:
        return False
    glued = sum(
        count
        for word, count in _with_prefix(votes, "glued ").items()
        if word not in heads and all(votes[f"letter {c}"] for c in word if c.isupper())
    )
    return glued > votes["spaced words"] / 3


def _separator(
    lexicon: Lexicon, votes: Counter[str], *, run_together: bool
) -> Literal["|", "/", "newline"]:
    if lexicon.family in ("abnf", "peg"):
        return "/"
    if votes["bar"]:
        return "|"
    if run_together and votes["slash"] and not votes["uses +"] + votes["uses *"]:
        return "/"
    return "newline" if votes["unbarred lines"] > votes["rule"] / 3 else "|"


def _has_classes(votes: Counter[str], heads: Container[str]) -> bool:
    """Whether `[ab]` is a class: the file has other classes, and no such word names a rule."""
    words = _with_prefix(votes, "bracketed ")
    regex_like = votes["class"] or votes["[ postfix"] or votes["uses ?"]
    return bool(regex_like and words) and not any(word in heads for word in words)


def _all_operators(notation: Notation, votes: Counter[str], heads: Container[str]) -> Notation:
    family = notation.lexicon.family
    # Nobody groups without a reason, so these may be terminals that were left unquoted.
    pointless = votes["( pair"] and not votes["( operator"] + votes["( postfix"]
    doubtful = family == "bnf" and pointless and votes["( terminal"] and not votes["quoted paren"]
    return replace(
        notation,
        parens="group",
        brackets="class" if family in ("bnf", "peg") and _has_classes(votes, heads) else "option",
        braces="group" if family == "grammar-kit" else "repeat",
        postfix="operator",
        doubts=("parens=terminal",) if doubtful else (),
    )


def _some_operators(notation: Notation, votes: Counter[str], heads: Container[str]) -> Notation:
    """Where terminals are bare, each kind of bracket is an operator only on evidence."""
    doubts = []
    # Plain BNF shows by recursion, ε and bare signs. Without them, brackets are probably EBNF.
    plain = votes["recursive"] or votes["punctuation"] or _with_prefix(votes, "empty ")
    repeats = votes["{ operator"] > max(votes["{ postfix"], votes["{ terminal"])
    options = votes["[ operator"] > votes["[ terminal"]
    ebnf = repeats or options or not plain

    braces: Literal["repeat", "mixed", "terminal"] = "mixed" if votes["{ postfix"] else "terminal"
    if repeats or (ebnf and votes["{ pair"] and not votes["{ postfix"] + votes["{ terminal"]):
        braces = "repeat"
        if votes["{ operator"] + votes["{ postfix"] <= votes["{ pair"] / 2:
            doubts.append("braces=terminal")
    brackets: Literal["option", "class", "terminal"] = "terminal"
    if _has_classes(votes, heads):
        brackets = "class"
    elif options or (ebnf and votes["[ pair"] and not votes["[ terminal"]):
        brackets = "option"
        if votes["[ operator"] <= votes["[ pair"] / 2:
            doubts.append("brackets=terminal")
    tight = votes["tight postfix"]
    if tight and tight < votes["loose postfix"]:
        doubts.append("postfix=terminal")
    groups = votes["( operator"] + votes["( postfix"]
    if groups and plain and not ebnf and not tight and groups < 2:
        doubts.append("parens=terminal")
    # Where every terminal is a word, even plain parentheses are no terminals.
    wordy = not votes["punctuation"] + votes["loose postfix"] + votes["comma"] + votes["( terminal"]
    return replace(
        notation,
        parens="group" if groups and wordy and tight else "mixed" if groups else "terminal",
        brackets=brackets,
        braces=braces,
        postfix="tight" if tight else "terminal",
        doubts=tuple(doubts),
    )


def _operators_used(notation: Notation, votes: Counter[str]) -> frozenset[str]:
    used = {
        "()": notation.parens != "terminal" and votes["( pair"],
        "[]": notation.brackets == "option" and votes["[ pair"],
        "{}": notation.braces != "terminal" and votes["{ pair"],
        "...": notation.lexicon.family == "sql" and votes["uses ..."],
    }
    used |= {sign: notation.postfix != "terminal" and votes[f"uses {sign}"] for sign in "*+?"}
    return frozenset(operator for operator, count in used.items() if count)
