# /// script
# requires-python = "==3.12.*"
# dependencies = ["angr==10.0.5", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""Angr (BSD-2-Clause) on VEX, for `rv64im`. With the argument `pcode` it runs on that, for `rv32im` too."""

import logging
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import angr
import archinfo
import syncrete
from angr import claripy, options
from syncrete import Path, Program, State

IS_PCODE = sys.argv[1:] == ["pcode"]
REGISTERS = [archinfo.ArchRISCV64().get_register_by_name(f"x{number}").name for number in range(32)]
OPTIONS = {options.LAZY_SOLVES, options.NO_SYMBOLIC_JUMP_RESOLUTION}
logging.disable(logging.CRITICAL)


class Angr(syncrete.Engine):
    name = f"angr 10.0.5, {'pcode' if IS_PCODE else 'VEX'}"
    concrete = True
    without = ["ebreak"] if IS_PCODE else []

    def start(self) -> None:
        self.sort = self.language.vars["x1"]
        self.width = 64 if self.sort == "Bv<64>" else 32
        self.arch = archinfo.ArchPcode(f"RISCV:LE:{self.width}:default") if IS_PCODE else archinfo.ArchRISCV64()
        if self.arch.bits != self.width:
            raise syncrete.Unsupported("VEX has only the RISC-V of 64 bits")

    def to_term(self, value: Any) -> Sequence[Any]:
        # Angr calls the unknown bytes at an address `mem_ADDRESS_NUMBER_BITS`.
        for name in (name for name in value.variables if name.startswith("mem_")):
            _, address, _, bits = name.split("_")
            load = ["load_le", ["var", "mem"], syncrete.literal(int(address, 16), self.sort), int(bits) // 8]
            self.symbols = {**self.symbols, name: load}
        return ["smt", value.smtlib()]

    def first_state(self, program: Program, start: State) -> angr.SimState:
        engine = angr.engines.UberEnginePcode if IS_PCODE else None
        project = angr.load_shellcode(program.code, self.arch, program.address, program.address, engine=engine)
        state = project.factory.blank_state(addr=program.address, add_options=OPTIONS)
        for number, register in enumerate(REGISTERS):
            term = start[f"x{number}"]
            symbol = claripy.BVS(f"x{number}", self.width, explicit_name=True)
            state.registers.store(register, claripy.BVV(term.value, self.width) if term.is_literal else symbol)
        state.memory._clemory_backer = None  # or the rest of the code's page would hold zeros
        state.globals["written"] = frozenset()
        state.inspect.b("mem_write", angr.BP_AFTER, action=note_write)
        state.inspect.b("address_concretization", action=give_up)
        return state

    def explore(self, program: Program, state: State, unroll: int) -> Iterator[Path]:
        self.symbols = {}
        first = self.first_state(program, state)
        return syncrete.walk(first, lambda now: advance(now, program), lambda now: now.solver.constraints, unroll, 100)


def advance(now: angr.SimState, program: Program) -> Iterator[Path | tuple[angr.SimState, bool]]:
    code = range(program.address, program.address + len(program.code), 4)
    address = now.addr if now.ip.concrete else None
    if now.history.jumpkind == "Ijk_SigTRAP":
        yield path_of(now, "trap")
    elif address == code.stop:
        yield path_of(now, "done")
    elif address not in code:
        is_inside = claripy.Or(*(now.ip == inside for inside in [*code, code.stop]))
        yield path_of(now, "left", claripy.Not(is_inside))
        yield Path("cut", pc=[*now.solver.constraints, is_inside])
    else:
        step = now.project.factory.successors(now, insn_bytes=program.code[now.addr - code.start :])
        for after in [*step.flat_successors, *step.unconstrained_successors]:
            yield after, after.ip.concrete and after.addr <= after.history.jump_source


def give_up(_: angr.SimState) -> None:
    raise syncrete.Unsupported("a symbolic address, which angr would pin to one value")


def note_write(state: angr.SimState) -> None:
    start = state.solver.eval(state.inspect.attrs.mem_write_address)
    size = state.inspect.attrs.mem_write_expr.size() // 8
    state.globals["written"] |= {at % 2**state.arch.bits for at in range(start, start + size)}


def path_of(last: angr.SimState, outcome: str, *conditions: object) -> Path:
    state = {f"x{number}": last.registers.load(name) for number, name in enumerate(REGISTERS)}
    state["mem"] = {at: last.memory.load(at, 1) for at in last.globals["written"]}
    state["pc"] = last.ip if outcome == "left" else 0
    return Path(outcome, state, [*last.solver.constraints, *conditions])


syncrete.serve(Angr())
