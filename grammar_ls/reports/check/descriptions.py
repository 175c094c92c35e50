"""What each diagnostic code means, for tools that show a finding away from the documentation."""

from typing import NamedTuple


class Description(NamedTuple):
    short: str
    full: str
    help: str  # What to do about it.


DESCRIPTIONS = {
    "syntax-error": Description(
        "A rule cannot be read.",
        "A rule does not follow the file's notation. Its other findings wait until then.",
        "Correct the marked text. If the notation was guessed wrong, set it in a `grammar-ls:` "
        "comment or in grammar-ls.toml.",
    ),
    "bad-import": Description(
        "An import cannot be followed.",
        "An imported grammar is missing, broken or outside the project, lacks the rule that is "
        "asked for, or imports this one in turn.",
        "Put the file beside the grammar that imports it, or correct the name.",
    ),
    "left-recursion": Description(
        "A rule is left-recursive.",
        "A rule can start with itself: directly, through other rules, or behind nullable symbols. "
        "A top-down parser would expand it forever.",
        "Rewrite the recursion as right recursion or as a repetition. `grammar-ls fix` does so.",
    ),
    "common-prefix": Description(
        "Alternatives have a common prefix.",
        "Alternatives start with the same symbols, and k tokens of lookahead cannot choose "
        "between them.",
        "Left factor the rule, so that the choice comes after the prefix. `grammar-ls fix` "
        "does so.",
    ),
    "ll-conflict": Description(
        "The lookahead cannot choose an alternative.",
        "The same lookahead predicts two alternatives of a decision: a FIRST/FIRST or "
        "FIRST/FOLLOW conflict, or two nullable alternatives. The grammar is not LL(k).",
        "`grammar-ls why` shows how a token gets into FIRST or FOLLOW. Try `grammar-ls fix`, or "
        "look for a k that is enough with `grammar-ls analyze --max-k`.",
    ),
    "ambiguous": Description(
        "The grammar is ambiguous.",
        "A sentence has two parse trees, so no amount of lookahead can choose between them.",
        "Rewrite the rules to allow only the intended tree, for example with a rule for each "
        "level of precedence. If the parser settles it, as for a dangling else, put the comment "
        "`grammar-ls: ignore=ambiguous` above the rule.",
    ),
    "lr-conflict": Description(
        "An LR parser cannot choose its next action.",
        "The table of the chosen `method` has a shift/reduce or reduce/reduce conflict that "
        "neither precedence nor `%expect` settles.",
        "Declare precedence, or rewrite the rules so that the choice comes later. "
        "`grammar-ls analyze --show lr` prints the states.",
    ),
    "method": Description(
        "The grammar may not be meant for an LL parser.",
        "The file is in the format of an LR parser generator, but is checked as LL.",
        "Write `grammar-ls: method=lalr`, or `method=ll` to keep the LL warnings, in a comment.",
    ),
    "unproductive": Description(
        "A rule derives no sentence.",
        "No derivation from the rule ends in terminals alone, so it matches no input.",
        "Add an alternative that ends the recursion.",
    ),
    "duplicate-alternative": Description(
        "An alternative is repeated.",
        "A rule has the same alternative twice, and a parser cannot choose between the two.",
        "Remove one of them, or correct it if something else was meant.",
    ),
    "nullable-repetition": Description(
        "A repetition's body can be empty.",
        "A repetition repeats something that can be empty, so it can go round any number of "
        "times without reading a token.",
        "Make the repeated part match at least one token. The repetition already allows for none.",
    ),
    "undefined-symbol": Description(
        "A name has no rule.",
        "No rule defines a name that looks like a nonterminal, so it is taken as a terminal.",
        "Correct the spelling or add the rule. If it is a token from the lexer, nothing is wrong.",
    ),
    "unreachable": Description(
        "A rule is unreachable.",
        "No start symbol leads to the rule. It is still checked, but adds nothing to the FOLLOW "
        "sets of reachable rules.",
        "Use the rule, remove it, or make it a start symbol with the `start` setting.",
    ),
    "shadowed-token": Description(
        "Another token always wins over this one.",
        "Every text that the token matches is a keyword, and keywords are reserved, so the lexer "
        "never produces it.",
        "Use the token in place of the keywords, or take its rule out of the tokens.",
    ),
    "empty-token": Description(
        "A token matches nothing, or the empty text.",
        "A lexer never produces an empty token, so such a token is in effect optional or missing.",
        "Make the token match at least one character, as with `+` in place of `*`.",
    ),
    "dead-alternative": Description(
        "An alternative is never taken.",
        "Choice is ordered, and an earlier alternative matches wherever this one could.",
        "Put the longer alternative first, and one that can match nothing last.",
    ),
    "uncovered": Description(
        "No accepted example uses an alternative.",
        "`check --coverage` parsed every `accept:` example and `accept-file:` sample, and none "
        "took this alternative.",
        "Add an example that uses it.",
    ),
    "lossy-preference": Description(
        "A preference loses sentences.",
        "With `prefer=first`, a parser rejects a sentence that the grammar derives.",
        "Remove the preference and rewrite the rule, or put its alternatives in another order.",
    ),
    "failed-example": Description(
        "An example does not hold.",
        "The grammar rejects the input of an `accept:` comment, or accepts that of a `reject:` "
        "comment.",
        "Correct the grammar or the example. `grammar-ls parse` shows how the input is parsed.",
    ),
    "notation": Description(
        "The notation is in doubt.",
        "The file can be read in more than one way, and the guess between them was close.",
        "Settle it with the setting that the message names, in a `grammar-ls:` comment or in "
        "grammar-ls.toml.",
    ),
    "skipped-text": Description(
        "A line that looks like a rule is skipped.",
        "The line is taken for prose between the rules, so the analysis does not see it.",
        "Start a rule with its name and the file's operator, or make the line a comment.",
    ),
    "unsupported-format": Description(
        "The file is in a format that is not read.",
        "It belongs to a parser generator whose notation would be misread as BNF.",
        "Leave the file out, or set `family` to read it anyway.",
    ),
    "start-symbol": Description(
        "The start symbol was guessed.",
        "The first rule was not taken as the start symbol. FOLLOW sets and reachability depend "
        "on this choice.",
        "Name the start symbol with the comment `grammar-ls: start=NAME`.",
    ),
    "bad-setting": Description(
        "A setting is not valid.",
        "A `grammar-ls:` comment has an unknown name or value. The other settings still apply.",
        "Correct or remove the setting that the message names.",
    ),
    "no-rules": Description(
        "The file has no rules.",
        "The file has text, but nothing in it was read as a rule.",
        "Write each rule as a name, a definition sign such as `::=` or `->`, and its alternatives.",
    ),
    "limit": Description(
        "A limit was reached.",
        "The file is too large to analyse, or has more findings than are shown.",
        "Split the grammar. If findings were left out, raise the `max-diagnostics` setting.",
    ),
}
