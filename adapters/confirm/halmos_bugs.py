# /// script
# requires-python = ">=3.11"
# dependencies = ["halmos==0.3.3"]
# ///
"""Halmos against py-evm."""

import z3
from evm_witness import Result, witness
from halmos import sevm
from halmos.__main__ import mk_block, mk_solver
from halmos.bitvec import HalmosBitVec
from halmos.bytevec import ByteVec
from halmos.calldata import FunctionInfo
from halmos.config import default_config
from witness import confirm

ADDRESS = z3.BitVecVal(0x42, 160)
X = z3.BitVec("x", 256)


def halmos(code: bytes, x: int) -> Result:
    options = default_config()
    machine = sevm.SEVM(options, FunctionInfo("Test", "test", "test()", "00000000"))
    contract = sevm.Contract(code)
    start = machine.mk_exec(
        code={ADDRESS: contract},
        storage={ADDRESS: machine.mk_storagedata()},
        transient_storage={},
        balance=sevm.EMPTY_BALANCE,
        block=mk_block(),
        context=sevm.CallContext(sevm.Message(ADDRESS, ADDRESS, ADDRESS, HalmosBitVec(0), ByteVec(X), sevm.OP_CALL)),
        pgm=contract,
        path=sevm.Path(mk_solver(options)),
    )
    for end in machine.run(start):
        solver = z3.Solver()
        if not end.context.output.error and solver.check(X == x, *end.path.conditions) == z3.sat:
            return [solver.model().eval(HalmosBitVec(word, size=256).as_z3()).as_long() for word in end.st.stack]
    return None


confirm(
    [
        witness(halmos, None, "x NOT 1 ADD", 5),
        witness(halmos, None, "x 8 JUMPI 7 JUMPDEST"),
        witness(halmos, "halmos-1", "x ISZERO NOT", expected="[0]"),
        witness(halmos, "halmos-2", "x 0 JUMPI", expected="fails"),
        witness(halmos, "halmos-3", "0 MLOAD MSIZE", expected="[0, 0]"),
        witness(halmos, "halmos-4", "0 -1 RETURN", expected="fails"),
        witness(halmos, "halmos-5", "0 0 0 ADDMOD", expected="raises ZeroDivisionError"),
        witness(halmos, "halmos-5", "0 0 0 MULMOD", expected="raises ZeroDivisionError"),
        witness(halmos, "halmos-6", "2^64 3 EXP", expected="hangs"),
    ]
)
