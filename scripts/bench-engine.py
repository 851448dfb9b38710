"""A symbolic step for While, for bench-noise.sh. With a number, it spends that many percent more on each request."""

import json
import sys
import time
from typing import Any

Term = list[Any]
State = dict[str, Term]
DONE: Term = ["done"]


def substitute(term: Term, state: State) -> Term:
    if term[0] == "var":
        return state[term[1]]
    if term[0] in ("int", "bool"):
        return term
    return [term[0], *(substitute(operand, state) for operand in term[1:])]


def step(program: Term, state: State, pc: Term) -> list[tuple[Term, State, Term]]:
    def branch(condition: Term, then: Term, otherwise: Term) -> list[tuple[Term, State, Term]]:
        holds = substitute(condition, state)
        return [(then, state, ["&&", pc, holds]), (otherwise, state, ["&&", pc, ["!", holds]])]

    match program:
        case ["assign", [_, name], value]:
            return [(DONE, {**state, name: substitute(value, state)}, pc)]
        case ["seq", first, rest]:
            return [(rest if p == DONE else ["seq", p, rest], s, c) for p, s, c in step(first, state, pc)]
        case ["if", condition, then, otherwise]:
            return branch(condition, then, otherwise)
        case ["while", condition, body]:
            return branch(condition, ["seq", body, program], DONE)
    return [(DONE, state, pc)]


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["op"] == "hello":
        return {"protocol": 1, "name": "a step in Python", "ops": ["step"]}
    successors = step(request["program"], request["state"], request["pc"])
    return {"next": [{"program": p, "state": s, "pc": c} for p, s, c in successors]}


def main() -> None:
    slowdown = 1 + float(sys.argv[1]) / 100 if len(sys.argv) > 1 else 1
    for line in sys.stdin:
        start = time.perf_counter()
        reply = json.dumps(answer(json.loads(line)))
        end = start + (time.perf_counter() - start) * slowdown
        while time.perf_counter() < end:
            pass
        sys.stdout.write(reply + "\n")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
