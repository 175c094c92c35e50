"""Measures the parsers beside Lark's and ANTLR's: python -m tests.benchmarks.parsing

Times are CPU times with the garbage collector on. Rivals take turns, and the best run counts.
"""

import compileall
import csv
import gc
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

from lark import Lark

from grammar_ls.codegen.generate import generate
from grammar_ls.ide.parsing import Parsers
from tests.reports.support import loaded
from tests.support import COMMAND, ROOT, snapshot_of

JSON = ROOT / "examples/strict-json.ebnf"
LARK_JSON = r"""
value: object | array | STRING | NUMBER | "true" | "false" | "null"
object: "{" (member ("," member)*)? "}"
member: STRING ":" value
array: "[" (value ("," value)*)? "]"
STRING: /"(?:[^"\\\x00-\x1f]+|\\["\\\/bfnrt]|\\u[0-9A-Fa-f]{4})*"/
NUMBER: /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/
%ignore /\s+/
"""

SUMS = 'sum ::= sum "+" term | term\nterm ::= NAME | NUMBER | "(" sum ")"\n'
LARK_SUMS = r"""
sum: sum "+" term | term
term: NAME | NUMBER | "(" sum ")"
NAME: /[A-Za-z_]\w*/
NUMBER: /\d+/
%ignore /\s+/
"""

SPELLED_SUMS = """
sum ::= sum "+" term | term
term ::= name | number | "(" sum ")"
name ::= [a-z] | name [a-z]
number ::= [0-9] | number [0-9]
"""
LARK_SPELLED_SUMS = """
sum: sum "+" term | term
term: name | number | "(" sum ")"
name: /[a-z]/ | name /[a-z]/
number: /[0-9]/ | number /[0-9]/
"""

LIST = 'list ::= NAME rest\nrest ::= "," list | ε\n'
LEFT_AND_RIGHT = 'list ::= item "," list | item\nitem ::= item "!" | NAME\n'
DANGLING_ELSE = """
# grammar-ls: prefer=longest
file ::= step*
step ::= "if" NAME "then" step ( "else" step )? | NAME
"""
PEG_SUMS = 'sum <- term ("+" term)*\nterm <- [a-z]+ / [0-9]+ / "(" sum ")"\n'
PEG_LIST = 'list <- name "," list / name\nname <- [a-z]+\n'

# Lexes and parses a file with what ANTLR has generated: folder, lexer, parser, start rule, file.
ANTLR_DRIVER = """
import sys
from antlr4 import CommonTokenStream, FileStream
folder, lexer, parser, start, path = sys.argv[1:]
sys.path.insert(0, folder)
tokens = CommonTokenStream(getattr(__import__(lexer), lexer)(FileStream(path, "utf-8")))
parser = getattr(__import__(parser), parser)(tokens)
getattr(parser, start)()
sys.exit(parser.getNumberOfSyntaxErrors())
"""


