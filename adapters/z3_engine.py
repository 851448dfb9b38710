# /// script
# requires-python = ">=3.8"
# dependencies = ["z3-solver==5.5.0", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The simplifier of z3 (MIT), for `words` or any language without streams."""

import syncrete
import z3
from syncrete.z3 import RULES, Array, to_z3


class Z3(syncrete.Engine):
    name = f"z3 {z3.get_version_string()}"
    operators = RULES

    def simplify(self, term: syncrete.Term) -> object:
        value = to_z3(term, self.language)
        if isinstance(value, Array):
            return Array(z3.simplify(value.cells), z3.simplify(value.length))
        return z3.simplify(value)


syncrete.serve(Z3())
