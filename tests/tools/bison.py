"""Bison. Inputs are parsed by the table that it reports, so no C compiler is needed."""

import shutil
import subprocess
from xml.etree import ElementTree


def is_installed():
    return bool(shutil.which("bison"))


def _run(path, *options):
    command = ["bison", *options, path.name]
    return subprocess.run(command, cwd=path.parent, capture_output=True, encoding="utf-8")


def errors(path):
    result = _run(path, "-fsyntax-only")
    return result.stderr if result.returncode else ""


def conflicts(path):
    """Whether it reports any."""
    return "conflict" in _run(path, "-fsyntax-only").stderr


def spans(path, inputs):
    result = _run(path, "--xml=table.xml", "--output=parser.c")
    assert not result.returncode, result.stderr
    report = ElementTree.parse(path.with_name("table.xml"))
    rules = {
        rule.get("number"): (rule.findtext("lhs"), len(rule.findall("rhs/symbol")))
        for rule in report.iterfind("grammar/rules/rule")
    }
    states = {
        state.get("number"): {
            action.get("symbol"): action
            for action in state.iterfind("actions/*/*")
            if action.get("enabled") != "false"
        }
        for state in report.iterfind("automaton/state")
    }
    return [_parsed(rules, states, [*(f"'{char}'" for char in text), "$end"]) for text in inputs]


def _parsed(rules, states, tokens):
    found, stack, position = set(), [("0", 0)], 0  # Each state with where its symbol starts.
    while True:
        actions = states[stack[-1][0]]
        action = actions.get(tokens[position], actions.get("$default"))
        if action is None or action.tag == "error":
            return None
        if action.tag == "transition":
            if tokens[position] == "$end":
                return found
            start, symbol, position = position, tokens[position], position + 1
        else:
            symbol, length = rules[action.get("rule")]
            start = stack[-length][1] if length else position
            del stack[len(stack) - length :]
        found.add((start, position))
        stack.append((states[stack[-1][0]][symbol].get("state"), start))
