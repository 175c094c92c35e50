"""A function for each rule, with a loop for each repetition and an `if` for each choice."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.codegen.plan import Branch, Plan, Step, Steps
from grammar_ls.codegen.python.names import (
    INDENT,
    Names,
    as_tuple,
    bracketed,
    docstring,
    fits,
    literal,
)
from grammar_ls.codegen.python.values import value_lines

# Python allows 20 nested loops and 100 indents, and a reader far fewer. What lies deeper gets a
# function of its own.
_MAX_DEPTH = 7
_MAX_CHAIN = 40  # Python parses `elif` by recursion, so a long chain of them is written flat.


class Functions:
    def __init__(self, plan: Plan, checkpoint: Checkpoint) -> None:
        self._plan, self._checkpoint = plan, checkpoint
        self._decisions = plan.decisions
        self._names = Names()
        self.names = {rule: self._names.fresh("parse_", self._rule_of(rule)) for rule in plan.rules}
        self.constants: list[str] = []
        self._constant_names: dict[tuple[str, ...], str] = {}
        self._uses = Counter(
            step.decision
            for decision in plan.decisions.values()
            for branch in chain(decision.branches, decision.loop)
            for step in chain(branch.steps or (), *branch.attempts)
            if isinstance(step, Step)
        )
        self._parts: dict[Step, str] = {}  # The operators that have a function of their own.
        self._unwritten: list[Step] = []
        self._attempts: list[tuple[str, Steps]] = []  # Not yet written.
        self._lists: list[str] = []  # Of functions, so they come after those.

    def lines(self) -> Iterator[str]:
        for rule in self._plan.rules:
            yield from ("", "", *self._rule(rule))
            while self._unwritten or self._attempts:
                part = self._part(self._unwritten.pop()) if self._unwritten else self._attempt()
                yield from ("", "", *part)
        if self._lists:
            yield from ("", "", *self._lists)

    def visitor(self) -> Iterator[str]:
        names = Names()
        for taken in ("token", "children"):
            names.fresh("visit_", taken)
        methods = {
            self._rule_of(r): names.fresh("visit_", self._rule_of(r)) for r in self._plan.rules
        }
        yield "class Visitor(BaseVisitor[T]):"
        yield from docstring(["Override the methods of the rules that matter, and call `visit`."])
        for method in methods.values():
            yield from ("", f"{INDENT}def {method}(self, node: Node) -> T:")
            yield f"{INDENT * 2}return self.default(node)"
        yield from ("", "", *value_lines("METHODS: dict[str, str] = ", methods, ""))

    def _rule(self, rule: int) -> Iterator[str]:
        decision = self._decisions[rule]
        loop = decision.loop
        binds = ", binding: int = 0" * any(branch.binding for branch in loop)
        yield f"def {self.names[rule]}(reader: Reader{binds}) -> Node:"
        yield from docstring(decision.description)
        node = f"Node({literal(self._rule_of(rule))})"
        if body := [*self._decision(Step(rule), 2), *(self._loop(rule) if loop else ())]:
            yield from (f"{INDENT}node = {node}", f"{INDENT}try:", *body)
            yield f"{INDENT}except ParseError as error:"
            follow = [literal(name) for name in decision.follow]
            opening = f"{INDENT * 2}reader.recover(error{', ' * bool(follow)}"
            yield self._call(opening, follow, ")", self._rule_of(rule), "AFTER_")
            yield f"{INDENT}return node"
        else:
            yield f"{INDENT}return {node}"

    def _loop(self, rule: int) -> Iterator[str]:
        """Each round puts the node so far at the left of a new one."""
        branches, indent = self._decisions[rule].loop, INDENT * 2
        wrap = f"node = Node({literal(self._rule_of(rule))}, [node])"
        tests = [f"binding < {each.binding} and " * bool(each.binding) for each in branches]
        if len(branches) == 1:
            yield self._test(f"{indent}while {tests[0]}", branches[0], rule)
            yield from (f"{indent}{INDENT}{wrap}", *self._body(branches[0], 3))
            return
        yield f"{indent}while True:"
        is_flat = len(branches) > _MAX_CHAIN
        for index, (branch, test) in enumerate(zip(branches, tests, strict=True)):
            keyword = "elif" if index and not is_flat else "if"
            yield self._test(f"{indent}{INDENT}{keyword} {test}", branch, rule)
            yield from (f"{indent}{INDENT * 2}{wrap}", *self._body(branch, 4))
            if is_flat:
                yield f"{indent}{INDENT * 2}continue"
        if is_flat:
            yield f"{indent}{INDENT}break"
        else:
            yield from (f"{indent}{INDENT}else:", f"{indent}{INDENT * 2}break")

    def _part(self, step: Step) -> Iterator[str]:
        yield f"def {self._parts[step]}(reader: Reader, node: Node) -> None:"
        yield from docstring(self._decisions[step.decision].description)
        yield from self._decision(step, 1)

    def _attempt(self) -> Iterator[str]:
        name, steps = self._attempts.pop(0)
        yield f"def {name}(reader: Reader, node: Node) -> None:"
        yield from list(self._body(Branch(None, steps), 1)) or [f"{INDENT}return"]

    def _backtracking(self, head: int, depth: int) -> Iterator[str]:
        *plain, last = self._decisions[head].branches
        names = []
        for steps in last.attempts:
            names.append(self._names.fresh("try_", self._rule_of(head)) if steps else "nothing")
            if steps:
                self._attempts.append((names[-1], steps))
        choices = self._names.fresh("WAYS_", self._rule_of(head).upper()[:20])
        self._lists += bracketed(f"{choices} = (", names, ")")
        follow, about = [*map(literal, last.follow)], self._rule_of(head)
        call = f"reader.longest(node, {choices}{', ' * bool(follow)}"
        if last.repeats and not plain:
            yield self._call(f"{INDENT * depth}while {call}", follow, "):", about, "AFTER_")
            yield f"{INDENT * (depth + 1)}pass"
            return
        # A loop serves for a long chain too, so that no `elif` is needed.
        if plain:
            yield f"{INDENT * depth}while True:"
        indent = INDENT * (depth + bool(plain))
        for branch in plain:
            yield self._test(f"{indent}if ", branch, head)
            yield from self._body(branch, depth + 2)
            yield indent + INDENT + ("continue" if last.repeats else "break")
        if last.repeats:
            yield self._call(f"{indent}if not {call}", follow, "):", about, "AFTER_")
            yield f"{indent}{INDENT}break"
        else:
            yield self._call(indent + call, follow, ")", about, "AFTER_")
            if plain:
                yield f"{indent}break"

    def _decision(self, step: Step, depth: int) -> Iterator[str]:
        self._checkpoint()
        indent, branches = INDENT * depth, self._decisions[step.decision].branches
        first, loops = branches[0], any(branch.repeats for branch in branches)
        if branches[-1].attempts:
            yield from self._backtracking(step.decision, depth)
        elif len(branches) == 1:
            yield from self._body(first, depth)
        elif step.at_least_once:
            yield f"{indent}while True:"
            yield from self._body(first, depth + 1)
            yield self._test(f"{indent}{INDENT}if not ", first, step.decision)
            yield f"{indent}{INDENT * 2}break"
        elif loops and len(branches) == 2:
            yield self._test(f"{indent}while ", first, step.decision)
            yield from self._body(first, depth + 1)
        elif len(branches) > _MAX_CHAIN:
            yield f"{indent}while True:"
            yield from self._flat(step.decision, depth + 1)
        elif loops:
            yield f"{indent}while True:"
            yield from self._chain(step.decision, depth + 1)
            yield from (f"{indent}{INDENT}else:", f"{indent}{INDENT * 2}break")
        else:
            yield from self._chain(step.decision, depth)

    def _chain(self, head: int, depth: int) -> Iterator[str]:
        indent, branches = INDENT * depth, self._decisions[head].branches
        for index, branch in enumerate(branches):
            if branch.words is not None:
                yield self._test(indent + ("elif " if index else "if "), branch, head)
                yield from self._body(branch, depth + 1)
            elif lines := list(self._body(branch, depth + 1)):
                yield from (f"{indent}else:", *lines)
        if branches[-1].words is not None:
            yield from (f"{indent}else:", f"{indent}{INDENT}raise reader.error()")

    def _flat(self, head: int, depth: int) -> Iterator[str]:
        indent = INDENT * depth
        for branch in self._decisions[head].branches:
            if branch.words is None:
                yield from (*self._body(branch, depth), f"{indent}break")
                return
            yield self._test(f"{indent}if ", branch, head)
            yield from self._body(branch, depth + 1)
            yield indent + INDENT + ("continue" if branch.repeats else "break")
        yield f"{indent}raise reader.error()"

    def _body(self, branch: Branch, depth: int) -> Iterator[str]:
        indent = INDENT * depth
        if branch.steps is None:
            terminals = [literal(word[0]) for word in branch.words or ()]
            take = "take" if len(terminals) == 1 else "take_any"
            opening = f"{indent}node.children.append(reader.{take}("
            yield self._call(opening, terminals, "))", "token")
        for step in branch.steps or ():
            if isinstance(step, str):
                yield f"{indent}node.children.append(reader.take({literal(step)}))"
            elif (symbol := step.decision) in self.names:
                binds = f", {step.binding}" * bool(step.binding)
                yield f"{indent}node.children.append({self.names[symbol]}(reader{binds}))"
            elif self._is_empty(symbol):
                continue
            elif self._uses[symbol] == 1 and depth < _MAX_DEPTH:
                yield from self._decision(step, depth)
            else:
                if step not in self._parts:
                    self._parts[step] = self._names.fresh("part_of_", self._rule_of(symbol))
                    self._unwritten.append(step)
                yield f"{indent}{self._parts[step]}(reader, node)"
        if branch.barred:
            yield self._call(
                f"{indent}reader.refuse(", [*map(literal, branch.barred)], ")", "barred"
            )

    def _rule_of(self, decision: int) -> str:
        return self._decisions[decision].rule

    def _is_empty(self, helper: int) -> bool:
        return self._decisions[helper].branches == [Branch(None, [])]

    def _test(self, opening: str, branch: Branch, head: int) -> str:
        words, about = branch.words or [], self._rule_of(head)
        if all(len(word) == 1 for word in words):
            test = "reader.at(" if len(words) == 1 else "reader.at_any("
            return self._call(opening + test, [literal(w[0]) for w in words], "):", about)
        shown = [as_tuple([*map(literal, word)]) for word in words]
        return self._call(f"{opening}reader.sees(", shown, "):", about)

    def _call(
        self,
        opening: str,
        arguments: Sequence[str],
        closing: str,
        about: str,
        prefix: str = "NEXT_",
    ) -> str:
        """Arguments that do not fit on the line become a constant."""
        if fits(line := opening + ", ".join(arguments) + closing):
            return line
        key = tuple(arguments)
        if key not in self._constant_names:
            name = self._constant_names[key] = self._names.fresh(prefix, about.upper()[:20])
            self.constants += bracketed(f"{name} = (", arguments, ")")
        return f"{opening}*{self._constant_names[key]}{closing}"