def repeated(opening, item, closing, size):
    return opening + item * (size // len(item)) + closing


json_text = partial(
    repeated, "[", '{"name": "caf\\u00e9", "sizes": [10, -1.5e3, true], "next": null},\n', "0]"
)
sums_text = partial(repeated, "", "(total+12)+", "x")
list_text = partial(repeated, "", "total,", "x")
if_text = partial(
    repeated, "", "if ready then\n    if steady then\n        go\n    else wait\n", ""
)


def cpu_time(work):
    """Of this process and its children. The result must be true, and is freed later."""

    def now():
        return time.process_time() + sum(os.times()[2:4])

    gc.collect()
    start = now()
    result = work()
    gc.collect(0)  # What a paused collector has put off.
    seconds = now() - start
    assert result
    return seconds


def best_times(*works, runs=3, seconds=2):
    """Short work is noisier, so it is repeated until that many seconds are spent."""
    rounds = []
    while len(rounds) < runs or sum(map(sum, rounds)) < seconds:
        rounds.append([*map(cpu_time, works)])
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_memory(work):
    """In MB."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def succeeds(command):
    return subprocess.run(command, capture_output=True).returncode == 0


def generated_parser(grammar):
    return loaded(generate(snapshot_of(grammar), "benchmark")).parse


def measure_json(report, folder):
    text, path = json_text(10**6), folder / "large.json"
    path.write_text(text, encoding="utf-8")
    lark, generated, command = best_times(
        partial(Lark(LARK_JSON, start="value", parser="lalr").parse, text),
        partial(generated_parser(JSON.read_text(encoding="utf-8")), text),
        partial(succeeds, [*COMMAND, "parse", JSON, "--quiet", "--input-file", path]),
        runs=7,
    )
    report("Lark's LALR parser, 1 MB of JSON", lark)
    report("Generated parser, 1 MB of JSON", generated, lark, 0.3)
    report("parse --quiet, 1 MB of JSON", command, lark, 1)


def measure_earley(report):
    def tree(parsers, text):
        result = parsers.parse(text)
        return result.method == "earley" and result.tree

    text = sums_text(20_000)
    for name, snapshot, rival in (
        ("left-recursive", snapshot_of(SUMS), LARK_SUMS),
        ("character-level", snapshot_of(SPELLED_SUMS, lexer="characters"), LARK_SPELLED_SUMS),
    ):
        lark = Lark(rival, start="sum", parser="earley", lexer="basic")
        times = best_times(partial(tree, Parsers(snapshot), text), partial(lark.parse, text))
        report(f"Earley's parser, {name}, against Lark's", *times, 0.33)


def antlr_times(grammar, start, tool, output):
    """Ours and ANTLR's, on the longest program. Generating ANTLR's parser is not counted."""
    options = ["-Dlanguage=Python3", "-Xexact-output-dir", "-no-listener", "-o", output]
    assert succeeds([tool, *options, *grammar.parent.glob("*Lexer.g4"), grammar])
    compileall.compile_dir(output, quiet=2)
    modules = [next(output.glob(f"*{kind}.py")).stem for kind in ("Lexer", "Parser")]
    python = shutil.which("python", path=Path(tool).resolve().parent) or sys.executable
    program = max(grammar.with_name("accept").iterdir(), key=lambda path: path.stat().st_size)
    ours = [*COMMAND, "parse", grammar, "--start", start, "--quiet", "--input-file", program]
    theirs = [python, "-c", ANTLR_DRIVER, output, *modules, start, program]
    return best_times(partial(succeeds, ours), partial(succeeds, theirs), runs=2, seconds=0)


def measure_antlr(report, samples, tool, folder):
    with open(samples / "index.tsv", encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index, delimiter="\t") if row["format"] == "antlr4"]
    results = []
    for row in rows:
        grammar = samples / row["file"]
        ours, theirs = antlr_times(grammar, row["start"], tool, folder / grammar.parent.name)
        results.append((ours / theirs, grammar.stem, ours, theirs))
    results.sort()
    for rank, index in (("best", 0), ("median", len(results) // 2), ("worst", -1)):
        _, name, ours, theirs = results[index]
        report(f"parse against ANTLR, {rank}: {name}", ours, theirs, 0.5)


def measure_growth(report):
    def own(method, grammar):
        parsers = Parsers(snapshot_of(grammar))

        def parse(text):
            defaults = gc.get_threshold()
            gc.set_threshold(200_000, 50, 100)  # As the command and the server do.
            result = parsers.parse(text)
            gc.set_threshold(*defaults)
            return result.accepted and result.method == method

        return parse

    def parses_all(parse, texts):
        return all(map(parse, texts))

    json = JSON.read_text(encoding="utf-8")
    for name, parse, text_of in (
        ("LL(1), JSON", own("predictive", json), json_text),
        ("LL(1), right recursion", own("predictive", LIST), list_text),
        ("Earley, left recursion", own("earley", SUMS), sums_text),
        ("Earley, right recursion", own("earley", LEFT_AND_RIGHT), list_text),
        ("Earley, ambiguous", own("earley", DANGLING_ELSE), if_text),
        ("Packrat, repetition", own("packrat", PEG_SUMS), sums_text),
        ("Packrat, right recursion", own("packrat", PEG_LIST), list_text),
        ("Generated, JSON", generated_parser(json), json_text),
        ("Generated, right recursion", generated_parser(LIST), list_text),
    ):
        # Ten short texts take as long as one long one, so noise affects both alike.
        batches = [text_of(200_000)], [text_of(20_000)] * 10
        long, short = best_times(*(partial(parses_all, parse, texts) for texts in batches))
        report(f"{name}, 10 × the input", long, short / 10, 12)
        # Tracing is slow, and under deep recursion very slow.
        peaks = [peak_memory(partial(parse, text_of(size))) for size in (20_000, 2000)]
        report(f"{name}, its memory", *peaks, 12, unit="MB")


def measure(report):
    # pip compiles what it installs, but not a checkout.
    compileall.compile_dir(ROOT / "grammar_ls", quiet=1)
    samples, tool = os.environ.get("GRAMMAR_LS_SAMPLES"), shutil.which("antlr4")
    with tempfile.TemporaryDirectory() as folder:
        measure_json(report, Path(folder))
        measure_earley(report)
        if samples and tool:
            measure_antlr(report, Path(samples), tool, Path(folder))
    measure_growth(report)


if __name__ == "__main__":
    from tests.benchmarks.run import main

    sys.exit(main(measure))
