"""Every vote that can be cast. A pair is a vote about some text: an operator, a bracket, a word."""

from typing import Literal

# fmt: off
LineVote = Literal[
    "%%", "; ends line", "abnf", "abnf value", "bar", "bare punctuation", "bare terminal", "comma",
    "declaration", "hidden string", "item label", "label", "lone angle", "lone phrase", "padded",
    "postfix", "prime", "quoted punctuation", "slash", "sql", "string", "words after ;",
    "words after --",
] | tuple[
    Literal[
        "angle", "bare", "comment", "leading", "operator", "proof", "signature", "spaced", "sure"
    ],
    str,
]

AboutText = Literal[
    "bracketed", "empty", "ends in", "glued", "letter", "marked head", "spaced name", "template",
    "uses", "pair", "as operator", "as terminal", "before postfix",
]
RuleVote = Literal[
    "; before a head", "action", "angle", "bar", "bare head", "barred lines", "capital head",
    "class", "comma", "flush line", "infix", "inner ;", "leading bar", "loose postfix",
    "lower word", "name in parens", "predicate", "punctuation",
    "quoted arithmetic", "quoted paren", "quoted word", "recursive", "repeated word", "rule",
    "slash", "spaced postfix", "spaced words", "tight postfix", "two operands", "two words",
    "unbarred lines", "word", "escaped sign", "regex string", "lone E", "inner E", "[ ]? or [ ]+",
    "block", "endless lines", "several lines", "class word",
] | tuple[AboutText, str]
# fmt: on
