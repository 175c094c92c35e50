"""What the second release answered, for all that it added to the first.

That is commands, requests to the server, and runs of generated parsers, on the files in
`tests/data/released-2`. To add one, list it here and record it from the release:

    python -m tests.interface.recorded_2 de07a12
"""

import json
import runpy
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from tests.interface.client import edited, session
from tests.interface.command import ROOT, command_of, source_at
from tests.interface.recorded import answer, without_wording

FOLDER = ROOT / "tests/data/released-2"
ANSWERS = FOLDER / "answers.json"

# For each grammar, an input that it accepts and one that it rejects.
INPUTS = {
    "formats/Sum.g4": ("1 + a * 2 ^ 3 ^ 4", "1 + * 2"),
    "formats/TagParser.g4": ("a b<c>", "<a b>"),
    "formats/call.lark": ("f(a, 1)", "f(a,)"),
    "formats/Set.atg": ("{1, /* two */ 2}", "{1 2}"),
    "formats/calc.y": ("-1 - 2 + 3 <= 4", "1 <= 2 <= 3"),
    "formats/time.abnf": ("12:30z", "12:3"),
    "formats/word.peg": ("go!", "ending"),
    "formats/answer.gbnf": ("no!!", "no"),
    "formats/sum.cf": ("1 + (2 + 3) # sum", "1 +"),
    "formats/gocc.bnf": ("10, 2", "10 2"),
    "formats/spec.md": ("[x[x]]", "[x"),
    "let.ebnf": ("let a = 1 + b + 2;\nprint a;", "let a = 1\nprint +; print 2;"),
    "blocks.ebnf": ("a:\n  b\nc\n", "a:\nb\n"),
    "first.bnf": ("if if x else x", "if else"),
    "longest.bnf": ("xxxxxy?", "xxxxxy"),
}

COMMANDS = [
    *(f"check {name} --format json" for name in INPUTS),
    *(f"analyze {name} --show verdict,productions --format json" for name in INPUTS),
    *(
        f"parse {name} {shlex.quote(text)} --format json"
        for name, texts in INPUTS.items()
        for text in texts
    ),
    *"""\
check codes --set include=*.g4,*.lark,*.y,*.pest --format json
check codes/lr-conflict.bnf codes/bad-import.lark --format sarif
check formats
check formats/else.y formats/calc.y --set method=lalr --format json
check assign.bnf --set method=slr --format json
check assign.bnf --set method=lalr --format json
check assign.bnf --set method=lr --format json
check operators.bnf --set method=any --format json
check else.bnf --set prefer=first --format json
check project --format json
check project/orders.gram.txt --coverage --format json
check project --coverage --format github
analyze assign.bnf --show lr --format json
analyze assign.bnf --show lr --set method=lr --format json
analyze project/orders.gram.txt --format json
analyze let.ebnf --set lexer=symbols --show productions --format json
analyze formats/spec.md --set family=antlr --format json
parse operators.bnf id+id*id --format json
parse let.ebnf 'print 1;' --quiet
parse let.ebnf 'print 1;' --quiet --format json
parse let.ebnf 'PRINT 1; // x' --set ignore-case=true --set skip=space,// --format json
parse let.ebnf 'print1;' --set lexer=characters --format json
parse project/orders.gram.txt --input-file project/samples/good/one.txt --format json
sentences formats/answer.gbnf -n 3 --format json
sentences formats/gocc.bnf -n 1 --format json
generate else.bnf
generate formats/word.peg
fix operators.bnf
fix else.bnf --prefer
fix formats/calc.y --diff --set method=any --set severity.left-recursion=off
format formats/Sum.g4 formats/call.lark --check
format formats/spec.md
diagram missing.bnf -o out""".splitlines(),
]

