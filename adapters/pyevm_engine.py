# /// script
# requires-python = ">=3.10"
# dependencies = ["py-evm==0.12.1b1", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The interpreter of py-evm (MIT), under Shanghai's rules. For `evm`."""

from typing import Any

import syncrete
from eth.exceptions import Revert
from eth.vm.forks.shanghai.computation import ShanghaiComputation
from eth.vm.message import Message
from eth.vm.transaction_context import BaseTransactionContext
from syncrete import Program, State

ADDRESS = bytes(19) + b"\x42"
GAS = 10**12


class World:
    """All that the instructions of the spec ask of the state: one account's storage."""

    coinbase = ADDRESS

    def __init__(self, slots: dict[int, int]) -> None:
        self.slots = slots

    def get_storage(self, address: bytes, slot: int, from_journal: bool = True) -> int:
        return self.slots[slot]

    def set_storage(self, address: bytes, slot: int, value: int) -> None:
        self.slots[slot] = value

    def mark_address_warm(self, address: bytes) -> None:
        """Only gas depends on it."""

    def is_storage_warm(self, address: bytes, slot: int) -> bool:
        return True


def check_mnemonics(program: Program) -> None:
    """Each instruction of the program must have py-evm's name for its byte. That has none for INVALID."""
    offset = 0
    for name, *_ in program[2].args:
        opcode = ShanghaiComputation.opcodes.get(program.code[offset])
        theirs = "INVALID" if opcode is None else getattr(opcode, "__wrapped__", opcode).mnemonic
        if name != theirs:
            raise ValueError(f"byte {offset} is {theirs}, not {name}")
        offset += 1 + (int(name[4:]) if name.startswith("PUSH") else 0)


class PyEvm(syncrete.Engine):
    name = "py-evm 0.12.1b1"

    def run(self, program: Program, state: State) -> tuple[str, dict[str, Any]]:
        check_mnemonics(program)
        data = b"".join(word.to_bytes(32, "big") for word in state["calldata"].value)
        data = data[: len(data) - state["missing"].value]
        world = World(state["storage"].value)
        message = Message(gas=GAS, to=ADDRESS, sender=ADDRESS, value=0, data=data, code=program.code)
        ended = ShanghaiComputation.apply_computation(world, message, BaseTransactionContext(1, ADDRESS))
        if ended.is_error:
            return "revert" if isinstance(ended.error, Revert) else "invalid", {}
        return "done", {
            "stack": [item if isinstance(item, int) else int.from_bytes(item, "big") for item in ended._stack.values],
            "mem": {offset: byte for offset, byte in enumerate(ended._memory._bytes) if byte != 0},
            "msize": len(ended._memory),
            "storage": world.slots,
            "returned": int.from_bytes(ended.output[:32].ljust(32, b"\0"), "big"),
            "returned_size": len(ended.output),
        }


syncrete.serve(PyEvm())
