# /// script
# requires-python = "==3.12.*"
# dependencies = ["angr==10.0.5", "unicorn==2.1.4"]
# ///
"""Angr's RV64, on VEX and on pcode, against unicorn. Memory starts as zeros."""

import contextlib
import logging

import angr
import archinfo
import unicorn as uc
from angr import claripy, options
from unicorn import riscv_const
from witness import Witness, confirm

START = 0x10000
PAGE = 0x1000
WORDS = 2**64
ENCODINGS = {
    "add x1, x2, x3": 0x003100B3,
    "div x1, x2, x3": 0x023140B3,
    "divuw x1, x2, x3": 0x023150BB,
    "mulh x1, x2, x3": 0x023110B3,
    "mulhsu x1, x2, x3": 0x023120B3,
    "jalr x0, 0(x2)": 0x00010067,
    "sh x2, 0(x0)": 0x00201023,
    "lh x1, 0(x0)": 0x00001083,
    "lh x1, 1(x0)": 0x00101083,
    "sh x2, -1(x0)": 0xFE201FA3,
    "lb x1, 0(x0)": 0x00000083,
}
logging.disable(logging.CRITICAL)


def on_unicorn(code: bytes, x2: int, x3: int) -> str:
    def fold_pages(
        _cpu: object, address: int, _access: int, entry: uc.unicorn_py3.unicorn.uc_tlb_entry, _: object
    ) -> bool:
        entry.paddr, entry.perms = (address - address % PAGE) % (2 * START), uc.UC_PROT_ALL
        return True

    cpu = uc.Uc(uc.UC_ARCH_RISCV, uc.UC_MODE_RISCV64)
    cpu.ctl_set_tlb_mode(uc.UC_TLB_VIRTUAL)
    cpu.hook_add(uc.UC_HOOK_TLB_FILL, fold_pages)
    cpu.mem_map(0, 2 * START)
    cpu.mem_write(START, code)
    cpu.reg_write(riscv_const.UC_RISCV_REG_X2, x2)
    cpu.reg_write(riscv_const.UC_RISCV_REG_X3, x3)
    with contextlib.suppress(uc.UcError):
        cpu.emu_start(START, START + len(code), count=len(code) // 4)
    return f"x1 = {cpu.reg_read(riscv_const.UC_RISCV_REG_X1):#x}, pc = {cpu.reg_read(riscv_const.UC_RISCV_REG_PC):#x}"


def on_angr(code: bytes, x2: int, x3: int, is_pcode: bool, is_symbolic: bool) -> str:
    arch = archinfo.ArchPcode("RISCV:LE:64:default") if is_pcode else archinfo.ArchRISCV64()
    engine = angr.engines.UberEnginePcode if is_pcode else None
    project = angr.load_shellcode(code, arch, START, START, engine=engine)
    state = project.factory.blank_state(addr=START, add_options={options.ZERO_FILL_UNCONSTRAINED_MEMORY})
    state.regs.zero = state.regs.ra = 0
    for name, value in [("sp", x2), ("gp", x3)]:
        word = claripy.BVS(name, 64) if is_symbolic else claripy.BVV(value, 64)
        state.registers.store(name, word)
        state.add_constraints(word == value)
    while state.addr in range(START, START + len(code)):
        successors = project.factory.successors(state, size=START + len(code) - state.addr).flat_successors
        if not successors:
            return "no path"
        [state] = successors
    return f"x1 = {state.solver.eval_one(state.regs.ra):#x}, pc = {state.addr:#x}"


def witness(bug: str | None, how: str, text: str, x2: int, x3: int = 0, expected: str = "") -> Witness:
    """`how` names the lifter, and says if the registers are symbols that are constrained to their values."""
    code = b"".join(ENCODINGS[line].to_bytes(4, "little") for line in text.split("; "))
    start = (code, x2 % WORDS, x3 % WORDS)
    question = f"{text} at x2 = {x2}, x3 = {x3} ({how})"
    modes = ("pcode" in how, "symbolic" in how)
    return Witness(bug, question, lambda: on_angr(*start, *modes), lambda: on_unicorn(*start), expected)


confirm(
    [
        witness(None, "VEX, symbolic", "div x1, x2, x3", 7, 2),
        witness(None, "VEX, symbolic", "sh x2, 0(x0); lh x1, 0(x0)", -1),
        witness(None, "VEX", "jalr x0, 0(x2)", 8),
        witness(None, "pcode, symbolic", "add x1, x2, x3", 7, 2),
        witness("angr-1", "VEX", "jalr x0, 0(x2)", 9, expected="x1 = 0x0, pc = 0x9"),
        witness("angr-2", "VEX, symbolic", "div x1, x2, x3", 7, expected="no path"),
        witness("angr-2", "VEX", "div x1, x2, x3", 7, expected="raises SimZeroDivisionException"),
        witness("angr-3", "VEX, symbolic", "sh x2, 0(x0); lh x1, 1(x0)", -1, expected="x1 = 0xffffffffffffffff"),
        witness("angr-4", "VEX", "mulhsu x1, x2, x3", 1, 1, expected="raises SimIRSBNoDecodeError"),
        witness("angr-5", "VEX, symbolic", "sh x2, -1(x0); lb x1, 0(x0)", 258, expected="raises OverflowError"),
        witness("angr-6", "pcode", "div x1, x2, x3", 7, 2, expected="raises AssertionError"),
        witness("angr-7", "pcode", "divuw x1, x2, x3", 7, expected="raises ZeroDivisionError"),
        witness("angr-8", "pcode", "mulh x1, x2, x3", 1, 1, expected="x1 = 0x1"),
    ]
)
