# /// script
# requires-python = "==3.12.*"
# dependencies = ["angr==10.0.5", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The simplifier of angr's own claripy (BSD-2-Clause), which rewrites each expression as it is built. For `words`."""

import operator

import syncrete
from angr import claripy as c

RULES: syncrete.Rules = {
    **syncrete.PYTHON_OPERATORS,
    "bv_var": lambda name, width: c.BVS(name, width, explicit_name=True),
    "var": lambda name, _: c.BoolS(name, explicit_name=True),
    **{"bv": c.BVV, "bool": c.BoolV, "!": c.Not, "&&": c.And, "||": c.Or, "ite": c.If},
    **{"bvlshr": c.LShR, "bvashr": operator.rshift, "bvrotl": c.RotateLeft, "bvrotr": c.RotateRight},
    **{"bvudiv": operator.floordiv, "bvurem": operator.mod, "bvsdiv": c.SDiv, "bvsrem": c.SMod},
    **{"bvult": c.ULT, "bvule": c.ULE, "bvslt": c.SLT, "bvsle": c.SLE, "concat": c.Concat},
    "extract": lambda word, high, low: word[high:low],
    "zero_extend": lambda word, more: word.zero_extend(more),
    "sign_extend": lambda word, more: word.sign_extend(more),
}


class Claripy(syncrete.Engine):
    name = "angr 10.0.5, claripy"
    operators = syncrete.with_total_division(RULES)

    def simplify(self, term: syncrete.Term) -> object:
        return ["smt", syncrete.fold(term, self.operators, self.language).smtlib()]


syncrete.serve(Claripy())
