#!/usr/bin/env python3
"""A symbolic executor on z3 for the bundled languages `while` and `arrays`. It needs Python 3.10 or newer.

syncrete check while arrays --engine 'python3 examples/python/engine.py'
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import syncrete
import z3
from syncrete import Path, Program, State, Successor, Term
from syncrete.z3 import RULES, Array, to_z3

Statement = list[Any]
# The value of each variable in z3.
Values = dict[str, Any]

DONE: Statement = ["done"]
ERROR: Statement = ["error"]
LONGEST_MODEL_ARRAY = 64


@dataclass(frozen=True)
class Branch:
    """One way in which a statement can step."""

    program: Statement
    guards: list[Any] = field(default_factory=list)
    writes: Values = field(default_factory=dict)
    is_round: bool = False


@dataclass(frozen=True)
class Config:
    """A point on a path."""

    program: Statement
    values: Values
    pc: list[Any]


class Executor(syncrete.Engine):
    name = "z3 example"
    operators = RULES

    def start(self) -> None:
        self.initial = self.values_of({name: Term(["var", name]) for name in self.language.vars})
        self.arrays = [value for value in self.initial.values() if isinstance(value, Array)]

    def values_of(self, state: State) -> Values:
        return {name: to_z3(term, self.language) for name, term in state.items()}

    def in_bounds(self, term: Term, values: Values) -> list[Any]:
        """What must hold for an expression to index no array out of bounds."""
        if term.op == "&&":
            # The right side is only evaluated if the left one holds.
            needs, later = (self.in_bounds(side, values) for side in term.args)
            return [*needs, z3.Implies(to_z3(term[1], self.language, values), z3.And(later))] if later else needs
        needs = [need for arg in term.args for need in self.in_bounds(arg, values)]
        if term.op in ("select", "store"):
            array, index = (to_z3(arg, self.language, values) for arg in term.args[:2])
            needs += [index >= 0, index < array.length]
        return needs

    def branches(self, program: Statement, values: Values) -> list[Branch]:
        """The ways in which `program` can take one step."""

        def checked(term: Term, target: Statement, written: str | None = None) -> list[Branch]:
            needs = self.in_bounds(term, values)
            safe = Branch(target, needs, {written: to_z3(term, self.language, values)} if written else {})
            return [safe, Branch(ERROR, [z3.Not(z3.And(needs))])] if needs else [safe]

        match program:
            case ["skip"]:
                return [Branch(DONE)]
            case ["assign", ["var", name], value]:
                return checked(value, DONE, name)
            case ["write", ["var", name] as array, index, value]:
                return checked(Term(["store", array, index, value]), DONE, name)
            case ["seq", first, rest]:
                return [replace(inner, program=then(inner.program, rest)) for inner in self.branches(first, values)]
            # With arrays, one step checks the indexes and the next one branches.
            case [("if" | "while") as tag, test, *bodies] if self.arrays:
                return checked(test, [f"s{tag}", test, *bodies])
            case ["if" | "sif", test, yes, no]:
                holds = to_z3(test, self.language, values)
                return [Branch(yes, [holds]), Branch(no, [z3.Not(holds)])]
            case ["while" | "swhile", test, body]:
                holds = to_z3(test, self.language, values)
                again = ["seq", body, ["while", test, body]]
                return [Branch(again, [holds], is_round=True), Branch(DONE, [z3.Not(holds)])]
        raise syncrete.Unsupported(f"the statement {program[0]}")

    def step(self, program: Program, state: State, pc: Term) -> Iterator[Successor]:
        for branch in self.branches(program, self.values_of(state)):
            yield Successor(branch.program, branch.writes, [pc, *branch.guards])

    def explore(self, program: Program, state: State, unroll: int) -> Iterator[Path]:
        return syncrete.walk(Config(program, self.initial, []), self.advance, lambda config: config.pc, unroll)

    def advance(self, config: Config) -> Iterator[Path | tuple[Config, bool]]:
        """The successors that the solver does not show to be infeasible."""
        if config.program in (DONE, ERROR):
            yield Path(config.program[0], config.values, config.pc, self.inputs(config.pc))
            return
        for branch in self.branches(config.program, config.values):
            pc = config.pc + branch.guards
            if not branch.guards or self.solver(pc).check() != z3.unsat:
                yield Config(branch.program, config.values | branch.writes, pc), branch.is_round

    def solver(self, pc: list[Any]) -> Any:
        solver = z3.SimpleSolver()
        solver.set(timeout=200)
        solver.add(*pc, *(array.length >= 0 for array in self.arrays))
        return solver

    def inputs(self, pc: list[Any]) -> dict[str, Any] | None:
        """Initial values that take a path, if the solver has some whose arrays can be written out."""
        solver = self.solver(pc)
        if solver.check() != z3.sat:
            return None
        model = solver.model()

        def number(value: Any) -> int:
            return int(model.eval(value, model_completion=True).as_long())

        inputs: dict[str, Any] = {}
        for name, value in self.initial.items():
            if not isinstance(value, Array):
                inputs[name] = number(value)
            elif number(value.length) <= LONGEST_MODEL_ARRAY:
                items = [z3.IntVal(number(value.cells[index])) for index in range(number(value.length))]
                inputs[name] = [number(item) for item in items]
                pc = [z3.substitute(part, (value.cells, RULES["array"](*items).cells)) for part in pc]
            else:
                return None
        # z3 may have told two arrays apart by a cell beyond their length.
        return inputs if all(z3.is_true(model.eval(part, model_completion=True)) for part in pc) else None

    def substitute(self, term: Term, state: State) -> Any:
        return to_z3(term, self.language, self.values_of(state))

    def simplify(self, term: Term) -> Any:
        value = to_z3(term, self.language)
        return value if isinstance(value, Array) else z3.simplify(value)


def then(first: Statement, rest: Statement) -> Statement:
    """What is left of a sequence whose first statement has stepped to `first`."""
    if first == DONE:
        return rest
    return ERROR if first == ERROR else ["seq", first, rest]


if __name__ == "__main__":
    syncrete.serve(Executor())
