"""A function for each rule, with a loop for each repetition and an `if` for each choice."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.codegen.plan import Branch, Plan, Step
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
_MAX_LISTED = 60  # Productions in a docstring.


class Functions:
    def __init__(self, plan: Plan, checkpoint: Checkpoint) -> None:
        self._plan, self._checkpoint = plan, checkpoint
        self._cfg = cfg = plan.productions.snapshot.sets.cfg
        self._names = Names()
        self.names = {rule: self._names.fresh("parse_", cfg.names[rule]) for rule in plan.rules}
        self.constants: list[str] = []
        self._constant_names: dict[tuple[str, ...], str] = {}
        self._branches = plan.branches
        self._uses = Counter(
            step.symbol
            for branches in chain(plan.branches.values(), plan.loops.values())
            for branch in branches
            for step in chain(branch.steps or (), *branch.attempts)
        )
        self._parts: dict[Step, str] = {}  # The operators that have a function of their own.
        self._unwritten: list[Step] = []
        self._attempts: list[tuple[str, Sequence[Step]]] = []  # Not yet written.
        self._lists: list[str] = []  # Of functions, so they come after those.

    def lines(self) -> Iterator[str]:
        for rule in self._plan.rules:
            yield from ("", "", *self._rule(rule))
            while self._unwritten or self._attempts:
                part = self._part(self._unwritten.pop()) if self._unwritten else self._attempt()
                yield from ("", "", *part)
        yield from ["", ""] * bool(self._lists) + self._lists

    def visitor(self) -> Iterator[str]:
        names = Names()
        for taken in ("token", "children"):
            names.fresh("visit_", taken)
        methods = {
            self._cfg.names[r]: names.fresh("visit_", self._cfg.names[r]) for r in self._plan.rules
        }
        yield "class Visitor(BaseVisitor[T]):"
        yield from docstring(["Override the methods of the rules that matter, and call `visit`."])
        for method in methods.values():
            yield from ("", f"{INDENT}def {method}(self, node: Node) -> T:")
            yield f"{INDENT * 2}return self.default(node)"
        yield from ("", "", *value_lines("METHODS: dict[str, str] = ", methods, ""))

    def _rule(self, rule: int) -> Iterator[str]:
        decision = self._plan.productions.decision(rule)
        texts = [production.text for production in decision.productions[:_MAX_LISTED]]
        if len(decision.productions) > _MAX_LISTED:
            texts.append(f"… and {len(decision.productions) - _MAX_LISTED:,} more")
        loop = self._plan.loops.get(rule, ())
        binds = ", binding: int = 0" * any(branch.binding for branch in loop)
        yield f"def {self.names[rule]}(reader: Reader{binds}) -> Node:"
        yield from docstring(texts)
        node = f"Node({literal(self._cfg.names[rule])})"
        if body := [*self._decision(Step(rule), 2), *(self._loop(rule) if loop else ())]:
            yield from (f"{INDENT}node = {node}", f"{INDENT}try:", *body)
            yield f"{INDENT}except ParseError as error:"
            follow = [literal(name) for name in self._plan.follow[rule]]
            opening = f"{INDENT * 2}reader.recover(error{', ' * bool(follow)}"
            yield self._call(opening, follow, ")", self._cfg.names[rule], "AFTER_")
            yield f"{INDENT}return node"
        else:
            yield f"{INDENT}return {node}"

    def _loop(self, rule: int) -> Iterator[str]:
        """Each round puts the node so far at the left of a new one."""
        branches, indent = self._plan.loops[rule], INDENT * 2
        wrap = f"node = Node({literal(self._cfg.names[rule])}, [node])"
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
            yield from [f"{indent}{INDENT * 2}continue"] * is_flat
        yield from (
            [f"{indent}{INDENT}break"]
            if is_flat
            else (f"{indent}{INDENT}else:", f"{indent}{INDENT * 2}break")
        )

    def _part(self, step: Step) -> Iterator[str]:
        yield f"def {self._parts[step]}(reader: Reader, node: Node) -> None:"
        yield from docstring([self._plan.productions.decision(step.symbol).title])
        yield from self._decision(step, 1)

    def _attempt(self) -> Iterator[str]:
        name, steps = self._attempts.pop(0)
        yield f"def {name}(reader: Reader, node: Node) -> None:"
        yield from list(self._body(Branch(None, steps), 1)) or [f"{INDENT}return"]

    def _backtracking(self, head: int, depth: int) -> Iterator[str]:
        *plain, last = self._branches[head]
        names = []
        for steps in last.attempts:
            names.append(self._names.fresh("try_", self._cfg.names[head]) if steps else "nothing")
            self._attempts += [(names[-1], steps)] * bool(steps)
        choices = self._names.fresh("WAYS_", self._cfg.names[head].upper()[:20])
        self._lists += bracketed(f"{choices} = (", names, ")")
        follow, about = [*map(literal, last.follow)], self._cfg.names[head]
        call = f"reader.longest(node, {choices}{', ' * bool(follow)}"
        if last.repeats and not plain:
            yield self._call(f"{INDENT * depth}while {call}", follow, "):", about, "AFTER_")
            yield f"{INDENT * (depth + 1)}pass"
            return
        # A loop serves for a long chain too, so that no `elif` is needed.
        yield from [f"{INDENT * depth}while True:"] * bool(plain)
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
            yield from [f"{indent}break"] * bool(plain)

    def _decision(self, step: Step, depth: int) -> Iterator[str]:
        self._checkpoint()
        indent, branches = INDENT * depth, self._branches[step.symbol]
        first, loops = branches[0], any(branch.repeats for branch in branches)
        if branches[-1].attempts:
            yield from self._backtracking(step.symbol, depth)
        elif len(branches) == 1:
            yield from self._body(first, depth)
        elif step.at_least_once:
            yield f"{indent}while True:"
            yield from self._body(first, depth + 1)
            yield self._test(f"{indent}{INDENT}if not ", first, step.symbol)
            yield f"{indent}{INDENT * 2}break"
        elif loops and len(branches) == 2:
            yield self._test(f"{indent}while ", first, step.symbol)
            yield from self._body(first, depth + 1)
        elif len(branches) > _MAX_CHAIN:
            yield f"{indent}while True:"
            yield from self._flat(step.symbol, depth + 1)
        elif loops:
            yield f"{indent}while True:"
            yield from self._chain(step.symbol, depth + 1)
            yield from (f"{indent}{INDENT}else:", f"{indent}{INDENT * 2}break")
        else:
            yield from self._chain(step.symbol, depth)

    def _chain(self, head: int, depth: int) -> Iterator[str]:
        indent, branches = INDENT * depth, self._branches[head]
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
        for branch in self._branches[head]:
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
            symbol = step.symbol
            if symbol < 0:
                terminal = literal(self._plan.terminals[symbol])
                yield f"{indent}node.children.append(reader.take({terminal}))"
            elif not self._cfg.is_helper(symbol):
                binds = f", {step.binding}" * bool(step.binding)
                yield f"{indent}node.children.append({self.names[symbol]}(reader{binds}))"
            elif self._is_empty(symbol):
                continue
            elif self._uses[symbol] == 1 and depth < _MAX_DEPTH:
                yield from self._decision(step, depth)
            else:
                if step not in self._parts:
                    self._parts[step] = self._names.fresh("part_of_", self._cfg.names[symbol])
                    self._unwritten.append(step)
                yield f"{indent}{self._parts[step]}(reader, node)"
        if branch.barred:
            yield self._call(
                f"{indent}reader.refuse(", [*map(literal, branch.barred)], ")", "barred"
            )

    def _is_empty(self, helper: int) -> bool:
        return self._branches[helper] == [Branch(None, [])]

    def _test(self, opening: str, branch: Branch, head: int) -> str:
        words, about = branch.words or [], self._cfg.names[head]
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
