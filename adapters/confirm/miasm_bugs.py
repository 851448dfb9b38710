# /// script
# requires-python = "==3.11.*"
# dependencies = ["miasm==0.1.5"]
# ///
"""Miasm's `expr_simp` against Python's integers."""

from collections.abc import Callable

from miasm.expression.expression import Expr, ExprCompose, ExprCond, ExprId, ExprInt, ExprOp
from miasm.expression.simplifications import expr_simp
from witness import Witness, confirm

A = ExprId("a", 8)
U = ExprId("u", 64)
IS_ZERO = ExprOp("==", A.zeroExtend(16) | ExprInt(256, 16), ExprInt(0, 16))


def witness(bug: str | None, term: Expr, value: int, right: Callable[[int], int], expected: str = "") -> Witness:
    """The term is simplified, and only then is its variable given the value."""

    def miasm() -> int:
        values = {A: ExprInt(value, 8), U: ExprInt(value, 64)}
        return int(expr_simp(expr_simp(term).replace_expr(values)))

    return Witness(bug, f"{term} at {value}", miasm, lambda: int(right(value)), expected)


confirm(
    [
        witness(None, ExprOp("<s", A.signExtend(16), ExprInt(5, 16)), 4, lambda a: a < 5),
        witness(None, U + (U << ExprInt(3, 64)), 2, lambda u: u + (u << 3)),
        witness("miasm-1", ExprOp("<s", A.signExtend(16), ExprInt(-200, 16)), 0, lambda a: a < -200, "1"),
        witness("miasm-2", ExprOp("<s", A.zeroExtend(16), ExprInt(256, 16)), 0, lambda a: a < 256, "0"),
        witness("miasm-3", ExprOp("==", A.zeroExtend(16), ExprInt(256, 16)), 0, lambda a: a == 256, "1"),
        witness("miasm-4", ExprOp("==", ExprCompose(A, ExprInt(0, 8)), ExprInt(256, 16)), 0, lambda a: a == 256, "1"),
        witness("miasm-5", ExprCond(IS_ZERO, ExprInt(7, 8), ExprInt(9, 8)), 0, lambda a: 7 if a | 256 == 0 else 9, "7"),
        witness("miasm-6", U + (U << ExprInt(-1, 64)), 1, lambda u: u + u * pow(2, 2**64 - 1, 2**64), "hangs"),
        witness("miasm-7", (U & ExprInt(1, 64)) >> ExprInt(-1, 64), 1, lambda u: (u & 1) >> (2**64 - 1), "hangs"),
    ]
)
