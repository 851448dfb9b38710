"""Turning what an engine's methods give into the terms of one reply."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Mapping, Sequence

from . import _sorts
from ._engine import Engine
from ._terms import Term, is_leaf, is_literal, is_tagged, literal

# A subterm past this many nodes goes into `defs`. So sharing is kept to within a constant, and no JSON is deep.
LARGEST_INLINE = 48
# SMT-LIB text counts as a node for so many characters.
CHARACTERS_A_NODE = 16
ONE_BIT = literal(1, "Bv<1>")


class Writer:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.defs: list[Any] = []
        # By the id of a value: the value, so that no id is used again, its JSON, and the nodes of that.
        self.written: dict[int, tuple[Any, Any, int]] = {}

    def state(self, state: Mapping[str, Any], start: Mapping[str, Term]) -> dict[str, Any]:
        """The entries that are not what they were at the start."""
        sorts = self.engine.language.vars
        written = {}
        for name, value in state.items():
            if name not in sorts:
                raise ValueError(f"the state has `{name}`, which is no variable of {self.engine.language.name}")
            if value is not start.get(name) or name in self.engine.language.hidden:
                written[name] = self.term(self.of_sort(value, sorts[name], start.get(name)))
        return written

    def condition(self, pc: Any) -> Any:
        if is_sequence_of_values(pc):
            return ["&&", *map(self.condition, pc)]
        return self.term(self.of_sort(pc, "Bool"))

    def of_sort(self, value: Any, sort: str | None, start: Term | None = None) -> Any:
        """A Python value as a term. Anything else stays as it is."""
        if sort is None:
            return value
        if isinstance(value, (int, Fraction)):
            return literal(value, sort)
        if sort == "Bool" and self.engine.booleans_are_bits:
            return ["=", value, ONE_BIT]
        if isinstance(value, dict) and _sorts.family(sort) == "Map":
            return self.written_to(start, value, sort)
        if is_sequence_of_values(value) and _sorts.family(sort) in ("Array", "Stream"):
            return self.listed(value, sort)
        return value

    def listed(self, values: Sequence[Any], sort: str) -> Any:
        items = [self.of_sort(value, _sorts.parts(sort)[0]) for value in values]
        if all(map(is_plain_literal, items)):
            return [_sorts.family(sort).lower(), *items]
        array: Any = ["array"]
        for item in items:
            array = ["push", array, item]
        return array

    def written_to(self, start: Term | None, entries: Mapping[Any, Any], sort: str) -> Any:
        key_sort, value_sort = _sorts.parts(sort)
        pairs = [[self.of_sort(key, key_sort), self.of_sort(value, value_sort)] for key, value in entries.items()]
        result: Any = start or ["map", key_sort, literal(getattr(entries, "default", 0), value_sort)]
        if is_literal(result) and all(is_plain_literal(part) for pair in pairs for part in pair):
            return [*result, *pairs]
        for pair in pairs:
            result = ["store", result, *pair]
        return result

    def term(self, root: Any) -> Any:
        if isinstance(root, (int, str, Fraction)) or root is None:
            raise TypeError(f"{root!r} is no term; `syncrete.literal` makes one of a number")
        pending = [(root, self.as_list(root))]
        while pending:
            value, term = pending[-1]
            missing = [part for part in subterms(term) if id(part) not in self.written]
            if missing and id(value) not in self.written:
                pending.extend((part, self.as_list(part)) for part in missing)
                continue
            pending.pop()
            if id(value) not in self.written:
                self.written[id(value)] = (value, *self.node(term))
        return self.written[id(root)][1]

    def as_list(self, value: Any) -> Sequence[Any]:
        if id(value) in self.written:
            return ["var", ""]
        term = value if isinstance(value, (list, tuple)) else self.engine.to_term(value)
        if not (isinstance(term, (list, tuple)) and term and isinstance(term[0], str)):
            raise TypeError(f"{term!r:.200} is no term, which is a list that starts with a tag")
        return term

    def node(self, term: Sequence[Any]) -> tuple[Any, int]:
        """The JSON and the size of a term whose parts have been written."""
        json = list(term)
        size = len(term[1]) // CHARACTERS_A_NODE if term[0] == "smt" else 1
        if not is_leaf(term):
            for place, part in enumerate(term):
                if not isinstance(part, (int, str)):
                    _, json[place], nodes = self.written[id(part)]
                    size += nodes
        if size <= LARGEST_INLINE:
            return json, size
        self.defs.append(json)
        return ["ref", len(self.defs) - 1], 1


def subterms(term: Sequence[Any]) -> list[Any]:
    return [] if is_leaf(term) else [part for part in term if not isinstance(part, (int, str))]


def is_sequence_of_values(value: object) -> bool:
    return isinstance(value, (list, tuple)) and not (value and isinstance(value[0], str))


def is_plain_literal(value: Any) -> bool:
    return is_tagged(value) and is_literal(value)
