"""Edits of comments and white space that must change no result.

In informal BNF some comments and some layout are read on purpose. docs/notations.md lists them
under "Comments and white space", and they are left out here.
"""

import re
from itertools import pairwise

from grammar_ls.syntax.comments import as_comment
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Kind
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_end, line_start

# fmt: off
CONTENTS = [
    "%left '+' \"<\"", '%nonassoc "<"', "%%", "%token N", "%start t", "%expect 3", "%prec N",
    "%no-default-prec", "%define lr.type ielr", "%{", "%import common.WS", "%ignore WS",
    "grammar X;", "COMPILER X", "PRODUCTIONS", "options { caseInsensitive = true; }",
    "entrypoints t ;", "coercions Exp 2 ;", "tokens = [ A='a' ]", "{pin=1}", "PARSER_BEGIN(X)",
    '@builtin "x.ne"', "!space : ' ' ;", "a ::= b", '<a> ::= <b> "c" | <d>', "A -> x | y",
    "E' -> + T E' | ε", "a : b c ;", 'a b = c, "d" ;', "a <- b / c", "a = 1*b / %x41",
    "EAdd. Exp ::= Exp ;", "[ <a> ]...", "x:a y:b z:c", "| + | - | = | <", '"', "'", "it's", "(",
    ")", "[", "]", "{", "}", "<", ">", "<<", ">>", "?", "/", ";", "|", "\\", '"\\"', "// b", "# b",
    "-- a note", "; a note", "/*", "*/", "(*", "*)", "{-", "<!--", "<assoc=right>", "$1",
    "{ $$ = $1; }", "plain words, as in most comments.",
]
# fmt: on
_DIRECTIVE = re.compile(r"grammar-ls:|(?:accept|reject)(?:-file)?:")
_MAY_BE_REMARK = re.compile(r"(?m)[\w ,.()-]+\s*$|--")  # If it is set apart.
_STARTS_ALTERNATIVE, _ENDS_ALTERNATIVE = set("|/([{"), set("|/)]};.")


