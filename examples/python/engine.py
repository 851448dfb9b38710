#!/usr/bin/env python3
"""A symbolic executor on z3 for the bundled languages `while` and `arrays`.

    pip install z3-solver
    syncrete check while arrays --engine 'python3 examples/python/engine.py'

It reads one JSON request a line and writes one reply a line (docs/protocol.md).
Terms go back as z3 prints them, so there is no code here that takes one apart.
"""

import json
import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import z3  # type: ignore[import-untyped]

Term = list[Any]  # a tag, then its arguments
Message = dict[str, Any]


@dataclass(frozen=True)
class Array:
    """An array of SMT-LIB has no length, so this keeps one beside it."""

    cells: z3.ArrayRef
    length: z3.ArithRef


Value: TypeAlias = z3.ExprRef | Array
State = dict[str, Value]

TRUE = z3.BoolVal(True)
DONE: Term = ["done"]
ERROR: Term = ["error"]
LONGEST_MODEL_ARRAY = 64


def equal(left: Value, right: Value) -> z3.BoolRef:
    """Syncrete takes the cells beyond an array's length to be zero."""
    if isinstance(left, Array) and isinstance(right, Array):
        return z3.And(left.length == right.length, left.cells == right.cells)
    return left == right


# Programs hold only the spec's operators. z3 writes the others, and `step` gets
# its own successors back.
OPERATORS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": equal,
    "!=": lambda left, right: z3.Not(equal(left, right)),
    "!": z3.Not,
    "&&": z3.And,
    "||": z3.Or,
    "ite": z3.If,
    "len": lambda a: a.length,
    "select": lambda a, i: z3.Select(a.cells, i),
    "store": lambda a, i, v: Array(z3.Store(a.cells, i, v), a.length),
    "sized": lambda a, length: Array(a.cells, length),
}


class Unsupported(Exception):
    """The request is outside what this engine handles."""


def array_of(literals: list[Term]) -> Array:
    """The array that holds these integers."""
    cells = z3.K(z3.IntSort(), 0)
    for index, (_, digits) in enumerate(literals):
        cells = z3.Store(cells, index, z3.IntVal(digits))
    return Array(cells, z3.IntVal(len(literals)))


def evaluate(term: Term, state: Callable[[str], Value]) -> Value:
    """The value of an expression, where `state` gives that of each variable."""
    match term:
        case ["var", name]:
            return state(name)
        case ["int", digits]:
            return z3.IntVal(digits)
        case ["bool", truth]:
            return z3.BoolVal(truth)
        case ["array", *items]:
            return array_of(items)
        case [tag, *args] if tag in OPERATORS:
            return OPERATORS[tag](*(evaluate(arg, state) for arg in args))
    raise Unsupported(f"the operator {term[0]}")


def in_bounds(term: Term, state: Callable[[str], Value]) -> list[z3.BoolRef]:
    """What must hold for an expression to index no array out of bounds."""
    match term:
        case ["var" | "int" | "bool" | "array", *_]:
            return []
        case ["&&", left, right]:
            # The right side is only evaluated if the left one holds.
            needs, later = in_bounds(left, state), in_bounds(right, state)
            if later:
                needs.append(z3.Implies(evaluate(left, state), z3.And(later)))
            return needs
    needs = [need for arg in term[1:] for need in in_bounds(arg, state)]
    if term[0] in ("select", "store"):
        index: z3.ArithRef = evaluate(term[2], state)
        needs += [index >= 0, index < evaluate(["len", term[1]], state)]
    return needs


def encode(value: Value) -> Term:
    """A value as a term of the protocol."""
    if isinstance(value, Array):
        return ["sized", encode(value.cells), encode(value.length)]
    return ["smt", z3.simplify(value).sexpr()]


@dataclass(frozen=True)
class Branch:
    """One way in which a statement can step."""

    program: Term
    guard: z3.BoolRef = TRUE
    writes: State = field(default_factory=dict)
    loops: bool = False


