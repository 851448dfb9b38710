"""Taking a term to another library's expressions."""

from __future__ import annotations

import functools
import operator
from typing import Any, Callable, Mapping, Sequence

from . import _sorts
from ._language import Language, Unsupported
from ._terms import is_literal, value_of

Rules = Mapping[str, Callable[..., Any]]

PYTHON_OPERATORS: Rules = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
    "=": operator.eq,
    "!=": operator.ne,
    "bvand": operator.and_,
    "bvor": operator.or_,
    "bvxor": operator.xor,
    "bvnot": operator.invert,
    "bvshl": operator.lshift,
}
"""The rules on which libraries that overload Python's operators agree."""

# How many of an operator's last arguments are counts, and so literals.
COUNTS = {"extract": 2, "zero_extend": 1, "sign_extend": 1, "to_bv": 1, "load_le": 1, "load_be": 1, "nth": 1, "drop": 1}
DIVISIONS = ("bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod")


def fold(term: Sequence[Any], rules: Rules, language: Language, state: Mapping[str, Any] | None = None) -> Any:
    """Builds a value from the leaves up, with one call of a rule for each distinct subterm.

    An operator's rule is given the values of its operands, and its counts as `int`s. The leaves are
    `bv_var(name, width)` or else `var(name, sort)`, `bv(value, width)`, `int(value)`, `bool(value)` and `rat(value)`.
    `array` and `stream` are given the values of their items, and `map` the sort of its keys, its default and its pairs.
    A `fun` with no rule is expanded, and an operator with none raises `Unsupported`. A variable of `state` has the
    value that it has there.
    """
    return Folder(rules, language, state or {}).value(term)


def with_total_division(rules: Rules) -> Rules:
    """The rules, with SMT-LIB's value for a division of words by zero, for a library that leaves it open or raises."""

    def zero(word: Any) -> Any:
        return rules["bvxor"](word, word)

    def by_zero(name: str, dividend: Any) -> Any:
        ones = rules["bvnot"](zero(dividend))
        if name == "bvsdiv":
            return rules["ite"](rules["bvslt"](dividend, zero(dividend)), rules["neg"](ones), ones)
        return ones if name == "bvudiv" else dividend

    def divide(name: str, dividend: Any, divisor: Any) -> Any:
        try:
            quotient = rules[name](dividend, divisor)
        except ZeroDivisionError:
            # Should the library raise for another divisor than zero, this is a wrong value.
            quotient = zero(dividend)
        return rules["ite"](rules["="](divisor, zero(divisor)), by_zero(name, dividend), quotient)

    return {**rules, **{name: functools.partial(divide, name) for name in DIVISIONS if name in rules}}


class Folder:
    def __init__(self, rules: Rules, language: Language, bound: Mapping[str, Any]) -> None:
        self.rules = rules
        self.language = language
        self.bound = bound
        # Each entry holds its term too, so that no id is used again.
        self.values: dict[int, tuple[Sequence[Any], Any]] = {}

    def value(self, root: Sequence[Any]) -> Any:
        pending = [root]
        while pending:
            term = pending[-1]
            missing = [operand for operand in self.operands(term) if id(operand) not in self.values]
            if missing:
                pending.extend(reversed(missing))
            elif id(pending.pop()) not in self.values:
                self.values[id(term)] = (term, self.node(term))
        return self.values[id(root)][1]

    def operands(self, term: Sequence[Any]) -> Sequence[Any]:
        if term[0] in ("var", "smt") or is_literal(term):
            return ()
        counts = 0 if term[0] in self.language.funs else COUNTS.get(term[0], 0)
        return term[1 : len(term) - counts]

    def node(self, term: Sequence[Any]) -> Any:
        tag = term[0]
        if tag == "var":
            return self.variable(term[1])
        if tag == "smt":
            return self.apply(tag, term[1])
        if is_literal(term):
            return self.literal(term)
        values = [self.values[id(operand)][1] for operand in self.operands(term)]
        if tag in self.language.funs and tag not in self.rules:
            return self.call(tag, values)
        counts = [count if isinstance(count, int) else value_of(count) for count in term[1 + len(values) :]]
        return self.apply(tag, *values, *counts)

    def variable(self, name: str) -> Any:
        if name in self.bound:
            return self.bound[name]
        sort = self.language.vars[name]
        if _sorts.family(sort) == "Bv" and "bv_var" in self.rules:
            return self.apply("bv_var", name, _sorts.width(sort))
        return self.apply("var", name, sort)

    def literal(self, term: Sequence[Any]) -> Any:
        tag = term[0]
        if tag == "bv":
            return self.apply(tag, value_of(term), int(term[2]))
        if tag in ("array", "stream"):
            return self.apply(tag, *map(self.literal, term[1:]))
        if tag == "map":
            pairs = [(self.literal(key), self.literal(value)) for key, value in term[3:]]
            return self.apply(tag, term[1], self.literal(term[2]), pairs)
        return self.apply(tag, value_of(term))

    def call(self, name: str, arguments: list[Any]) -> Any:
        fun = self.language.funs[name]
        if fun.body is None:
            raise Unsupported(f"`{name}`, whose body is too large to send")
        return Folder(self.rules, self.language, dict(zip(fun.params, arguments))).value(fun.body)

    def apply(self, tag: str, *arguments: Any) -> Any:
        if tag not in self.rules:
            raise Unsupported(f"`{tag}`, for which there is no rule")
        return self.rules[tag](*arguments)