# A command of the server, a file, and its other keys.
REQUESTS = [
    ("status", "formats/calc.y", {}),
    ("status", "formats/spec.md", {}),
    ("status", "first.bnf", {}),
    ("conflicts", "operators.bnf", {}),
    ("conflicts", "else.bnf", {"position": [1, 0]}),
    ("preview", "operators.bnf", {"fix": "make-ll1"}),
    ("preview", "operators.bnf", {"fix": "precedence", "rule": "E", "at": [0, 5, 0, 6]}),
    ("set", "else.bnf", {"key": "method", "value": "lalr"}),
    ("set", "first.bnf", {"key": "k", "value": "auto"}),
    ("addExample", "else.bnf", {"input": "if x", "accept": True}),
    ("addExample", "let.ebnf", {"input": "print\n;", "accept": False}),
    ("diagrams", "else.bnf", {"rules": ["tail"]}),
    ("parse", "let.ebnf", {"input": "a + 1", "start": "sum"}),
    ("view", "operators.bnf", {"part": "ranking"}),
    ("view", "let.ebnf", {"part": "reading"}),
    ("view", "let.ebnf", {"part": "rule", "position": [2, 8]}),
    ("view", "let.ebnf", {"part": "trace", "input": "1+a", "start": "sum"}),
    ("view", "let.ebnf", {"part": "trace", "input": "let ;"}),
    ("view", "operators.bnf", {"part": "trace", "input": "id+id+id"}),
]

# In the server's answers, these are wording too, or stand for one version of a document.
_FREE = {"title", "advice", "summary", "verdict", "warning", "notes", "stepsNote", "classes"}
_FREE |= {"text", "revision", "action", "pattern", "examples"}


def _without_free_values(value, key=None):
    if key in _FREE:
        return type(value).__name__
    if isinstance(value, dict):
        return {name: _without_free_values(item, name) for name, item in value.items()}
    return list(map(_without_free_values, value)) if isinstance(value, list) else value


def server_answer(client, folder, command, name, keys):
    """The result, and the file after any edit. The files are copied to `folder` first."""
    path = Path(shutil.copytree(FOLDER, folder / "copy"), name)
    client.edits.clear()
    result = client.execute(command, client.open(path), **keys)
    if command == "preview":
        client.execute(
            "refactor", path.as_uri(), **{k: v for k, v in result["action"].items() if k != "uri"}
        )
    texts = [edited(path, edit).splitlines() for edit in client.edits]
    return {"result": _without_free_values(without_wording(result)), "edited": texts}


def parser_answer(run, folder, name):
    """The tree that the generated parser gives for one input, and its errors for the other."""
    if run("generate", name, "-o", folder / "made.py", cwd=FOLDER).status:
        return None
    parser, (good, bad) = runpy.run_path(str(folder / "made.py")), INPUTS[name]

    def outline(tree):
        return [
            [depth, each.rule]
            if isinstance(each, parser["Node"])
            else [depth, each.kind, each.text, each.offset, each.line, each.column]
            for depth, each in tree.walk()
        ]

    class Texts(parser["Visitor"]):
        def visit_token(self, token):
            visited.append(token.text)

    visited, tree = [], parser["parse"](good)
    Texts().visit(tree)
    _, errors = parser["parse_with_recovery"](bad)
    return {
        "tree": outline(tree),
        "visited": visited,
        "errors": [
            [e.position, e.line, e.column, e.found and e.found.text, [*e.expected]] for e in errors
        ],
    }


def key_of(command, name, keys):
    return f"server {command} {name} {json.dumps(keys)}"


def _answers(source, scratch):
    with command_of(source) as run, session("--stdio", source=source) as client:
        yield from ((command, answer(run, command, folder=FOLDER)) for command in COMMANDS)
        for request in REQUESTS:
            yield (
                key_of(*request),
                server_answer(client, Path(tempfile.mkdtemp(dir=scratch)), *request),
            )
        yield from ((f"parser {name}", parser_answer(run, scratch, name)) for name in INPUTS)


if __name__ == "__main__":
    with source_at(sys.argv[1]) as source, tempfile.TemporaryDirectory() as scratch:
        rows = [
            f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
            for key, value in _answers(source, Path(scratch))
        ]
    ANSWERS.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
