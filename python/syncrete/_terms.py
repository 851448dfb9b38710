"""The terms of the protocol, and the Python values of its literals."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Dict, List, Sequence

from . import _sorts

LITERAL_TAGS = frozenset({"int", "bool", "rat", "bv", "array", "stream"})


class Term(List[Any]):
    """A term. It is the protocol's own list, such as `["+", ["var", "x"], ["int", "1"]]`, with names for its parts.

    Equal subterms of one request are one object, so change none of them.
    """

    @property
    def op(self) -> str:
        """The tag: an operator, a statement, `var`, or the kind of a literal."""
        tag: str = self[0]
        return tag

    @property
    def args(self) -> list[Term]:
        """The subterms. A variable and a literal have none."""
        return [] if is_leaf(self) else self[1:]

    @property
    def is_literal(self) -> bool:
        """Whether it has a `value`."""
        return is_literal(self)

    @property
    def value(self) -> Any:
        """A literal as an `int` (unsigned for a word), a `bool`, a `Fraction`, a `list` or a `Map`."""
        return value_of(self)


class Program(Term):
    """The program of a request."""

    source: str
    """The program in the spec's notation."""
    code: bytes
    """Its encoding, if the spec has encodings."""
    address: int
    """Where `code` starts."""


State = Dict[str, Term]


class Map(Dict[Any, Any]):
    """The value of a map. A key with no entry has `default`."""

    default: Any = 0

    def __missing__(self, key: Any) -> Any:
        return self.default


def is_literal(term: Sequence[Any]) -> bool:
    # A spec may have an operator `map` of its own, whose arguments are never strings.
    return term[0] in LITERAL_TAGS or (term[0] == "map" and len(term) > 1 and isinstance(term[1], str))


def is_leaf(term: Sequence[Any]) -> bool:
    return is_literal(term) or (len(term) == 2 and isinstance(term[1], str))


def value_of(term: Sequence[Any]) -> Any:
    if not is_literal(term):
        raise ValueError(f"`{term[0]}` is no literal, so it has no value")
    tag = term[0]
    if tag == "bool":
        return term[1]
    if tag == "rat":
        return Fraction(term[1])
    if tag in ("int", "bv"):
        return int(term[1])
    if tag == "map":
        entries = Map((value_of(key), value_of(value)) for key, value in term[3:])
        entries.default = value_of(term[2])
        return entries
    return [value_of(item) for item in term[1:]]


def literal(value: int | Fraction, sort: str) -> Term:
    """A number or a truth value as a literal of a scalar sort. A word wraps."""
    family = _sorts.family(sort)
    if family == "Bool":
        return Term(["bool", bool(value)])
    if family == "Rat":
        return Term(["rat", str(Fraction(value))])
    if family not in ("Int", "Bv") or value != int(value):
        raise TypeError(f"{value!r} is no value of `{sort}`")
    if family == "Int":
        return Term(["int", str(int(value))])
    width = _sorts.width(sort)
    return Term(["bv", str(int(value) % 2**width), width])


class Reader:
    """Makes the terms of one request, with one object for equal subterms."""

    def __init__(self) -> None:
        self.known: dict[tuple[Any, ...], Term] = {}

    def term(self, json: list[Any]) -> Term:
        parts = [self.term(part) if is_tagged(part) else part for part in json]
        # The entries of a map are lists with no tag. They are not shared, so neither is the map.
        key = tuple([(id(part),) if isinstance(part, list) else part for part in parts])
        return self.known.setdefault(key, Term(parts))

    def state(self, json: dict[str, list[Any]]) -> State:
        return {name: self.term(term) for name, term in json.items()}

    def program(self, request: dict[str, Any]) -> Program:
        program = Program(self.term(request["program"]))
        program.source = request.get("source", "")
        if "bytes" in request:
            program.code = bytes.fromhex(request["bytes"])
            program.address = int(request["address"])
        return program


def is_tagged(value: object) -> bool:
    """Whether it is a term, and not a list of values."""
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], str)
