"""Measures grammar-ls beside Lark, as ratios taken in one run: python -m tests.benchmarks.run

With GRAMMAR_LS_CORPUS set, it also measures SQL:2003. It exits with 1 if a target is missed.
"""

import compileall
import gc
import os
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median, quantiles

import psutil
from lark.common import ParserConf
from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.grammar_analysis import calculate_sets
from lark.parsers.lalr_analysis import LALR_Analyzer

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.analysis.lr.analysis import LrAnalysis
from grammar_ls.analysis.lr.conflicts import has_conflict
from grammar_ls.analysis.sets import analyze
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.files import read_file
from tests.benchmarks import parsing
from tests.benchmarks.client import Client
from tests.support import COMMAND, ROOT

NEW_RULE = "<window hint> ::= HINT <left paren> <column name> [ { <comma> <column name> }... ]"


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_time(work, runs):
    gc.collect()
    gc.disable()
    try:
        return median(timed(work) for _ in range(runs))
    finally:
        gc.enable()


def in_turns(ours, baseline, turns):
    """The median of each one's times. A machine's speed drifts, which then affects both alike."""
    return [*map(median, zip(*((ours(), baseline()) for _ in range(turns)), strict=True))]


def big_grammar(rules):
    script = Path(__file__).with_name("big_grammar.py")
    return subprocess.check_output(
        [sys.executable, "-X", "utf8", script, str(rules)], encoding="utf-8"
    )


def lark_rules(cfg):
    def symbol(number):
        return NonTerminal(f"n{number}") if number >= 0 else Terminal(f"T{~number}")

    heads = [head for head, bodies in enumerate(cfg.alternatives) if bodies]
    return [Rule(symbol(n), [*map(symbol, body)]) for n in heads for body in cfg.alternatives[n]]


def lark_time(cfg, runs=5):
    root = Rule(NonTerminal("$root"), [NonTerminal(f"n{cfg.starts[0]}"), Terminal("$END")])
    rules = [*lark_rules(cfg), root]
    return median_time(lambda: calculate_sets(rules), runs)


def measure_lalr(report):
    sets = Snapshot.of(big_grammar(1000)).sets
    configuration = ParserConf(lark_rules(sets.cfg), {}, [f"n{sets.cfg.starts[0]}"])
    lark = median(median_time(LALR_Analyzer(configuration).compute_lalr, 1) for _ in range(5))

    def verdict():
        # The grammar is SLR(1) too, which `holds` would notice and so skip the lookaheads.
        lr = LrAnalysis(sets, {}, uninterrupted)
        assert not has_conflict(lr.automaton, lr.table("lalr1"))

    report("Lark's LALR(1) table, 1,000 rules", lark)
    report("LALR(1) verdict, 1,000 rules", median_time(verdict, 9), lark, 0.5)