class Changes:
    """Each method in `COMMENTS` and `SPACE` gives every edit of its kind, with random contents."""

    def __init__(self, snapshot, rng):
        self.text, self.tree, self.rng = snapshot.text, snapshot.tree, rng
        self.is_markdown = snapshot.is_markdown
        format, dialect = self.tree.notation.format, self.tree.notation.dialect
        self.is_exact = dialect.is_exact or not self.tree.notation.is_guessed
        self.is_free = dialect.has_free_layout or format.family in ("antlr", "coco")
        # A file that no suffix names shows its format by lines, such as `_digit : '0'-'9' ;`.
        is_named = "format" in snapshot.settings.notation or format.family == "grammar-kit"
        self.may_wrap = self.is_free and is_named
        self.comments = [
            comment._replace(start=start + comment.start)
            for block, start in zip(self.tree.blocks, self.tree.starts, strict=True)
            for comment in block.comments
            if self.text.startswith(comment.text, start + comment.start) and self._opener(comment)
        ]
        used = sorted({self._opener(comment) for comment in self.comments})
        self.openers = used or as_comment(self.tree, "").split()[:1]
        self.gaps = list(self._gaps())

    def _opener(self, comment):
        known = self.tree.notation.lexicon.comments
        return next((opener for opener in known if comment.text.startswith(opener)), None)

    def _gaps(self):
        """The spans between two tokens of a rule or a declaration, or after the last one."""
        for block, start in zip(self.tree.blocks, self.tree.starts, strict=True):
            end = block.rules[0].end if block.chunk.body else 0
            tokens = [t for t in block.chunk.tokens if self.is_exact or t.end <= end]
            if block.problems:
                continue  # Nothing says where a token ends that lacks its closer.
            for left, right in pairwise([*tokens, None]):
                stop = right.start if right else len(block.text)
                if left.text.startswith(("!!", "%%", "\\")) or self._is_blank(left, right):
                    continue
                space = re.compile(r"\s*").match(block.text, left.end, stop)
                yield start + left.end, start + space.end(), right and right.start == space.end()

    def _is_blank(self, left, right):
        """Whether an alternative lies between that a comment could describe."""
        starts = left.kind is Kind.OPERATOR or left.text in _STARTS_ALTERNATIVE
        return not self.is_exact and starts and (not right or right.text in _ENDS_ALTERNATIVE)

    def comment(self, opener=None, margin=None):
        """With a margin, a block comment may have several lines."""
        opener = opener or self.rng.choice(self.openers)
        closer = BLOCK_COMMENTS.get(opener, "")
        fits = [c for c in CONTENTS if not closer or not (closer in c or opener in c)]
        lines = self.rng.choices(fits, k=self.rng.choice([1, 1, 2, 6]))
        if closer and margin is not None and self.rng.random() < 0.5:
            return f"\n{margin}".join([opener, *lines, closer])
        # A fence with no tag is judged alone, and may show no quotes.
        is_quoted = self.tree.notation.lexicon.quoted and not self.is_markdown
        is_sure = self.is_exact or (is_quoted and opener not in ";--%!")
        words = [] if is_sure else ["see also"]  # Words tell an opener from a terminal.
        return " ".join([opener, *words, *lines[:2], closer]).rstrip()

    def _margin(self, offset):
        """What a new line needs to stay in a quoted or indented fence."""
        start = line_start(self.text, offset)
        return re.compile(r"[ \t>]*").match(self.text, start)[0] if self.is_markdown else ""

    def _rule_starts(self):
        for block, start in zip(self.tree.blocks, self.tree.starts, strict=True):
            if block.chunk.body and start and start == line_start(self.text, start):
                yield start

    def _line_ends(self):
        for start, end, _ in self.gaps:
            if start <= (at := line_end(self.text, start)) < end:
                yield at

    def _spaces(self):
        """Between two tokens of one line."""
        for start, end, is_inner in self.gaps:
            if is_inner and start < end and not self.text[start:end].strip(" "):
                yield start, end

    def _breaks(self):
        """Between two tokens of different lines."""
        for start, end, is_inner in self.gaps:
            if is_inner and line_end(self.text, start) < end and not self.is_markdown:
                yield start, end

    def comment_at_the_top(self):
        if not self.is_markdown:
            top = int(self.text.startswith("\ufeff"))
            yield from (Edit(top, top, self.comment(margin="") + "\n") for _ in range(4))

    def comment_between_rules(self):
        for at in self._rule_starts():
            margin = self._margin(at)
            yield Edit(at, at, margin + self.comment(margin=margin) + "\n")

    def comment_at_a_line_end(self):
        return (Edit(at, at, " " + self.comment()) for at in self._line_ends())

    def comment_on_a_line_of_a_rule(self):
        for start, _ in self._breaks():
            at = line_end(self.text, start)
            indent = "" if self.is_free else " " * 40  # Elsewhere, less ends the paragraph.
            yield Edit(at, at, f"\n{indent}{self.comment(margin='')}")

    def comment_between_tokens(self):
        openers = [opener for opener in self.openers if opener in BLOCK_COMMENTS]
        for at, _ in self._spaces() if openers else ():
            margin = "" if self.is_free else None
            yield Edit(at, at, " " + self.comment(self.rng.choice(openers), margin))

    def other_text_in_a_comment(self):
        for comment in self.comments:
            if not (_DIRECTIVE.search(comment.text) or self._describes(comment)):
                yield Edit(comment.start, comment.end, self.comment(self._opener(comment)))

    def _describes(self, comment):
        index = self.tree.index_at(comment.start)
        block, at = self.tree.blocks[index], comment.start - self.tree.starts[index]
        end = block.rules[0].end if block.chunk.body else 0
        before = [token for token in block.chunk.tokens if token.start < min(at, end)]
        after = next((t for t in block.chunk.tokens if at < t.start < end), None)
        return bool(before) and self._is_blank(before[-1], after)

    def trailing_space(self):
        return (Edit(at, at, self.rng.choice([" ", "   ", "\t"])) for at in self._line_ends())

    def blank_lines(self):
        inner = [line_start(self.text, end) for _, end in self._breaks() if self.is_free]
        return (Edit(at, at, self._margin(at) + "\n") for at in [*self._rule_starts(), *inner])

    def wider_gaps(self):
        for start, end in self._spaces():
            if self.is_exact or not _MAY_BE_REMARK.match(self.text, end):
                yield Edit(start, end, self.rng.choice(["  ", "     ", "\t"]))

    def other_wrapping(self):
        if self.may_wrap and not self.is_markdown:
            yield from (Edit(*span, self.rng.choice(["\n", "\n  "])) for span in self._spaces())
            yield from (Edit(*span, " ") for span in self._breaks())


def mixed(changes, kinds, count):
    """Some edits of each kind, of which no two meet."""
    found = []
    for kind in kinds:
        edits = list(kind(changes))
        for edit in changes.rng.sample(edits, min(count, len(edits))):
            if all(edit.end < other.start or other.end < edit.start for other in found):
                found.append(edit)
    return found


COMMENTS = [
    Changes.comment_at_the_top,
    Changes.comment_between_rules,
    Changes.comment_at_a_line_end,
    Changes.comment_on_a_line_of_a_rule,
    Changes.comment_between_tokens,
    Changes.other_text_in_a_comment,
]
SPACE = [
    Changes.trailing_space,
    Changes.blank_lines,
    Changes.wider_gaps,
    Changes.other_wrapping,
]
