"""Terms to and from z3, with their sharing kept. It needs the extra `syncrete[z3]`."""

from __future__ import annotations

import functools
import operator
from dataclasses import dataclass
from typing import Any, Mapping, Sequence

import z3

from . import _sorts
from ._fold import PYTHON_OPERATORS, Rules, fold
from ._language import Language, Unsupported
from ._terms import Term

__all__ = ["RULES", "Array", "from_z3", "to_z3"]


@dataclass(frozen=True)
class Array:
    """An `Array<T>`. One of SMT-LIB has no length, so this keeps it beside the cells, which are zero beyond it."""

    cells: Any
    length: Any


def to_z3(term: Sequence[Any], language: Language, state: Mapping[str, Any] | None = None) -> Any:
    """An expression as one of z3, or as an `Array`. A variable is a constant of its name, or its value in `state`.

    Where a term is undefined, z3's value need not be syncrete's. Streams and `bvpow` raise `Unsupported`.
    """
    return fold(term, {**RULES, "smt": functools.partial(parsed, language, state or {})}, language, state)


def from_z3(value: Any) -> Term:
    """An expression of z3, or an `Array`, as a term. That holds it as z3 prints it, with a `let` for what is shared."""
    if isinstance(value, Array):
        return Term(["sized", from_z3(value.cells), from_z3(value.length)])
    return Term(["smt", value.sexpr()])


def parsed(language: Language, state: Mapping[str, Any], text: str) -> Any:
    names = {}
    for name, sort in language.vars.items():
        if _sorts.family(sort) != "Stream":
            value = state[name] if name in state else variable(name, sort)
            is_array = isinstance(value, Array)
            names.update({name: value.cells, f"len({name})": value.length} if is_array else {name: value})
    # z3 parses only assertions.
    return z3.parse_smt2_string(f"(assert (let ((t {text})) (= t t)))", decls=names)[0].arg(0)


def sort_of(sort: str) -> Any:
    family = _sorts.family(sort)
    if family == "Bv":
        return z3.BitVecSort(_sorts.width(sort))
    if family == "Map":
        return z3.ArraySort(*map(sort_of, _sorts.parts(sort)))
    if family == "Stream":
        raise Unsupported("a stream, for which z3 has no sort")
    return {"Int": z3.IntSort, "Bool": z3.BoolSort, "Rat": z3.RealSort}[family]()


def variable(name: str, sort: str) -> Any:
    if _sorts.family(sort) == "Array":
        return Array(z3.Array(name, z3.IntSort(), sort_of(_sorts.parts(sort)[0])), z3.Int(f"len({name})"))
    return z3.Const(name, sort_of(sort))


def zero(sort: Any) -> Any:
    return z3.BoolVal(False) if sort == z3.BoolSort() else sort.cast(0)


def array(*items: Any) -> Array:
    return functools.reduce(push, items, Array(z3.K(z3.IntSort(), z3.IntVal(0)), z3.IntVal(0)))


def with_element(given: Array, sort: Any) -> Array:
    """The literal `[]` has no sort of its own, and gets it from its place."""
    return given if given.cells.range() == sort else Array(z3.K(z3.IntSort(), zero(sort)), given.length)


def alike(first: Array, second: Array) -> tuple[Array, Array]:
    sort = second.cells.range() if first.cells.range() == z3.IntSort() else first.cells.range()
    return with_element(first, sort), with_element(second, sort)


def push(given: Array, item: Any) -> Array:
    return Array(z3.Store(with_element(given, item.sort()).cells, given.length, item), given.length + 1)


def pop(given: Array) -> Array:
    last = given.length - 1
    return Array(z3.Store(given.cells, last, zero(given.cells.range())), z3.If(last < 0, 0, last))


def select(given: Any, key: Any) -> Any:
    return z3.Select(given.cells if isinstance(given, Array) else given, key)


def store(given: Any, key: Any, item: Any) -> Any:
    if isinstance(given, Array):
        return Array(z3.Store(with_element(given, item.sort()).cells, key, item), given.length)
    return z3.Store(given, key, item)