def toggle_recursion(client, text, edits, first=0):
    """Times of edits that add and remove a left recursion, in rules all over the grammar."""
    lines = text.split("\n")
    places = [number for number, line in enumerate(lines) if line.startswith("<expr")]
    times = []
    for step in range(first, first + edits // 2):
        line = places[step * 37 % len(places)]
        head = lines[line].split()[0]
        column, inserted = len(head) + 5, f'{head} "+" | '
        counts = []
        for new, end in ((inserted, column), ("", column + len(inserted))):
            seconds, diagnostics = client.change(line, column, end, new)
            times.append(seconds)
            counts.append(sum(found["code"] == "left-recursion" for found in diagnostics))
        assert counts[0] == counts[1] + 1
    return times


def request_times(client, text):
    lines = text.split("\n")
    # The recursive reference of a left-recursive rule, where there is most to say and to offer.
    places = [n for n, line in enumerate(lines) if line.startswith("<term") and '"*"' in line]
    for method in ("hover", "completion", "codeAction"):
        times = []
        for line in places[:40]:
            position = {"line": line, "character": lines[line].index("::=") + 7}
            where = {"range": {"start": position, "end": position}, "context": {"diagnostics": []}}
            # Each follows an edit, as it does in use, with the deep search under way.
            client.change(0, 0, 0, " ")
            seconds, result = client.request(
                f"textDocument/{method}",
                where if method == "codeAction" else {"position": position},
            )
            assert result
            times.append(seconds)
        yield method, median(times)


def measure_generated(rules, report):
    text = big_grammar(rules)
    cfg = Snapshot.of(text).grammar.cfg
    lark = lark_time(cfg)
    report(f"Lark, {rules:,} rules", lark)
    report(
        f"Cold sets and conflicts, {rules:,} rules", median_time(lambda: analyze(cfg), 9), lark, 0.4
    )
    if rules == 10_000:
        opening = partial(median_time, lambda: Client(text).close(), 1)
        times = in_turns(opening, partial(lark_time, cfg, 3), 5)
        report("Open to first diagnostics, 10,000 rules", *times, 2.5)
    with Client(text) as client:
        server, firsts = psutil.Process(client.process.pid), count(0, 10)

        def lark_alone():
            server.suspend()
            seconds = lark_time(cfg, 1)
            server.resume()
            return seconds

        times = in_turns(
            lambda: median(toggle_recursion(client, text, 20, next(firsts))), lark_alone, 21
        )
        report(f"Edit to diagnostics, {rules:,} rules", *times, 0.1 if rules == 1000 else 0.025)
        if rules == 1000:
            return
        for method, seconds in request_times(client, text):
            report(f"{method}, {rules:,} rules", seconds, lark, 0.02)
        sizes = []
        for _ in range(10):
            toggle_recursion(client, text, 500)
            sizes.append(server.memory_info().rss / 1e6)
        report("Server memory, most in 5,000 edits", max(sizes), 200, 1, unit="MB")
        report("Server memory, last against first 500 edits", sizes[-1], sizes[0], 1.05, unit="MB")


def measure_sql(path, report):
    text = read_file(path).text
    lark = lark_time(Snapshot.of(text).grammar.cfg)
    report("Lark, SQL:2003", lark)
    lines = text.split("\n")
    line = next(n for n in range(len(lines) // 2, len(lines)) if lines[n].startswith("<"))
    with Client(text) as client:
        client.change(line, 0, 0, "\n\n")
        times = [client.change(line, at, at, char)[0] for at, char in enumerate(NEW_RULE)]
    report("Typing a rule into SQL:2003, median", median(times), lark, 0.5)
    report("Typing a rule into SQL:2003, p95", quantiles(times, n=20)[-1], lark, 1)
    report("check, SQL:2003", process_time([*COMMAND, "check", path], 3), 10, 1)


def measure_reuse(path, report):
    """Edits of rules that are drawn by lot. Some are used by most others, and are not local."""
    text, rng = read_file(path).text, random.Random(1)
    cold = median_time(lambda: full_diagnostics(Snapshot.of(text)), 3)
    snapshot = Snapshot.of(text)
    full_diagnostics(snapshot)
    tree, times = snapshot.tree, []
    rules = [d for d in tree.own_definitions() if snapshot.grammar.has_decision(d.rule.head.name)]
    for block, rule in rng.sample(rules, 21):
        end = tree.span(block, rule.alternatives[-1]).end
        new = (
            text[:end] + rng.choice([" HINT", " | HINT <column name>", " [ CASCADE ]"]) + text[end:]
        )
        times.append(median_time(lambda new=new: full_diagnostics(snapshot.edited(new)), 1))
    report("Edit to full diagnostics, SQL:2003, median", median(times), cold, 0.15)
    report("The same, upper quartile", quantiles(times)[-1], cold, 1)


def process_time(command, runs):
    return median_time(lambda: subprocess.run(command, stdout=subprocess.DEVNULL), runs)


def measure_check(report):
    # pip compiles what it installs, pygls included, but not a checkout.
    compileall.compile_dir(ROOT / "grammar_ls", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for rules in (1000, 10_000):
            path = Path(folder, f"{rules}.bnf")
            path.write_text(big_grammar(rules), encoding="utf-8")
            times.append(process_time([*COMMAND, "check", path], 3))
    report("Cold check, 10,000 against 1,000 rules", times[1], times[0], 12)
    example = ROOT / "examples/expression.bnf"
    commands = [*COMMAND, "check", example], [sys.executable, "-c", "import pygls.lsp.server"]
    times = in_turns(*(partial(process_time, command, 1) for command in commands), 31)
    report("check on a small file, against importing pygls", *times, 0.4)


def measure_all(report):
    measure_generated(1000, report)
    measure_generated(10_000, report)
    if folder := os.environ.get("GRAMMAR_LS_CORPUS"):
        sql = next(Path(folder).glob("*sql-2003*.bnf"))
        measure_sql(sql, report)
        measure_reuse(sql, report)
    measure_lalr(report)
    measure_check(report)
    parsing.measure(report)


def main(measure=measure_all):
    missed = []

    def report(name, value, baseline=None, target=None, unit="ms"):
        row = f"{name:<50}{value * (1000 if unit == 'ms' else 1):>9.1f} {unit}"
        if baseline:
            met = value / baseline <= target
            row += f"{value / baseline:>9.3f} ×   target {target:<5} {'met' if met else 'MISSED'}"
            missed.extend([] if met else [name])
        print(row, flush=True)

    measure(report)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
