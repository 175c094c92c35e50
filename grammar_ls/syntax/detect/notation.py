"""The second half of detection: the votes of all rules decide how their tokens are read."""

from collections import Counter
from collections.abc import Collection, Container, Mapping
from dataclasses import replace
from typing import Any, Literal

from grammar_ls.syntax.detect.votes import AboutText, RuleVote
from grammar_ls.syntax.notation import (
    EMPTY_LOOKALIKES,
    EMPTY_PHRASES,
    EMPTY_SIGNS,
    EMPTY_WORDS,
    MISDECODED_EMPTY,
    Lexicon,
    Notation,
)
from grammar_ls.syntax.scan.heads import ARROWS


def decide_notation(
    lexicon: Lexicon, votes: Counter[RuleVote], heads: Collection[str], given: Mapping[str, Any]
) -> Notation:
    fixed, quoted = lexicon.dialect.fixed, lexicon.quoted
    empties = _about(votes, "empty")
    if lexicon.dialect.is_exact:  # In ABNF, say, `"ε"` is the Greek letter.
        empties = {text: n for text, n in empties.items() if text[1:-1] not in EMPTY_SIGNS}
    run_together = {**fixed, **given}.get("run_together", _runs_together(votes, heads))
    stems = (head.rstrip("'") for head in (heads if run_together else ()))
    lookalikes = (*EMPTY_LOOKALIKES, MISDECODED_EMPTY)
    decorated = _bars_decorate(lexicon, votes)
    # Among quoted keywords, a bare word in capitals is a token, and any other a rule.
    words = votes["lower word"] if votes["quoted word"] > 2 else votes["word"]
    if quoted and votes["class word"]:  # `digit` is no keyword, and neither is ε.
        words -= votes["class word"] + sum(n for text, n in empties.items() if text.isalpha())
    keywords = not votes["bare head"] and votes["angle"] and words > votes["quoted word"]
    repeated_heads = votes["rule"] - len(heads)
    commas = _has_commas(lexicon, votes)
    notation = Notation(
        lexicon,
        terminator=_terminator(lexicon, votes),
        # Where commas join items, as in ISO 14977, a line break starts no alternative.
        separator="|" if commas else _separator(votes, run_together=run_together),
        leading_bar="decoration" if decorated else "empty",
        commas=commas,
        bare_words="terminal" if keywords else "name",
        run_together=run_together,
        long_heads=frozenset(stem for stem in stems if len(stem) > 1),
        phrases=frozenset(_about(votes, "spaced name")),
        marked_heads=frozenset(_about(votes, "marked head")),
        templates=frozenset(_about(votes, "template")),
        empty_bodies=repeated_heads > (2 if votes["bar"] else 0),
        wrapped=votes["flush line"] >= 3 and not lexicon.dialect.has_free_layout,
        actions=lexicon.operator not in ARROWS and votes["action"] > 2,
        ordered=quoted and votes["predicate"] > 1,
        regex_escapes=_has_regex_escapes(lexicon, votes),
        empty_words=EMPTY_WORDS
        | ({"E"} if _e_is_empty(lexicon, votes, heads) else set())
        | {text for text in empties if text[1:-1] in EMPTY_SIGNS or text in lookalikes}
        | {text.strip("<>") for text in empties}.intersection(EMPTY_PHRASES),
        has_bracketed_names=votes["angle"] > 0,
        empty=max(empties, key=lambda text: (empties[text], text), default=_usual_empty(lexicon)),
    )
    if "brackets" not in fixed and (quoted or notation.commas):
        notation = _all_operators(notation, votes, heads)
    elif "brackets" not in fixed and not run_together:
        notation = _some_operators(notation, votes, heads)
    notation = replace(notation, **{key: fixed[key] for key in fixed if hasattr(notation, key)})
    # `[a]*` means the same whether its brackets group or make an option.
    may_group = notation.brackets == "option" and votes["[ ]? or [ ]+"]
    if may_group and 1 < votes["before postfix", "["] >= votes["pair", "["] / 2:
        notation = replace(notation, brackets_may_group=True)
    if _terminator_is_doubtful(notation, votes):
        notation = replace(notation, doubts=(*notation.doubts, "terminator=none"))
    return replace(notation, operators=fixed.get("operators", _operators_used(notation, votes)))


def _about(votes: Counter[RuleVote], kind: AboutText) -> dict[str, int]:
    return {vote[1]: count for vote, count in votes.items() if vote[0] == kind}


