# /// script
# requires-python = "==3.12.*"
# dependencies = ["claripy==9.3.7"]
# ///
"""The simplifier of claripy 9 against Python's integers."""

from collections.abc import Callable

from claripy import BVS, BVV, If, Solver
from claripy.ast import BV
from witness import Witness, confirm

X = BVS("x", 8)
BIT = X[0:0]


def witness(bug: str | None, question: str, build: Callable[[], BV], x: int, right: int, wrong: str = "") -> Witness:
    """The term is simplified as it is built. Only then does `x` get its value."""
    return Witness(bug, question, lambda: Solver().eval(build(), 1, [X == x])[0], lambda: right, wrong)


confirm(
    [
        witness(None, "(x << x) << x at x = 2", lambda: (X << X) << X, 2, 2 << 2 << 2),
        witness("claripy-1", "(x << x) << x at x = 128", lambda: (X << X) << X, 128, (128 << 128 << 128) % 256, "128"),
        witness("claripy-2", "1 << 2^63 at 64 bits", lambda: BVV(1, 64) << 2**63, 0, pow(2, 2**63, 2**64), "raises"),
        witness("claripy-3", "~ite(x == 0, 1, b + b) at x = 0", lambda: ~If(X == 0, 1, BIT + BIT), 0, 0, "raises"),
    ]
)
