"""The class to subclass."""

from __future__ import annotations

from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Collection, Iterable, Mapping, Sequence

from ._language import Language
from ._terms import Program, State, Term


@dataclass(frozen=True)
class Successor:
    """One result of `Engine.step`."""

    program: Sequence[Any]
    """What is left to run, or an outcome such as `["done"]`."""
    state: Mapping[str, Any] = field(default_factory=dict)
    """The variables that have changed."""
    pc: Any = True
    """The whole path condition, or a list of its conjuncts."""
    any: Mapping[str, str] = field(default_factory=dict)
    """The name and the sort of a symbol for each value of `for any` that it has taken, in order."""


@dataclass(frozen=True)
class Path:
    """One result of `Engine.explore`."""

    outcome: str
    """The name of an outcome, or `cut` where the engine gives up."""
    state: Mapping[str, Any] = field(default_factory=dict)
    """The variables that have changed."""
    pc: Any = True
    """The path condition, or a list of its conjuncts."""
    model: Mapping[str, Any] | None = None
    """Initial values that take the path."""
    any: Mapping[str, str] = field(default_factory=dict)
    """The name and the sort of a symbol for each value of `for any` that it has taken, in order."""


REST = Path("cut", pc=False)
"""Among the paths of `explore`, it says that every state which no other admits was cut."""


class Engine:
    """An engine. It offers the operations whose methods a subclass has written.

    A method may give a term as a `Term`, as a plain list, or as whatever `to_term` reads, at any depth. Where the sort
    is known, a Python number or `bool` does too. So does a list of items for an array, and for a map a `dict` of what
    has been written to it.
    """

    name: str | None = None
    """What reports call it, if not by its class."""
    operators: Collection[str] | None = None
    """The operators that it reads, if not all. The rules of a `fold` will do."""
    without: Collection[str] = ()
    """The statements that it lacks."""
    untracked: Collection[str] = ()
    """The variables whose last value `explore` and `run` cannot tell."""
    mode: str = "exact"
    """`under` if it may drop paths, and `over` if it may add some."""
    cuts: str | None = None
    """`unroll` if `explore` cuts no path before that many rounds."""
    concrete: bool = False
    """Whether `explore` is to start with some variables concrete, which reaches constant folding."""
    booleans_are_bits: bool = False
    """Whether it gives a condition as a word of one bit, and names a `Bool` variable in SMT-LIB as such a word."""
    explore_seconds: float = 3
    """The paths that `explore` yields later than this are cut, unless `cuts` is set, so that slow is not hung."""
    memory_limit: int | None = 4 * 2**30
    """The bytes past which a request raises `MemoryError`. Generated terms soon ask Python for `1 << 2**36`."""

    symbols: Mapping[str, Any] = MappingProxyType({})
    """The term that each of its own names in SMT-LIB stands for."""
    functions: Mapping[str, tuple[Sequence[str], Sequence[Any]]] = MappingProxyType({})
    """The parameters and the body of each function that it leaves uninterpreted."""
    fresh: Mapping[str, str] = MappingProxyType({})
    """The sort of each symbol that its path conditions define."""
    note: str | None = None
    """Set it during a request, and a finding shows it."""

    language: Language
    """It is there from `start` on."""

    def start(self) -> None:
        """Called once, before any request. What is loaded here outlives each `reset`."""

    def to_term(self, value: Any) -> Sequence[Any]:
        """An expression of the engine's own as a term. As it stands, this reads those of z3."""
        if not type(value).__module__.startswith(("z3.", "syncrete.z3")):
            raise TypeError(f"a `{type(value).__name__}` is no term; write `to_term` to turn it into one")
        from .z3 import from_z3

        return from_z3(value)

    def simplify(self, term: Term) -> Any:
        """A term with the same value."""
        raise NotImplementedError

    def substitute(self, term: Term, state: State) -> Any:
        """The term with all variables replaced at once."""
        raise NotImplementedError

    def evaluate(self, term: Term, states: list[State]) -> Iterable[Any]:
        """The term's value in each concrete state, or `None` to leave that one undecided."""
        raise NotImplementedError

    def step(self, program: Program, state: State, pc: Term) -> Iterable[Successor]:
        """The successors of one symbolic step."""
        raise NotImplementedError

    def explore(self, program: Program, state: State, unroll: int) -> Iterable[Path]:
        """All paths, for `unroll` loop rounds. In `state` a variable is itself, or the literal at which it starts."""
        raise NotImplementedError

    def concrete_step(self, program: Program, state: State) -> tuple[Sequence[Any], Mapping[str, Any]]:
        """What is left to run after one step from a state of literals, and the variables that have changed."""
        raise NotImplementedError

    def run(self, program: Program, state: State) -> tuple[str, Mapping[str, Any]]:
        """The outcome of a run from a state of literals, and the variables that have changed."""
        raise NotImplementedError
