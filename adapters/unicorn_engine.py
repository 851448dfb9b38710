# /// script
# requires-python = ">=3.10"
# dependencies = ["unicorn==2.1.4", "syncrete"]
# tool.uv.sources.syncrete = { path = "../python", editable = true }
# ///
"""The emulator unicorn (GPL-2.0), for `rv32im` and `rv64im`."""

import contextlib
from typing import Any

import syncrete
import unicorn as uc
from syncrete import Program, State
from unicorn.riscv_const import UC_RISCV_REG_PC, UC_RISCV_REG_X0

PAGE = 0x1000
MOST_PAGES = 4096
# A run is asked for only if it ends, so this is reached only where the two disagree.
MOST_INSTRUCTIONS = 100_000


class Unicorn(syncrete.Engine):
    """One emulator serves every run, since it is slow to make. A page gets its frame when a run first touches it."""

    name = "unicorn 2.1.4"

    def start(self) -> None:
        self.width = 64 if self.language.vars["x1"] == "Bv<64>" else 32
        self.cpu = uc.Uc(uc.UC_ARCH_RISCV, uc.UC_MODE_RISCV64 if self.width == 64 else uc.UC_MODE_RISCV32)
        self.cpu.ctl_set_tlb_mode(uc.UC_TLB_VIRTUAL)
        self.cpu.mem_map(0, MOST_PAGES * PAGE)
        self.cpu.hook_add(uc.UC_HOOK_CODE, self.on_instruction)
        # An illegal instruction is seen only as the start of a block.
        self.cpu.hook_add(uc.UC_HOOK_BLOCK, self.on_instruction)
        self.cpu.hook_add(uc.UC_HOOK_TLB_FILL, self.on_page)

    def frame(self, page: int) -> int:
        if page not in self.pages:
            content = bytearray([self.memory.default]) * PAGE
            for address, byte in [*self.memory.items(), *enumerate(self.program.code, self.program.address)]:
                if page <= address < page + PAGE:
                    content[address - page] = byte
            self.pages[page] = (len(self.pages) * PAGE, bytes(content))
            self.cpu.mem_write(*self.pages[page])
        return self.pages[page][0]

    def on_page(self, _cpu: object, address: int, access: int, entry: Any, _data: object) -> bool:
        page = (address - address % PAGE) % 2**self.width
        holds_code = self.code.start <= page <= self.code.stop
        if access == uc.UC_MEM_FETCH and not holds_code:
            return False
        entry.paddr = self.frame(page)
        entry.perms = uc.UC_PROT_ALL if holds_code else uc.UC_PROT_READ | uc.UC_PROT_WRITE
        return True

    def on_instruction(self, _cpu: object, address: int, _size: int, _data: object) -> None:
        self.last = address
        if address not in self.code:
            self.cpu.emu_stop()

    def run(self, program: Program, state: State) -> tuple[str, dict[str, Any]]:
        self.program = program
        self.code = range(program.address, program.address + len(program.code), 4)
        self.memory: syncrete.Map = state["mem"].value
        self.pages: dict[int, tuple[int, bytes]] = {}  # each page's frame, and what that held at first
        self.cpu.ctl(uc.UC_CTL_TLB_FLUSH, uc.UC_CTL_IO_WRITE)
        self.frame(program.address)
        self.cpu.ctl_remove_cache(program.address, program.address + PAGE)
        for number in range(1, 32):
            self.cpu.reg_write(UC_RISCV_REG_X0 + number, state[f"x{number}"].value)
        with contextlib.suppress(uc.UcError):
            self.cpu.emu_start(self.code.start, self.code.stop, count=MOST_INSTRUCTIONS)
        ended = {f"x{number}": self.cpu.reg_read(UC_RISCV_REG_X0 + number) for number in range(32)}
        ended["mem"] = self.written()
        if self.last in self.code and program[2].args[self.code.index(self.last)].op == "ebreak":
            return "trap", ended
        address = self.cpu.reg_read(UC_RISCV_REG_PC) if self.last in self.code else self.last
        return ("done", ended) if address == self.code.stop else ("left", {**ended, "pc": address})

    def written(self) -> dict[int, int]:
        changes = {}
        for page, (frame, before) in self.pages.items():
            after = self.cpu.mem_read(frame, PAGE)
            if after != before:
                changes.update({page + at: after[at] for at in range(PAGE) if after[at] != before[at]})
        return changes


syncrete.serve(Unicorn())
