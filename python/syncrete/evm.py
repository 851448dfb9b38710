"""Between the state of the bundled `evm` and what an EVM engine has: calldata in bytes, memory in words, an output."""

from __future__ import annotations

import dataclasses
from typing import Any, Iterable, Iterator, Mapping, Sequence

from ._engine import REST, Path
from ._terms import Program, State, literal
from ._writer import is_sequence_of_values

__all__ = ["SYMBOLS", "Calldata", "ended"]

WORD = "Bv<256>"
BYTE = "Bv<8>"
WORD_BYTES = 32
# The words of symbolic calldata. A state with more is cut.
WORDS = 4

NAMES = [f"calldata_{place}" for place in range(WORDS)]
LENGTH = ["len", ["var", "calldata"]]


def _symbols() -> dict[str, Any]:
    symbols: dict[str, Any] = {"calldata_size": ["to_bv", ["*", literal(WORD_BYTES, "Int"), LENGTH], 256]}
    as_bytes: list[Any] = ["map", WORD, literal(0, BYTE)]
    for place, name in enumerate(NAMES):
        symbols[name] = ["data_word", ["var", "calldata"], literal(0, "Bv<5>"), literal(place, "Int")]
        as_bytes = ["store_be", as_bytes, literal(WORD_BYTES * place, WORD), symbols[name]]
    return {**symbols, "calldata_bytes": as_bytes}


SYMBOLS: Mapping[str, Any] = _symbols()
"""For `Engine.symbols`: the words `calldata_0` to `calldata_3`, `calldata_size`, and the array `calldata_bytes`."""


class Calldata:
    """The calldata at the start of an exploration, for an engine that needs to know its size."""

    words: list[int | str]
    """Each is a number, or the name of one of `SYMBOLS`."""
    _condition: Any

    def __init__(self, program: Program, state: State, has_symbolic_size: bool = False) -> None:
        if state["calldata"].is_literal:
            self.words = state["calldata"].value
            self._condition = True
            return
        self.words = list(NAMES)
        # Shorter calldata reads as if it ended in zeros, so only its size tells it from these words.
        needs_size = not has_symbolic_size and ["CALLDATASIZE"] in program[2]
        self._condition = ["=" if needs_size else "<=", LENGTH, literal(WORDS, "Int")]

    def bound(self, paths: Iterable[Path]) -> Iterator[Path]:
        """The paths where those words stand for the calldata, and a cut for all other states."""
        for path in paths:
            conjuncts = path.pc if is_sequence_of_values(path.pc) else [path.pc]
            yield path if path is REST else dataclasses.replace(path, pc=[self._condition, *conjuncts])
        if self._condition is not True:
            yield Path("cut", pc=["!", self._condition])


def ended(stack: Sequence[Any], memory: Mapping[Any, Any], output: Any, size: Any) -> dict[str, Any]:
    """The state of a run that is `done`, but for its `storage` and `msize`.

    `memory` has, for each offset in turn, the byte or the word that is there. A Python number is a byte. `output` is
    what was returned, as a list of its first bytes or as its first word, and `size` is the number of all its bytes.
    """
    mem: Any = ["map", WORD, literal(0, BYTE)]
    for offset, content in memory.items():
        mem = ["store_be", mem, _of_sort(offset, WORD), _of_sort(content, BYTE)]
    returned = _first_word(output) if is_sequence_of_values(output) else output
    return {"stack": list(stack), "mem": mem, "returned": returned, "returned_size": size}


def _first_word(output: Sequence[Any]) -> Any:
    if not output:
        return 0
    first, *others = [_of_sort(byte, BYTE) for byte in [*output, *bytes(WORD_BYTES)][:WORD_BYTES]]
    for byte in others:
        first = ["concat", first, byte]
    return first


def _of_sort(value: Any, sort: str) -> Any:
    return literal(value, sort) if isinstance(value, int) else value