def _bars_decorate(lexicon: Lexicon, votes: Counter[RuleVote]) -> bool:
    """Whether the first bar of `a ::= | b | c` is only layout, and ends no empty alternative.

    It is if most rules start so, or if the file writes ε or an option in another way.
    """
    if votes["leading bar"] > votes["barred lines"] / 2:
        return True
    has_options = votes["pair", "["] + votes["uses", "?"] + votes["pair", "{"] + votes["uses", "*"]
    has_other_ways = (lexicon.quoted and has_options) or any(_about(votes, "empty"))
    return bool(votes["leading bar"] and has_other_ways and lexicon.operator != ":")


def _has_regex_escapes(lexicon: Lexicon, votes: Counter[RuleVote]) -> bool:
    unescaped = votes["quoted paren"] + votes["quoted arithmetic"]
    has_regexes = lexicon.dialect.is_informal and votes["regex string"] > 0
    return has_regexes and votes["escaped sign"] > unescaped + 1


def _e_is_empty(lexicon: Lexicon, votes: Counter[RuleVote], heads: Container[str]) -> bool:
    """Whether `E` is only ever a whole alternative: of several rules, or as the one bare word."""
    is_free = lexicon.dialect.is_informal and "E" not in heads and not votes["inner E"]
    is_apart = lexicon.quoted and lexicon.angle_heads and votes["rule"] > 5
    return is_free and (votes["lone E"] > 2 or (is_apart and 0 < votes["lone E"] == votes["word"]))


def _usual_empty(lexicon: Lexicon) -> str:
    if lexicon.format.printing.empty_spelling is not None:
        return lexicon.format.printing.empty_spelling
    return '""' if lexicon.quoted and lexicon.operator not in ARROWS else "ε"


def _terminator(lexicon: Lexicon, votes: Counter[RuleVote]) -> Literal["", ";", "."]:
    dialect = lexicon.dialect
    if (dialect.has_declarations or dialect.has_free_layout) and votes["ends in", ";"]:
        return ";"
    # Where terminals are bare, a `;` inside a rule shows that it is one of them.
    ended = votes["ends in", ";"] + (1 if lexicon.quoted else -votes["inner ;"])
    if votes["; before a head"] or (votes["ends in", ";"] and ended > votes["rule"] / 2):
        return ";"
    is_usual = votes["ends in", "."] > votes["rule"] / 2
    return "." if is_usual and not dialect.dot_is_any else ""


def _terminator_is_doubtful(notation: Notation, votes: Counter[RuleVote]) -> bool:
    """The `;` of `stmt -> return e ;` may be a terminal, unless nearly every rule ends in one."""
    lexicon = notation.lexicon
    if notation.terminator != ";" or lexicon.quoted or notation.commas:
        return False
    nearly_all = 1 < votes["rule"] <= 1.25 * votes["ends in", ";"]
    return not (lexicon.operator in (":", "=") or nearly_all or votes["; before a head"])


def _has_commas(lexicon: Lexicon, votes: Counter[RuleVote]) -> bool:
    commas = votes["comma"]
    others = votes["two operands"] + (0 if lexicon.spaced_names else votes["two words"])
    if not lexicon.dialect.is_informal or not commas:
        return False
    if lexicon.quoted:
        return 3 * commas >= others and (commas > 1 or lexicon.operator == "=" or not others)
    plain = not votes["punctuation"] and not votes["loose postfix"]
    return plain and lexicon.operator == "=" and commas > 2 * others + (not votes["ends in", ";"])


def _runs_together(votes: Counter[RuleVote], heads: Collection[str]) -> bool:
    """Whether the heads are mostly single capitals, and appear inside words."""
    if 2 * votes["capital head"] < votes["rule"]:
        return False
    glued = sum(
        count
        for word, count in _about(votes, "glued").items()
        if word not in heads and all(votes["letter", c] for c in word if c.isupper())
    )
    return glued > votes["spaced words"] / 3


def _separator(votes: Counter[RuleVote], *, run_together: bool) -> Literal["|", "/", "newline"]:
    if 0 < votes["endless lines"] == votes["several lines"]:
        return "newline"
    if votes["bar"]:
        return "|"
    if run_together and votes["slash"] and not votes["uses", "+"] + votes["uses", "*"]:
        return "/"
    return "newline" if votes["unbarred lines"] > votes["rule"] / 3 else "|"


