# /// script
# requires-python = "==3.10.*"
# dependencies = ["mythril==0.24.8", "setuptools<80"]
# ///
"""Mythril against py-evm."""

import os
import tempfile

import z3
from evm_witness import WORDS, Result, witness
from mythril.disassembler.disassembly import Disassembly
from mythril.laser.ethereum.state.calldata import SymbolicCalldata
from mythril.laser.ethereum.state.global_state import GlobalState
from mythril.laser.ethereum.state.world_state import WorldState
from mythril.laser.ethereum.svm import LaserEVM
from mythril.laser.ethereum.transaction import MessageCallTransaction
from mythril.laser.smt import symbol_factory
from witness import confirm

POWER = z3.Function("Power", *[z3.BitVecSort(256)] * 3)


def mythril(code: bytes, x: int) -> Result:
    world, data = WorldState(), SymbolicCalldata("tx")
    account = world.create_account(address=0x42, code=Disassembly(code.hex()))
    zero = symbol_factory.BitVecVal(0, 256)
    call = MessageCallTransaction(world, account, account.address, data, gas_limit=8_000_000, call_value=zero)
    pending = [call.initial_global_state()]
    pending[0].transaction_stack.append((call, None))
    ends: list[GlobalState] = []
    laser = LaserEVM(requires_statespace=False)
    laser.register_laser_hooks("add_world_state", ends.append)
    while pending:
        pending += laser.execute_state(pending.pop())[0]
    # Mythril leaves `Power` uninterpreted, so it is told the one power that is asked for.
    facts = [data.size.raw == 32, data.get_word_at(0).raw == x, POWER(2, x) == pow(2, x, WORDS)]
    for end in ends:
        solver = z3.Solver()
        if solver.check(*facts, *(part.raw for part in end.world_state.constraints)) == z3.sat:
            return [solver.model().eval(word.raw, model_completion=True).as_long() for word in end.mstate.stack]
    return None


with tempfile.TemporaryDirectory() as os.environ["MYTHRIL_DIR"]:
    confirm(
        [
            witness(mythril, None, "x 7 DIV", 2),
            witness(mythril, None, "x 2 EXP", 254),
            witness(mythril, None, "0 MLOAD POP 1 x MSTORE x MLOAD"),
            witness(mythril, "mythril-1", "x 1 DIV", expected="[-1]"),
            witness(mythril, "mythril-1", "x 1 SDIV", expected="[-1]"),
            witness(mythril, "mythril-1", "x 1 MOD", expected="[1]"),
            witness(mythril, "mythril-1", "x 1 SMOD", expected="[1]"),
            witness(mythril, "mythril-2", "0 1 0 ADDMOD", expected="[1]"),
            witness(mythril, "mythril-2", "0 1 1 MULMOD", expected="[1]"),
            witness(mythril, "mythril-3", "-1 2 -2 ADDMOD", expected="[0]"),
            witness(mythril, "mythril-3", "-1 2 -2 MULMOD", expected="[-4]"),
            witness(mythril, "mythril-4", "x 2 EXP", 255, expected="fails"),
            witness(mythril, "mythril-5", "128 2^255 SIGNEXTEND", expected="[-128]"),
            witness(mythril, "mythril-6", "-1 CALLDATALOAD", 256, expected="[1]"),
            witness(mythril, "mythril-7", "1 x MSTORE x MLOAD", expected="[0]"),
            witness(mythril, "mythril-8", "x MLOAD MSIZE", expected="[0, 0]"),
            witness(mythril, "mythril-9", "4 JUMP 0 JUMPDEST", expected="[]"),
            witness(mythril, "mythril-10", "0 -1 RETURN", expected="fails"),
            witness(mythril, "mythril-11", "1 0 MSTORE x MLOAD", expected="[0]"),
        ]
    )