def equal(left: Any, right: Any) -> Any:
    if isinstance(left, Array):
        left, right = alike(left, right)
        return z3.And(left.length == right.length, left.cells == right.cells)
    return left == right


def ite(condition: Any, yes: Any, no: Any) -> Any:
    if isinstance(yes, Array):
        yes, no = alike(yes, no)
        return Array(z3.If(condition, yes.cells, no.cells), z3.If(condition, yes.length, no.length))
    return z3.If(condition, yes, no)


def map_of(key_sort: str, default: Any, pairs: list[tuple[Any, Any]]) -> Any:
    result = z3.K(sort_of(key_sort), default)
    for key, value in pairs:
        result = z3.Store(result, key, value)
    return result


def bits(word: Any) -> list[Any]:
    """Whether each bit is set, from the lowest."""
    return [z3.Extract(place, place, word) == 1 for place in range(word.size())]


def zeros_before(are_set: list[Any]) -> Any:
    width = len(are_set)
    count = z3.BitVecVal(width, width)
    for place in reversed(range(width)):
        count = z3.If(are_set[place], z3.BitVecVal(place, width), count)
    return count


def ones(word: Any) -> Any:
    width = word.size()
    return sum(z3.ZeroExt(width - 1, z3.Extract(place, place, word)) for place in range(width))


def load(memory: Any, address: Any, offsets: Sequence[int]) -> Any:
    """The cells at these offsets as one word, the first highest."""
    return functools.reduce(z3.Concat, [z3.Select(memory, address + offset) for offset in offsets])


def store_cells(memory: Any, address: Any, word: Any, lowest_first: bool) -> Any:
    width = memory.range().size()
    cells = [z3.Extract(low + width - 1, low, word) for low in range(0, word.size(), width)]
    for offset, cell in enumerate(cells if lowest_first else reversed(cells)):
        memory = z3.Store(memory, address + offset, cell)
    return memory


RULES: Rules = {
    **PYTHON_OPERATORS,
    "var": variable,
    "int": z3.IntVal,
    "bool": z3.BoolVal,
    "rat": lambda value: z3.RealVal(str(value)),
    "bv": z3.BitVecVal,
    "array": array,
    "map": map_of,
    "=": equal,
    "!=": lambda left, right: z3.Not(equal(left, right)),
    "!": z3.Not,
    "&&": z3.And,
    "||": z3.Or,
    "ite": ite,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "/": operator.truediv,
    "%": operator.mod,
    "to_rat": z3.ToReal,
    "floor": z3.ToInt,
    "bvlshr": z3.LShR,
    "bvashr": operator.rshift,
    "bvrotl": z3.RotateLeft,
    "bvrotr": z3.RotateRight,
    "bvudiv": z3.UDiv,
    "bvurem": z3.URem,
    "bvsdiv": operator.truediv,
    "bvsrem": z3.SRem,
    "bvsmod": operator.mod,
    "bvult": z3.ULT,
    "bvule": z3.ULE,
    "bvslt": operator.lt,
    "bvsle": operator.le,
    "clz": lambda word: zeros_before(bits(word)[::-1]),
    "ctz": lambda word: zeros_before(bits(word)),
    "popcnt": ones,
    "concat": z3.Concat,
    "extract": lambda word, high, low: z3.Extract(high, low, word),
    "zero_extend": lambda word, more: z3.ZeroExt(more, word),
    "sign_extend": lambda word, more: z3.SignExt(more, word),
    "to_nat": z3.BV2Int,
    "to_bv": z3.Int2BV,
    "len": lambda given: given.length,
    "select": select,
    "store": store,
    "push": push,
    "pop": pop,
    "sized": lambda given, length: Array(given.cells if isinstance(given, Array) else given, length),
    "load_le": lambda memory, address, count: load(memory, address, range(count)[::-1]),
    "load_be": lambda memory, address, count: load(memory, address, range(count)),
    "store_le": functools.partial(store_cells, lowest_first=True),
    "store_be": functools.partial(store_cells, lowest_first=False),
}
"""The rules of `to_z3`. An engine that reads what z3 does can have them as its `operators`."""
