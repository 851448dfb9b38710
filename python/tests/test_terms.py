"""Terms, the fold and z3."""

from fractions import Fraction

import pytest
import syncrete
import z3
from syncrete import Fun, Language, Term, fold, literal
from syncrete.z3 import RULES, Array, from_z3, to_z3

X = ["var", "x"]
DOUBLE = Fun(["n"], ["Int"], "Int", Term(["+", ["var", "n"], ["var", "n"]]), None)
LANGUAGE = Language(vars={"x": "Int", "w": "Bv<8>"}, funs={"double": DOUBLE})


def tower(height):
    term = X
    for _ in range(height):
        term = ["*", term, term]
    return term


def test_a_term_is_a_list_with_names_for_its_parts():
    term = Term(["-", X, literal(-1, "Int")])
    assert term == ["-", X, ["int", "-1"]] and (term.op, term.args[1].value) == ("-", -1)
    assert (literal(-1, "Bv<8>").value, literal(Fraction(1, 3), "Rat").value) == (255, Fraction(1, 3))
    entries = Term(["map", "Int", ["int", "7"], [["int", "1"], ["int", "2"]]]).value
    assert (entries[1], entries[5]) == (2, 7)
    with pytest.raises(ValueError, match="no literal"):
        _ = term.value


def test_fold_calls_a_rule_once_for_a_shared_subterm_however_deep():
    calls = []
    rules = {"var": lambda *_: 0, "*": lambda left, _: calls.append(left) or left + 1}
    assert fold(tower(5000), rules, LANGUAGE) == len(calls) == 5000


def test_fold_expands_funs_passes_counts_and_declines_the_rest():
    assert fold(["double", X], syncrete.PYTHON_OPERATORS, LANGUAGE, {"x": 21}) == 42
    rules = {"bv_var": lambda *both: both, "extract": lambda *all_three: all_three}
    assert fold(["extract", ["var", "w"], ["int", "3"], ["int", "1"]], rules, LANGUAGE) == (("w", 8), 3, 1)
    with pytest.raises(syncrete.Unsupported, match="`var`"):
        fold(X, rules, LANGUAGE)


def test_sharing_is_kept_to_z3_and_back():
    expression = to_z3(tower(200), LANGUAGE)
    back = from_z3(expression)
    assert len(back[1]) < 100_000
    assert to_z3(back, LANGUAGE).eq(expression)


class RoundTrip(syncrete.Engine):
    def __init__(self, rules):
        self.operators = rules

    def simplify(self, term):
        value = fold(term, self.operators, self.language)
        return value if isinstance(value, Array) else z3.simplify(to_z3(from_z3(value), self.language))


EVERYTHING = """language Everything
vars x: Int
vars r: Rat
vars w: Bv<8>
vars g: Bv<16>
vars a: Array<Bv<8>>
vars m: Map<Bv<8>, Bv<8>>
uses + - * / % neg < <= > >= = != ite to_rat floor to_nat to_bv
uses len select store push pop load_le load_be store_le store_be
"""


@pytest.mark.filterwarnings("ignore::syncrete.PartialPass")
@pytest.mark.parametrize("spec", ["words", "arrays", "everything"])
def test_every_rule_for_z3_means_what_syncrete_does(tmp_path, spec):
    if spec == "everything":
        spec = tmp_path / "everything.sos"
        spec.write_text(EVERYTHING)
    report = syncrete.check(spec, RoundTrip(RULES), seed=1, cases=500)
    assert report["coverage"]["unsupported"] == []


def test_a_wrong_rule_would_show():
    with pytest.raises(syncrete.CheckFailed, match="bvsrem"):
        syncrete.check("words", RoundTrip({**RULES, "bvsrem": RULES["bvsmod"]}), seed=1, cases=500)


def test_total_division_mends_a_library_that_leaves_zero_open(tmp_path):
    names = ["bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"]
    spec = tmp_path / "a.sos"
    spec.write_text(f"language A\nvars x, y: Bv<8>\nuses {' '.join(names)}")

    def partial(name):
        def divide(dividend, divisor):
            if z3.is_true(z3.simplify(divisor == 0)):
                raise ZeroDivisionError
            return z3.If(divisor == 0, 77, RULES[name](dividend, divisor))

        return divide

    rules = {**RULES, **{name: partial(name) for name in names}}
    syncrete.check(spec, RoundTrip(syncrete.with_total_division(rules)), seed=1, cases=300)
    with pytest.raises(syncrete.CheckFailed):
        syncrete.check(spec, RoundTrip(rules), seed=1, cases=300)


def test_walk_cuts_at_the_rounds_at_the_steps_and_at_a_refusal():
    def advance(count):
        if count == 5:
            raise syncrete.Unsupported("five")
        return [syncrete.Path("done", pc=count), (count + 1, True)]

    def ends(unroll, most_steps):
        return [(path.outcome, path.pc) for path in syncrete.walk(0, advance, int, unroll, most_steps)]

    assert ends(1, 100) == [("done", 0), ("done", 1), ("cut", 2)]
    assert ends(100, 1) == [("done", 0), ("cut", 1)]
    assert ends(100, 100)[-2:] == [("done", 4), ("cut", 5)]
