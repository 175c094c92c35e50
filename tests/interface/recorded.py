"""What the first release answered to each command line, and what later versions must keep of it.

The commands run in `tests/data/released`. To add one, list it here and record it from the release:

    python -m tests.interface.recorded 55ae4a9
"""

import json
import re
import shlex
import sys

from tests.interface.command import RELEASED, command_at

ANSWERS = RELEASED / "answers.json"

# For each notation setting, a grammar that it makes read differently.
NOTATION_SETTINGS = {
    "family=yacc": "s : 'x' { go } 'y' ;",
    "operator=:": "s -> a t\nt -> b\nu : c",
    "quoted=true": "s -> [ a ] + b",
    "ebnf=false": 's ::= { "go" } "on"?',
    "parens=terminal": 's ::= ( "go" | "on" )',
    "brackets=terminal": 's ::= [ "go" ] "on"',
    "braces=group": 's ::= { "go" | "on" }',
    "postfix=terminal": 's ::= "go"* "on"',
    "terminator=none": "s -> a t ;\nt -> b ;",
    "separator=/": "S -> a / b | c",
    "leading-bar=decoration": "S -> | a | b",
    "commas=true": "S -> a , b c d",
    "comments=none": "S -> a // a note",
    "escapes=off": r's ::= "go\ton"',
    "empty=nil": "S -> a | nil",
    "bare-words=terminal": "<s> ::= go t\n<t> ::= on",
    "spaced-names=true": "s ::= a\nthe end ::= b",
    "run-together=true": "S -> x ab",
    "empty-bodies=true": "S -> a T\nT ->",
    "wrapped=true": "S -> a\nb c\nT -> d",
    "actions=true": "s : a b -> pair",
    "ordered=true": 's ::= "go" | "go" "on"',
}

# Each with its standard input.
COMMANDS = dict.fromkeys(
    """\
check textbook.bnf list.ebnf
check textbook.bnf recursive.bnf
check codes/unreachable.bnf
check missing.bnf
check textbook.bnf --no-such-option
check textbook.bnf --set colour=red
check textbook.bnf -k 17
check codes --format json
check list.ebnf --format json
check sum.y two.bnf --format json
check two.bnf -k 2 --format json
check sum.y --start term --start sum --set severity.left-recursion=error --format json
check codes/ll-conflict.bnf codes/unreachable.bnf codes/syntax-error.bnf --format sarif
check codes/ll-conflict.bnf codes/unreachable.bnf codes/syntax-error.bnf --format github
check project --format json
check project/settings.bnf --format github
check project/nested/comments.bnf --set severity.common-prefix=off --format json
analyze recursive.bnf
analyze recursive.bnf --format markdown --full
analyze missing.bnf
analyze codes/no-rules.bnf
analyze textbook.bnf --rule Missing
analyze textbook.bnf --show table --format csv
analyze textbook.bnf --show all --format json
analyze list.ebnf --show all --format json
analyze sum.y --show verdict,productions --max-k 2 --format json
analyze two.bnf --show verdict --max-k 3 --format json
analyze two.bnf --show all -k 2 --format json
analyze textbook.bnf --start T --rule R --steps --format json
analyze project/settings.bnf --show productions --format json
analyze project/nested/comments.bnf --format json
why textbook.bnf R )
why textbook.bnf R a --start T --set ebnf=false
why textbook.bnf Missing a
parse textbook.bnf (a+a)
parse textbook.bnf a+
parse textbook.bnf
parse textbook.bnf a+a --format json
parse textbook.bnf a+ --format json
parse textbook.bnf '' --start R --set ebnf=false --format json
parse list.ebnf '[yes, no]' --format json
parse list.ebnf '[yes no]' --format json
parse two.bnf bba -k 2 --format json
parse sum.y 'ATOM + ATOM' --format json
parse sum.y 'ATOM ATOM' --format json
parse project/tokens.ebnf '{ STRING : NUMBER } EOF'
parse textbook.bnf --input-file missing.txt
sentences textbook.bnf -n 4
sentences two.bnf --format json
sentences list.ebnf --count 3 --start item --set k=1 --format json
sentences textbook.bnf --random --seed 1 --max-length 1 -n 1 --format json
sentences codes/unproductive.bnf --start U
sentences missing.bnf
generate list.ebnf --start item --set k=1
generate two.bnf -k 3
generate missing.bnf
fix recursive.bnf
fix recursive.bnf --diff --start E --set ebnf=false
fix codes/ambiguous.bnf
fix missing.bnf
format untidy.bnf --set quoted=true
format untidy.bnf --check
format textbook.bnf --check
format codes/syntax-error.bnf --check
format missing.bnf
report recursive.bnf -o - --input ab --input a -k 2 --start E --set ebnf=false
report textbook.bnf
report missing.bnf --output -
no-such-command
--version
-h
serve --help""".splitlines(),
    "",
) | {
    "check - --format json": "S -> S a | b",
    "parse textbook.bnf --input-file - --format json": "a",
    **{
        f"analyze - --set {setting} --show productions --format json": text
        for setting, text in NOTATION_SETTINGS.items()
    },
}

