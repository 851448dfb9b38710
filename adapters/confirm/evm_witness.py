"""Witnesses in EVM code, with py-evm as the reference."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from typing import Callable, List, Optional

from witness import Witness

# The final stack, or None if no path ends normally.
Result = Optional[List[int]]
# Runs code whose calldata is one symbolic word, and gives the result where that word has this value.
Engine = Callable[[bytes, int], Result]

WORDS = 2**256
RUNS = {
    0x01: "ADD MUL SUB DIV SDIV MOD SMOD ADDMOD MULMOD EXP SIGNEXTEND",
    0x15: "ISZERO AND OR XOR NOT BYTE SHL SHR SAR",
    0x35: "CALLDATALOAD",
    0x50: "POP MLOAD MSTORE MSTORE8 SLOAD SSTORE JUMP JUMPI PC MSIZE GAS JUMPDEST",
    0xF3: "RETURN",
}
OPCODES = {name: first + place for first, names in RUNS.items() for place, name in enumerate(names.split())}


def assemble(text: str) -> bytes:
    """A number is pushed, with PUSH1 or else PUSH32, and `x` pushes the word of calldata."""
    code = b""
    for token in text.replace("x", "0 CALLDATALOAD").split():
        if token in OPCODES:
            code += bytes([OPCODES[token]])
            continue
        word = (2 ** int(token[2:]) if token.startswith("2^") else int(token)) % WORDS
        code += bytes([0x60, word]) if word < 256 else b"\x7f" + word.to_bytes(32, "big")
    return code


def reference(code: bytes, x: int) -> Result:
    script = Path(__file__).with_name("evm_reference.py")
    output = subprocess.check_output(["uv", "run", "--quiet", str(script), code.hex(), f"{x:064x}"])
    result: Result = json.loads(output)
    return result


def signed(result: Result) -> object:
    return "fails" if result is None else [word - WORDS if word > WORDS // 2 else word for word in result]


def witness(engine: Engine, bug: str | None, text: str, x: int = 0, expected: str = "") -> Witness:
    code = assemble(text)
    question = f"{text} at x = {x}" if "x" in text else text
    word = x % WORDS
    return Witness(bug, question, lambda: signed(engine(code, word)), lambda: signed(reference(code, word)), expected)
