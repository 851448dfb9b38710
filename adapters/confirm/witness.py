"""Shows that an engine and a reference disagree. Nothing in this folder uses syncrete."""

from __future__ import annotations

import multiprocessing
import sys
from dataclasses import dataclass
from typing import Callable, Iterable

PATIENCE = 10


@dataclass(frozen=True)
class Witness:
    """One question, put to an engine and to a reference."""

    bug: str | None
    """Its name in docs/findings.md. Without one it is a control, on which the two must agree."""
    question: str
    engine: Callable[[], object]
    reference: Callable[[], object]
    expected: str = ""
    """How the engine's wrong answer starts, so that a mistake in a script is not taken for the bug."""


def attempt(ask: Callable[[], object]) -> str:
    """The answer, asked for in a process of its own, which may raise, die or hang."""
    receiver, sender = multiprocessing.Pipe()

    def answer() -> None:
        try:
            sender.send(str(ask()))
        except BaseException as error:
            sender.send(f"raises {type(error).__name__}")

    child = multiprocessing.get_context("fork").Process(target=answer)
    child.start()
    result = receiver.recv() if receiver.poll(PATIENCE) else "hangs" if child.is_alive() else "dies"
    child.kill()
    child.join()
    return str(result)


def confirm(witnesses: Iterable[Witness]) -> None:
    """Prints each pair of answers, and exits with 1 unless all are as docs/findings.md says."""
    surprises = 0
    for witness in witnesses:
        right, given = str(witness.reference()), attempt(witness.engine)
        is_wrong_as_said = given != right and given.startswith(witness.expected)
        is_as_said = is_wrong_as_said if witness.bug else given == right
        surprises += not is_as_said
        verdict = "SURPRISE" if not is_as_said else "confirmed" if witness.bug else "agrees"
        print(f"{verdict:9}  {witness.bug or 'control':12}  {witness.question}: {right}; the engine: {given}")
    sys.exit(1 if surprises else 0)