def _has_classes(votes: Counter[RuleVote], heads: Container[str]) -> bool:
    """Whether `[ab]` is a class: the file has other classes, and no such word names a rule."""
    words = _about(votes, "bracketed")
    # A repeated option makes no sense, so `[ab]+` shows a class too.
    regex_like = votes["class"] or votes["uses", "?"] or votes["repeated word"]
    return bool(regex_like and words) and not any(word in heads for word in words)


def _all_operators(notation: Notation, votes: Counter[RuleVote], heads: Container[str]) -> Notation:
    dialect = notation.dialect
    has_classes = (dialect.is_informal or dialect.classes == "always") and _has_classes(
        votes, heads
    )
    # With no `( a | b )` or `( a )*` in the file, those of `e ::= ( e )` may be unquoted terminals.
    pointless = votes["pair", "("] and not votes["as operator", "("] + votes["before postfix", "("]
    doubtful = (
        dialect.is_informal
        and pointless
        and votes["as terminal", "("]
        and not votes["quoted paren"]
    )
    # Some files quote only a few signs, and still write `e + t` and `| ( e )`.
    is_lax = dialect.is_informal and not notation.commas
    has_bare_parens = is_lax and votes["name in parens"] and not votes["quoted paren"]
    has_infix = (
        is_lax and votes["infix"] and not votes["spaced postfix"] + votes["quoted arithmetic"]
    )
    return replace(
        notation,
        parens="mixed" if has_bare_parens and not doubtful else "group",
        brackets="class" if has_classes else "option",
        braces="repeat",
        postfix="tight" if has_infix else "operator",
        doubts=("parens=terminal",) if doubtful else (),
    )


def _some_operators(
    notation: Notation, votes: Counter[RuleVote], heads: Container[str]
) -> Notation:
    """Where terminals are bare, each kind of bracket is an operator only on evidence."""
    doubts = []
    # Plain BNF has recursion, ε or bare signs. In a file without them, `{ a }` is probably EBNF.
    plain = votes["recursive"] or votes["punctuation"] or _about(votes, "empty")
    repeats = votes["as operator", "{"] > max(
        votes["before postfix", "{"], votes["as terminal", "{"], votes["block"]
    )
    options = votes["as operator", "["] > votes["as terminal", "["]
    ebnf = repeats or options or not plain

    braces: Literal["repeat", "mixed", "terminal"] = (
        "mixed" if votes["before postfix", "{"] else "terminal"
    )
    may_repeat = ebnf and votes["pair", "{"] > votes["block"]
    if repeats or (may_repeat and not votes["before postfix", "{"] + votes["as terminal", "{"]):
        braces = "repeat"
        if votes["as operator", "{"] + votes["before postfix", "{"] <= votes["pair", "{"] / 2:
            doubts.append("braces=terminal")
    elif braces == "terminal" and votes["as operator", "{"] == votes["as terminal", "{"] == 1:
        doubts.append("braces=repeat")  # One pair looks like a repetition, and one does not.
    brackets: Literal["option", "class", "terminal"] = "terminal"
    if _has_classes(votes, heads):
        brackets = "class"
    elif options or (ebnf and votes["pair", "["] and not votes["as terminal", "["]):
        brackets = "option"
        if votes["as operator", "["] + votes["before postfix", "["] <= votes["pair", "["] / 2:
            doubts.append("brackets=terminal")
    tight = votes["tight postfix"]
    if tight and tight < votes["loose postfix"]:
        doubts.append("postfix=terminal")
    groups = votes["as operator", "("] + votes["before postfix", "("]
    if groups and plain and not ebnf and not tight and groups < 2:
        doubts.append("parens=terminal")
    # Where every terminal is a word, even the parentheses of `a ( b c )` are a group.
    wordy = (
        not votes["punctuation"]
        + votes["loose postfix"]
        + votes["comma"]
        + votes["as terminal", "("]
    )
    return replace(
        notation,
        parens="group" if groups and wordy and tight else "mixed" if groups else "terminal",
        brackets=brackets,
        braces=braces,
        postfix="tight" if tight else "terminal",
        doubts=tuple(doubts),
    )


def _operators_used(notation: Notation, votes: Counter[RuleVote]) -> frozenset[str]:
    used = {
        "()": notation.parens != "terminal" and votes["pair", "("],
        "[]": notation.brackets == "option" and votes["pair", "["],
        "{}": notation.braces != "terminal" and votes["pair", "{"],
        "...": notation.dialect.repetition == "ellipsis" and votes["uses", "..."],
    }
    used |= {sign: notation.postfix != "terminal" and votes["uses", sign] for sign in "*+?"}
    return frozenset(operator for operator, count in used.items() if count)
