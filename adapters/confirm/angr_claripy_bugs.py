# /// script
# requires-python = "==3.12.*"
# dependencies = ["angr==10.0.5"]
# ///
"""The simplifier of angr's own claripy against Python's integers."""

from angr import claripy
from angr.claripy import BVS, BVV, ULE, ULT, LShR
from witness import Witness, confirm

A = BVS("a", 8)
M = BVS("m", 65)


def witness(bug: str | None, question: str, term: claripy.ast.Base, value: int, right: int, wrong: str = "") -> Witness:
    """The term was simplified as it was built. Only now does its variable get the value."""

    def engine() -> int:
        return int(claripy.Solver().eval(term, 1, extra_constraints=[A == value % 256, M == value])[0])

    return Witness(bug, question, engine, lambda: int(right), wrong)


confirm(
    [
        witness(None, "5 << 1 at 64 bits", BVV(5, 64) << 1, 0, 5 << 1),
        witness(None, "(a & 3) == 2 at a = 6", (A & 3) == 2, 6, 6 & 3 == 2),
        witness("angr-8", "5 << 1 at 65 bits", BVV(5, 65) << 1, 0, 5 << 1, "5"),
        witness("angr-8", "5 >> 1 at 65 bits", LShR(BVV(5, 65), 1), 0, 5 >> 1, "5"),
        witness("angr-8", "1 >> 2^63 at 64 bits", LShR(BVV(1, 64), 2**63), 0, 1 >> 2**63, "1"),
        witness("angr-9", "(a & 1) == 2 at a = 0", (A & 1) == 2, 0, 0 & 1 == 2, "1"),
        witness("angr-9", "(a & 15) <u 16 at a = 0", ULT(A & 15, 16), 0, 0 & 15 < 16, "0"),
        witness("angr-10", "zero_extend(a, 56) + 1 <=u 31 at a = 255", ULE(A.zero_extend(56) + 1, 31), 255, 0, "1"),
        witness("angr-8", "(m << 1) >> 1 at 65 bits, m = 2^64", LShR(M << 1, 1), 2**64, 0, str(2**64)),
    ]
)
