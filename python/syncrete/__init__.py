"""Write a symbolic engine's side of syncrete's protocol, and check it under pytest.

    import syncrete

    class Mine(syncrete.Engine):
        def simplify(self, term):
            return term[1] if term.op == "+" and term[2] == ["int", "0"] else term

    def test_mine():
        syncrete.check("while", Mine())

`syncrete.serve(Mine())` makes a script that `syncrete check --engine` can start. `syncrete.z3` takes terms to and from
z3, and `syncrete.evm` has what an engine for the bundled `evm` needs.
"""

from ._check import CheckFailed, PartialPass, UsageError, check
from ._engine import REST, Engine, Path, Successor
from ._fold import PYTHON_OPERATORS, Rules, fold, with_total_division
from ._language import Fun, Language, Unsupported
from ._serve import serve
from ._terms import Map, Program, State, Term, literal
from ._walk import walk

__all__ = [
    "PYTHON_OPERATORS",
    "REST",
    "CheckFailed",
    "Engine",
    "Fun",
    "Language",
    "Map",
    "PartialPass",
    "Path",
    "Program",
    "Rules",
    "State",
    "Successor",
    "Term",
    "Unsupported",
    "UsageError",
    "check",
    "fold",
    "literal",
    "serve",
    "walk",
    "with_total_division",
]
