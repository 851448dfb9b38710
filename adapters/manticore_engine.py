# /// script
# requires-python = "==3.8.*"
# dependencies = ["manticore==0.3.7", "protobuf<3.21", "setuptools<80", "z3-solver==4.12.6.0", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The symbolic EVM of Manticore (AGPL-3.0). For `evm`."""

from __future__ import annotations

import pickle
from typing import Any, Iterator, Sequence

import syncrete
from manticore.core import smtlib as smt
from manticore.core.state import Concretize
from manticore.exceptions import SmtlibError
from manticore.platforms.evm import EVM, EndTx, EVMWorld
from manticore.utils import config
from syncrete import Path, Program, State, evm

ADDRESS = 0x42
DEEPEST = 24
MOST_STORES = 128
MOST_TARGETS = 4
OUTCOMES = {"STOP": "done", "RETURN": "done", "REVERT": "revert", "THROW": "invalid"}
ZEROS = ["map", "Bv<256>", syncrete.literal(0, "Bv<8>")]
config.get_group("smt").timeout = 1


class Manticore(syncrete.Engine):
    name = "Manticore 0.3.7"
    concrete = True
    without = ["PUSH0"]
    untracked = ["msize"]
    symbols = {**evm.SYMBOLS, "DATA": ZEROS, "EMPTY_MEMORY_42": ZEROS}

    def to_term(self, value: Any) -> Sequence[Any]:
        expression = value.array if isinstance(value, smt.ArrayProxy) else value
        return ["smt", smt.translate_to_smtlib(expression, use_bindings=True)]

    def explore(self, program: Program, state: State, unroll: int) -> Iterator[Path]:
        calldata = evm.Calldata(program, state)
        first = machine_for(program.code, calldata)
        return calldata.bound(syncrete.walk(first, advance, lambda machine: list(machine.constraints), unroll))


class World(EVMWorld):
    def _transaction_fee(self, *_: object) -> int:
        return 0

    def get_storage_data(self, storage_address: int, offset: Any) -> Any:
        """Manticore's own takes a slot that has not been written for zero."""
        return self.get_storage(storage_address)[offset]


def machine_for(code: bytes, calldata: evm.Calldata) -> EVM:
    constraints = smt.ConstraintSet()
    world = World(constraints)
    world.create_account(ADDRESS, code=code, storage=constraints.new_array(256, "storage", value_bits=256))
    data = constraints.new_array(256, "DATA", index_max=32 * len(calldata.words))
    for place, word in enumerate(calldata.words):
        data.write_BE(32 * place, constraints.new_bitvec(256, word) if isinstance(word, str) else word, 32)
    world._open_transaction("CALL", ADDRESS, 0, data, ADDRESS, 0, gas=10**12)
    return world.current_vm


def advance(machine: EVM) -> Iterator[Path | tuple[EVM, bool]]:
    place = machine.pc
    is_deep = any(smt.issymbolic(top) and smt.get_depth(top) > DEEPEST for top in machine.stack[-1:])
    if is_deep or smt.get_depth(machine.memory.array) > MOST_STORES:
        raise syncrete.Unsupported("a deep expression, on which Manticore's simplifier takes exponential time")
    try:
        machine.execute()
        if isinstance(machine.pc, int):
            yield machine, machine.pc <= place
            return
        # As Manticore's executor does, this copies the machine for each value of the program counter.
        for target in smt.SelectedSolver.instance().get_all_values(machine.constraints, machine.pc, MOST_TARGETS):
            fork = pickle.loads(pickle.dumps(machine.world)).current_vm
            fork.constraints.add(fork.pc == target)
            fork.pc = target
            yield fork, target <= place
    except EndTx as end:
        size = 0 if end.data is None else len(end.data)
        state = evm.ended(machine.stack, {}, [end.data[offset] for offset in range(min(size, 32))], size)
        state.update(mem=machine.memory, storage=machine.world.get_storage(ADDRESS))
        yield Path(OUTCOMES[end.result], state, list(machine.constraints))
    except (Concretize, SmtlibError) as why:
        raise syncrete.Unsupported("an operand that Manticore would sample, or that its solver gives up on") from why


syncrete.serve(Manticore())