# Keys of JSON whose values are wording for people, which is free to change.
_WORDING = {"message", "meaning", "conflict", "caveats", "hint"}
_ANY_TEXT = "<any text>"


def answer(run, command, stdin="", folder=RELEASED):
    """The exit status, and as much of the output as programs may rely on."""
    arguments = shlex.split(command)
    result = run(*arguments, stdin=stdin, cwd=folder)
    if not result.stdout:
        output = None
    elif "json" in arguments or "sarif" in arguments:
        output = without_wording(result.json())
    elif "github" in arguments:
        output = re.findall(r"^::.*?::", result.stdout, re.MULTILINE)
    elif "--check" in arguments:
        output = re.findall(r"\S+\.bnf", result.stdout)
    elif "csv" in arguments or arguments[0] in ("fix", "format", "sentences"):
        output = result.stdout.splitlines()
    else:
        output = _ANY_TEXT
    return {"status": result.status, "output": output}


def without_wording(value, key=None):
    if isinstance(value, list):
        return [without_wording(item, key) for item in value]
    if isinstance(value, dict):
        if key == "steps" and "action" in value:
            value = value | {"text": value["text"] and _ANY_TEXT}
        if key == "message":  # In SARIF.
            return {name: without_wording(item, key) for name, item in value.items()}
        return {name: without_wording(item, name) for name, item in value.items()}
    # SARIF has the program's version beside its own, which is not free.
    if key == "version" and value != "2.1.0":
        return _ANY_TEXT
    return _ANY_TEXT if key in _WORDING and value and isinstance(value, str) else value


def without_additions(new, old, key=None):
    """`new` without the keys and guesses that it adds to `old`. What is left must equal `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        # Elsewhere, as in `nonterminals`, keys are the grammar's own names and none may be added.
        if key in ("nonterminals", "first", "follow", "nullable", "predict") and set(new) - set(
            old
        ):
            return new
        return {name: without_additions(new[name], old[name], name) for name in old if name in new}
    if isinstance(new, list) and isinstance(old, list):
        if key == "guesses":
            by_setting = {guess["setting"]: guess for guess in new}
            new = [by_setting.get(guess["setting"]) for guess in old]
        # A note with a new code changes no exit status.
        if key == "output" and not any(map(_is_new_note, old)):
            new = [item for item in new if not _is_new_note(item)]
        if len(new) == len(old):
            return [without_additions(a, b, key) for a, b in zip(new, old, strict=True)]
    return new


def _is_new_note(item):
    return isinstance(item, dict) and (item.get("code"), item.get("severity")) == (
        "method",
        "information",
    )


if __name__ == "__main__":
    with command_at(sys.argv[1]) as run:
        rows = [
            f"{json.dumps(command)}: {json.dumps(answer(run, command, stdin), ensure_ascii=False)}"
            for command, stdin in COMMANDS.items()
        ]
    ANSWERS.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
