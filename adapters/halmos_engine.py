# /// script
# requires-python = ">=3.11"
# dependencies = ["halmos==0.3.3", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The symbolic EVM of halmos (AGPL-3.0), with its generic storage layout. For `evm`."""

from collections.abc import Iterator

import syncrete
import z3
from halmos import sevm
from halmos.__main__ import mk_block, mk_solver
from halmos.bitvec import HalmosBitVec
from halmos.bytevec import ByteVec
from halmos.calldata import FunctionInfo
from halmos.config import ConfigSource, default_config
from halmos.exceptions import Revert
from syncrete import Path, Program, State, evm
from syncrete.z3 import to_z3

ADDRESS = z3.BitVecVal(0x42, 160)
MOST_STEPS = 500
# The profile is the one place where halmos counts its steps.
OPTIONS = {"storage_layout": "generic", "depth": MOST_STEPS, "profile_instructions": True, "no_status": True}


def meanings() -> Iterator[tuple[str, list[object]]]:
    """Halmos leaves these operations uninterpreted, and defines them only for its last solver."""
    yield "f_evm_exp_256", ["bvpow", ["var", "a"], ["var", "b"]]
    for width in (256, 264, 512):
        yield f"f_evm_bvmul_{width}", ["smt", "(bvmul a b)"]
        for name in ("bvudiv", "bvurem", "bvsdiv", "bvsrem"):
            yield f"f_evm_{name}_{width}", ["smt", f"(ite (= b (_ bv0 {width})) b ({name} a b))"]


class Halmos(syncrete.Engine):
    name = "halmos 0.3.3"
    concrete = True
    untracked = ["msize"]
    symbols = evm.SYMBOLS
    functions = {name: (["a", "b"], body) for name, body in meanings()}

    def explore(self, program: Program, state: State, unroll: int) -> Iterator[Path]:
        options = default_config().with_overrides(ConfigSource.command_line, loop=unroll + 1, **OPTIONS)
        machine = sevm.SEVM(options, FunctionInfo("Test", "test", "test()", "00000000"))
        calldata = evm.Calldata(program, state)
        data = ByteVec([HalmosBitVec(word, size=256).as_z3() for word in calldata.words])
        storage = machine.mk_storagedata()
        storage.symbolic = True
        storage[256] = to_z3(state["storage"], self.language)
        contract = sevm.Contract(program.code)
        message = sevm.Message(ADDRESS, ADDRESS, ADDRESS, HalmosBitVec(0), data, sevm.OP_CALL)
        start = machine.mk_exec(
            code={ADDRESS: contract},
            storage={ADDRESS: storage},
            transient_storage={},
            balance=sevm.EMPTY_BALANCE,
            block=mk_block(),
            context=sevm.CallContext(message),
            pgm=contract,
            path=sevm.Path(mk_solver(options)),
        )
        sevm.Profiler().counters.clear()
        yield from calldata.bound(map(path_of, machine.run(start)))
        if machine.logs.bounded_loops or sevm.Profiler().counters.total() > MOST_STEPS:
            yield syncrete.REST


def path_of(end: sevm.Exec) -> Path:
    def read(value: object) -> object:
        """Halmos names the storage after each write. This puts the writes in place of those names."""
        expression = value if z3.is_expr(value) else HalmosBitVec(value, size=256).as_z3()
        for name, write in reversed(end.storages.items()):
            expression = z3.substitute(expression, (name, write))
        return expression

    pc = z3.simplify(read(z3.And(True, *end.path.conditions)))
    output = end.context.output
    if end.context.is_stuck():
        return Path("cut", pc=pc)
    if output.error:
        return Path("revert" if isinstance(output.error, Revert) else "invalid", pc=pc)
    words = {offset: end.st.memory.get_word(offset) for offset in range(0, len(end.st.memory), 32)}
    memory = {offset: read(word) for offset, word in words.items() if z3.is_expr(word) or word != 0}
    state = evm.ended([read(word) for word in end.st.stack], memory, read(output.data.get_word(0)), len(output.data))
    return Path("done", {**state, "storage": read(end.storage[ADDRESS][256])}, pc)


syncrete.serve(Halmos())