class Engine:
    """The semantics, and a method for each request."""

    def __init__(self) -> None:
        self.arrays: list[str] = []
        self.initial: State = {name: z3.Int(name) for name in "xyz"}
        self.solver = z3.SimpleSolver()
        self.solver.set(timeout=200)

    def branches(self, program: Term, state: Callable[[str], Value]) -> list[Branch]:
        """The ways in which `program` can take one step."""

        def checked(term: Term, target: Term, writes: State) -> list[Branch]:
            needs = in_bounds(term, state)
            if not needs:
                return [Branch(target, TRUE, writes)]
            safe = z3.And(needs)
            return [Branch(target, safe, writes), Branch(ERROR, z3.Not(safe))]

        match program:
            case ["skip"]:
                return [Branch(DONE)]
            case ["assign", ["var", name], value]:
                return checked(value, DONE, {name: evaluate(value, state)})
            case ["write", ["var", name] as array, index, value]:
                stored = ["store", array, index, value]
                return checked(stored, DONE, {name: evaluate(stored, state)})
            case ["seq", first, rest]:
                return [
                    Branch(
                        then(inner.program, rest),
                        inner.guard,
                        inner.writes,
                        inner.loops,
                    )
                    for inner in self.branches(first, state)
                ]
            # With arrays, one step checks the indexes and the next one branches.
            case [("if" | "while") as tag, test, *bodies] if self.arrays:
                return checked(test, [f"s{tag}", test, *bodies], {})
            case ["if" | "sif", test, yes, no]:
                holds = evaluate(test, state)
                return [Branch(yes, holds), Branch(no, z3.Not(holds))]
            case ["while" | "swhile", test, body]:
                holds = evaluate(test, state)
                again = ["seq", body, ["while", test, body]]
                return [Branch(again, holds, loops=True), Branch(DONE, z3.Not(holds))]
        raise Unsupported(f"the statement {program[0]}")

    def hello(self, request: Message) -> Message:
        """Learns the variables, and says what is offered."""
        sorts = request["vars"]
        if not set(sorts.values()) <= {"Int", "Array<Int>"}:
            raise Unsupported("a variable that is not an integer or an array of them")
        self.arrays = [name for name, sort in sorts.items() if sort != "Int"]
        self.initial = {name: z3.Int(name) for name in sorts}
        for name in self.arrays:
            cells, length = (
                z3.Array(name, z3.IntSort(), z3.IntSort()),
                z3.Int(f"{name}_len"),
            )
            self.initial[name] = Array(cells, length)
            self.solver.add(length >= 0)
        return {
            "protocol": 1,
            "name": "z3 example",
            "ops": ["step", "explore", "substitute", "simplify"],
        }

    def state(self, request: Message) -> Callable[[str], Value]:
        """The state of a request. A variable's term is read when it is first needed."""
        known: State = {}

        def lookup(name: str) -> Value:
            if name not in known:
                known[name] = evaluate(request["state"][name], self.initial.__getitem__)
            return known[name]

        return lookup

    def step(self, request: Message) -> Message:
        """One symbolic step. A variable that is left out keeps its term."""
        return {
            "next": [
                {
                    "program": branch.program,
                    "state": {
                        name: encode(value) for name, value in branch.writes.items()
                    },
                    "pc": request["pc"]
                    if branch.guard is TRUE
                    else ["&&", request["pc"], encode(branch.guard)],
                }
                for branch in self.branches(request["program"], self.state(request))
            ]
        }

    def explore(self, request: Message) -> Message:
        """Every path that the solver does not show to be infeasible."""
        return {
            "paths": list(
                self.paths(request["program"], {}, [], request["unroll"], None)
            )
        }

    def paths(
        self,
        program: Term,
        writes: State,
        pc: list[Term],
        unroll: int,
        model: z3.ModelRef | None,
    ) -> Iterator[Message]:
        """The paths from here on. The solver holds `pc`, and `model` satisfies it."""
        while program not in (DONE, ERROR) and unroll >= 0:
            branches = self.branches(program, (self.initial | writes).__getitem__)
            if len(branches) == 1:
                program, writes = branches[0].program, writes | branches[0].writes
                continue
            for branch in branches:
                self.solver.push()
                try:
                    self.solver.add(branch.guard)
                    verdict = self.solver.check()
                    if verdict != z3.unsat:
                        yield from self.paths(
                            branch.program,
                            writes | branch.writes,
                            [*pc, encode(branch.guard)],
                            unroll - branch.loops,
                            self.solver.model() if verdict == z3.sat else None,
                        )
                finally:
                    self.solver.pop()
            return
        path: Message = {"outcome": "cut", "pc": ["&&", *pc]}
        if unroll >= 0:
            path |= {
                "outcome": program[0],
                "state": {name: encode(value) for name, value in writes.items()},
            }
        if model is not None and (inputs := self.inputs(model)):
            path["model"] = inputs
        yield path

    def inputs(self, model: z3.ModelRef) -> dict[str, Term] | None:
        """A model as literals, if its arrays can be written out."""

        def literal(value: z3.ArithRef) -> Term:
            return ["int", model.eval(value, model_completion=True).as_string()]

        inputs, written = {}, []
        for name, value in self.initial.items():
            if not isinstance(value, Array):
                inputs[name] = literal(value)
            elif (length := int(literal(value.length)[1])) <= LONGEST_MODEL_ARRAY:
                items = [literal(value.cells[index]) for index in range(length)]
                inputs[name] = ["array", *items]
                written.append((value.cells, array_of(items).cells))
            else:
                return None
        # z3 may have told two arrays apart by a cell beyond their length.
        if written:
            pc = z3.substitute(z3.And(self.solver.assertions()), written)
            if not z3.is_true(model.eval(pc, model_completion=True)):
                return None
        return inputs

    def substitute(self, request: Message) -> Message:
        """A term with the state applied."""
        return {"term": encode(evaluate(request["term"], self.state(request)))}

    def simplify(self, request: Message) -> Message:
        """A term after z3's simplifier."""
        return {"term": encode(evaluate(request["term"], self.initial.__getitem__))}

    def answer(self, request: Message) -> Message:
        """The reply to any request."""
        try:
            if request["op"] not in (
                "hello",
                "step",
                "explore",
                "substitute",
                "simplify",
            ):
                raise Unsupported(f"the operation {request['op']}")
            reply: Message = getattr(self, request["op"])(request)
        except Unsupported as why:
            return {"unsupported": str(why)}
        return reply | {
            "symbols": {f"{name}_len": ["len", ["var", name]] for name in self.arrays}
        }


def then(first: Term, rest: Term) -> Term:
    """What is left of a sequence whose first statement has stepped to `first`."""
    if first == DONE:
        return rest
    return ERROR if first == ERROR else ["seq", first, rest]


def main() -> None:
    """Answers until the input closes. If this raises, syncrete shows the traceback."""
    sys.setrecursionlimit(20_000)  # `paths` calls itself at each fork
    engine = Engine()
    for line in sys.stdin:
        print(json.dumps(engine.answer(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
