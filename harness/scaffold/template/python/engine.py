"""The engine under test. `pytest` checks it, and so does `syncrete check SPEC --engine 'python engine.py'`.

It starts with two operations that suit any language. To test a symbolic step or whole paths, write `step` or `explore`.
"""

from __future__ import annotations

import syncrete
from syncrete import State, Term


class MyEngine(syncrete.Engine):
    def substitute(self, term: Term, state: State) -> Term:
        if term.op == "var":
            return state[term[1]]
        if not term.args:
            return term
        return Term([term.op, *(self.substitute(arg, state) for arg in term.args)])

    def simplify(self, term: Term) -> Term:
        """Drops a double negation. Add a rewrite, right or wrong, and run `pytest`."""
        if not term.args:
            return term
        args = [self.simplify(arg) for arg in term.args]
        if term.op == "!" and args[0].op == "!":
            return args[0].args[0]
        return Term([term.op, *args])


if __name__ == "__main__":
    syncrete.serve(MyEngine())
