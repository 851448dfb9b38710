# /// script
# requires-python = "==3.11.*"
# dependencies = ["miasm==0.1.5", "z3-solver==5.5.0", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""Miasm's `expr_simp` (GPL-2.0), read back through its translator to z3. For `words`; a Boolean is one bit."""

from functools import partial

import syncrete
from miasm.expression.expression import ExprCompose, ExprCond, ExprId, ExprInt, ExprOp
from miasm.expression.simplifications import expr_simp
from miasm.ir.translators.z3_ir import TranslatorZ3

NAMES = {"=": "==", "&&": "&", "||": "|", "bvult": "<u", "bvule": "<=u", "bvslt": "<s", "bvsle": "<=s"}
NAMES |= {"bvlshr": ">>", "bvashr": "a>>", "bvrotl": "<<<", "bvrotr": ">>>", "clz": "cntleadzeros"}
NAMES |= {"bvudiv": "udiv", "bvurem": "umod", "bvsdiv": "sdiv", "bvsrem": "smod", "ctz": "cnttrailzeros"}
RULES: syncrete.Rules = {
    **syncrete.PYTHON_OPERATORS,
    **{ours: partial(ExprOp, theirs) for ours, theirs in NAMES.items()},
    **{"bv_var": ExprId, "bv": ExprInt, "ite": ExprCond, "concat": lambda high, low: ExprCompose(low, high)},
    **{"var": lambda name, _: ExprId(name, 1), "bool": lambda truth: ExprInt(int(truth), 1)},
    **{"!": lambda bit: ~bit, "!=": lambda left, right: ~ExprOp("==", left, right)},
    "extract": lambda word, high, low: word[low : high + 1],
    "zero_extend": lambda word, more: word.zeroExtend(word.size + more),
    "sign_extend": lambda word, more: word.signExtend(word.size + more),
}


class Miasm(syncrete.Engine):
    name = "Miasm 0.1.5"
    operators = syncrete.with_total_division(RULES)
    booleans_are_bits = True

    def simplify(self, term: syncrete.Term) -> object:
        return TranslatorZ3().from_expr(expr_simp(syncrete.fold(term, self.operators, self.language)))


syncrete.serve(Miasm())
