"""Runs the bytes of `evm` programs in py-evm, under Shanghai's rules."""

import eth
from eth.exceptions import Revert
from eth.vm.forks.shanghai.computation import ShanghaiComputation
from eth.vm.message import Message
from eth.vm.transaction_context import BaseTransactionContext
from peer import Json, number, read_map, serve, word, write_map

ADDRESS = bytes(19) + b"\x42"
GAS = 10**12


class World:
    """All that the instructions of the spec ask of the state: one account's storage."""

    coinbase = ADDRESS

    def __init__(self, storage: Json) -> None:
        self.default, self.slots = read_map(storage)

    def get_storage(self, address: bytes, slot: int, from_journal: bool = True) -> int:
        return self.slots.get(slot, self.default)

    def set_storage(self, address: bytes, slot: int, value: int) -> None:
        self.slots[slot] = value

    def mark_address_warm(self, address: bytes) -> None:
        """Only gas depends on it."""

    def is_storage_warm(self, address: bytes, slot: int) -> bool:
        return True


def check_mnemonics(request: Json, code: bytes) -> None:
    """Each instruction of the program must have py-evm's name for its byte. That has none for INVALID."""
    offset = 0
    _, _, (_, *instructions) = request["program"]
    for name, *_ in instructions:
        opcode = ShanghaiComputation.opcodes.get(code[offset])
        theirs = "INVALID" if opcode is None else getattr(opcode, "__wrapped__", opcode).mnemonic
        if name != theirs:
            raise ValueError(f"byte {offset} is {theirs}, not {name}")
        offset += 1 + (int(name[4:]) if name.startswith("PUSH") else 0)


def run(request: Json) -> Json:
    state = request["state"]
    code = bytes.fromhex(request["bytes"])
    check_mnemonics(request, code)
    data = b"".join(number(item).to_bytes(32, "big") for item in state["calldata"][1:])
    data = data[: len(data) - number(state["missing"])]
    world = World(state["storage"])
    message = Message(gas=GAS, to=ADDRESS, sender=ADDRESS, value=0, data=data, code=code)
    computation = ShanghaiComputation.apply_computation(world, message, BaseTransactionContext(1, ADDRESS))
    if computation.is_error:
        return {"outcome": "revert" if isinstance(computation.error, Revert) else "invalid", "state": {}}
    stack = [item if isinstance(item, int) else int.from_bytes(item, "big") for item in computation._stack.values]
    memory = computation._memory._bytes
    ended = {
        "stack": ["array", *(word(item, 256) for item in stack)],
        "mem": write_map(256, 8, 0, dict(enumerate(memory))),
        "msize": word(len(memory), 256),
        "storage": write_map(256, 256, world.default, world.slots),
        "returned": word(int.from_bytes(computation.output[:32].ljust(32, b"\0"), "big"), 256),
        "returned_size": word(len(computation.output), 256),
    }
    return {"outcome": "done", "state": ended}


serve(f"py-evm {eth.__version__}", run)
