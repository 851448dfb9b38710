"""Sorts as the protocol spells them, such as `Map<Bv<32>, Bv<8>>`."""

from __future__ import annotations


def family(sort: str) -> str:
    """`Map` of `Map<Int, Bool>`, and `Int` of `Int`."""
    return sort.partition("<")[0]


def parts(sort: str) -> list[str]:
    """What stands between the angle brackets. Those are scalars, so they hold no comma."""
    return sort.partition("<")[2][:-1].split(", ")


def width(sort: str) -> int:
    """The bits of a `Bv<N>`."""
    return int(parts(sort)[0])
