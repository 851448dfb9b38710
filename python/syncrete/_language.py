"""What `hello` says of the language."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._terms import Reader, State, Term


class Unsupported(Exception):
    """Raise it to decline a request. Its states are then undecided, and the report counts the reason."""


@dataclass(frozen=True)
class Fun:
    """A `fun` of the spec. Its terms name a parameter as a variable, and are `None` if they are too large to send."""

    params: list[str]
    sorts: list[str]
    result: str
    body: Term | None
    requires: Term | None


@dataclass(frozen=True)
class Language:
    """The language that is being checked."""

    name: str = ""
    vars: dict[str, str] = field(default_factory=dict)
    """The sort of each variable."""
    hidden: dict[str, str | None] = field(default_factory=dict)
    """The law of each hidden variable."""
    initial: State = field(default_factory=dict)
    statements: list[str] = field(default_factory=list)
    operators: list[str] = field(default_factory=list)
    funs: dict[str, Fun] = field(default_factory=dict)


def read_language(hello: dict[str, Any]) -> Language:
    reader = Reader()
    funs = {}
    for fun in hello.get("funs", []):
        body, requires = (fun[key] and reader.term(fun[key]) for key in ("body", "requires"))
        funs[fun["name"]] = Fun(fun["params"], fun["sorts"], fun["result"], body, requires)
    return Language(
        name=hello.get("language", ""),
        vars=hello.get("vars", {}),
        hidden=hello.get("hidden", {}),
        initial=reader.state(hello.get("initial", {})),
        statements=hello.get("statements", []),
        operators=hello.get("operators", []),
        funs=funs,
    )
