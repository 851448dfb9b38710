# /// script
# requires-python = "==3.10.*"
# dependencies = ["mythril==0.24.8", "setuptools<80", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""LASER, the symbolic EVM of Mythril (MIT). For `evm`."""

import functools
import os
import tempfile
from collections.abc import Iterator, Sequence
from typing import Any

import syncrete
import z3
from mythril.disassembler.disassembly import Disassembly
from mythril.laser.ethereum.state.calldata import SymbolicCalldata
from mythril.laser.ethereum.state.global_state import GlobalState
from mythril.laser.ethereum.state.world_state import WorldState
from mythril.laser.ethereum.svm import LaserEVM
from mythril.laser.ethereum.transaction import MessageCallTransaction
from mythril.laser.smt import Expression, symbol_factory
from syncrete import Path, Program, State, evm
from syncrete.z3 import from_z3, to_z3

DATA = SymbolicCalldata("tx")
# To read a word, Mythril starts 33 solvers.
DATA.get_word_at = functools.cache(DATA.get_word_at)


class Mythril(syncrete.Engine):
    name = "Mythril 0.24.8"
    untracked = ["msize"]
    symbols = {"tx_calldata": evm.SYMBOLS["calldata_bytes"], "tx_calldatasize": evm.SYMBOLS["calldata_size"]}
    functions = {"Power": (["a", "b"], ["bvpow", ["var", "a"], ["var", "b"]])}

    def to_term(self, value: Any) -> Sequence[Any]:
        return from_z3(value.raw if isinstance(value, Expression) else value)

    def first_state(self, program: Program) -> GlobalState:
        world = WorldState()
        account = world.create_account(address=0x42, code=Disassembly(program.code.hex()))
        account.storage._standard_storage.raw = to_z3(["var", "storage"], self.language)
        zero = symbol_factory.BitVecVal(0, 256)
        call = MessageCallTransaction(world, account, account.address, DATA, gas_limit=8_000_000, call_value=zero)
        first = call.initial_global_state()
        first.transaction_stack.append((call, None))
        return first

    def explore(self, program: Program, state: State, unroll: int) -> Iterator[Path]:
        paths = list(syncrete.walk(self.first_state(program), advance, condition_of, unroll))
        # Mythril keeps no path that ends in an exception.
        failing = Path("invalid", pc=z3.Not(z3.Or(False, *(path.pc for path in paths))))
        return evm.Calldata(program, state, has_symbolic_size=True).bound([*paths, failing])


def advance(state: GlobalState) -> list[Path | tuple[GlobalState, bool]]:
    code, place, stack = state.environment.code.instruction_list, state.mstate.pc, state.mstate.stack
    if place < len(code) and code[place]["opcode"] in ("JUMP", "JUMPI") and stack and stack[-1].symbolic:
        raise syncrete.Unsupported("a jump to a symbolic address, which Mythril does not follow")
    ended = []

    def note_revert(end: GlobalState, _transaction: object, _caller: object, reverts: bool) -> None:
        if reverts:
            ended.append(Path("revert", pc=condition_of(end)))

    laser = LaserEVM(requires_statespace=False)
    laser.register_laser_hooks("transaction_end", note_revert)
    laser.register_laser_hooks("add_world_state", lambda end: ended.append(path_of(end)))
    successors, _ = laser.execute_state(state)
    return [*ended, *((successor, successor.mstate.pc <= place) for successor in successors)]


def condition_of(state: GlobalState) -> z3.BoolRef:
    return z3.And(True, *(part.raw for part in state.world_state.constraints))


def path_of(end: GlobalState) -> Path:
    returned = end.current_transaction.return_data
    output, size = (returned.return_data, returned.size) if returned else ([], 0)
    state = evm.ended(end.mstate.stack, end.mstate.memory._memory, output, size)
    state["storage"] = end.environment.active_account.storage._standard_storage.raw
    return Path("done", state, condition_of(end))


with tempfile.TemporaryDirectory() as os.environ["MYTHRIL_DIR"]:
    syncrete.serve(Mythril())
