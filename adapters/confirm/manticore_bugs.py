# /// script
# requires-python = "==3.8.*"
# dependencies = ["manticore==0.3.7", "protobuf<3.21", "setuptools<80", "z3-solver==4.12.6.0"]
# ///
"""Manticore against py-evm."""

from evm_witness import Result, witness
from manticore.core import smtlib as smt
from manticore.platforms.evm import EndTx, EVMWorld
from manticore.utils import config
from witness import confirm

ADDRESS = 0x42
config.get_group("evm").oog = "ignore"


def manticore(code: bytes, x: int) -> Result:
    constraints = smt.ConstraintSet()
    world = EVMWorld(constraints)
    world.create_account(ADDRESS, code=code)
    word = constraints.new_bitvec(256, "x")
    data = constraints.new_array(256, "data", index_max=32)
    data.write_BE(0, word, 32)
    world._open_transaction("CALL", ADDRESS, 0, data, ADDRESS, 0, gas=10**7)
    machine = world.current_vm
    try:
        while True:
            machine.execute()
    except EndTx as end:
        if end.result != "STOP":
            return None
    constraints.add(word == x)
    return [smt.SelectedSolver.instance().get_value(constraints, item) for item in machine.stack]


confirm(
    [
        witness(manticore, None, "7 x MOD", 9),
        witness(manticore, None, "-1 x BYTE", 3),
        witness(manticore, "manticore-1", "-1 x MOD", 1, expected="[0]"),
        witness(manticore, "manticore-1", "3 x SMOD", 2**255, expected="[-1]"),
        witness(manticore, "manticore-1", "-1 -1 x MULMOD", -1, expected="[-2]"),
        witness(manticore, "manticore-2", "128 x SIGNEXTEND", 2**255, expected="[-128]"),
        witness(manticore, "manticore-3", "-1 x BYTE", 2**255, expected="[255]"),
        witness(manticore, "manticore-4", "x 0 SDIV", 1, expected="raises TypeError"),
        witness(manticore, "manticore-5", "1 -1 SHL", expected="raises OverflowError"),
        witness(manticore, "manticore-6", "0 -1 SAR", expected="hangs"),
        witness(manticore, "manticore-7", "x 32 BYTE", expected="raises AssertionError"),
        witness(manticore, "manticore-8", "x MLOAD MSIZE", expected="raises AssertionError"),
    ]
)
