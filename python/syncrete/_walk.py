"""Exploring with an engine that can only be stepped."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Iterator, TypeVar

from ._engine import Path
from ._language import Unsupported

T = TypeVar("T")


def walk(
    first: T,
    advance: Callable[[T], Iterable[Path | tuple[T, bool]]],
    pc: Callable[[T], Any],
    unroll: int,
    most_steps: int = 500,
) -> Iterator[Path]:
    """The paths from one of an engine's own states, depth first.

    `advance` gives a `Path` for each way in which a state ends, and each successor with whether the step to it was a
    loop round. A state is cut, with the condition that `pc` gives it, if `advance` raises `Unsupported`, after more
    than `unroll` rounds, or once `most_steps` have been taken in all.
    """
    pending = [(first, 0)]
    steps = 0
    while pending:
        state, rounds = pending.pop()
        if rounds > unroll or steps == most_steps:
            yield Path("cut", pc=pc(state))
            continue
        steps += 1
        try:
            results = list(advance(state))
        except Unsupported:
            results = [Path("cut", pc=pc(state))]
        for result in results:
            if isinstance(result, Path):
                yield result
            else:
                successor, is_round = result
                pending.append((successor, rounds + is_round))
