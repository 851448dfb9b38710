"""Runs the bytes of `rv32im` and `rv64im` programs in unicorn."""

import contextlib
from typing import Any

import unicorn
from peer import Json, number, read_map, serve, word, write_map
from unicorn import riscv_const

PAGE = 0x1000
MOST_PAGES = 4096
EBREAK = bytes.fromhex("73001000")
# A run is asked for only if it ends, so this is reached only where the two disagree.
MOST_INSTRUCTIONS = 100_000


class Machine:
    """One emulator serves every run, since it is slow to make. A page gets its frame when a run first touches it."""

    def __init__(self, width: int) -> None:
        self.width = width
        mode = unicorn.UC_MODE_RISCV32 if width == 32 else unicorn.UC_MODE_RISCV64
        self.cpu = unicorn.Uc(unicorn.UC_ARCH_RISCV, mode)
        self.cpu.ctl_set_tlb_mode(unicorn.UC_TLB_VIRTUAL)
        self.cpu.mem_map(0, MOST_PAGES * PAGE)
        self.cpu.hook_add(unicorn.UC_HOOK_CODE, self.on_instruction)
        # An illegal instruction is seen only as the start of a block.
        self.cpu.hook_add(unicorn.UC_HOOK_BLOCK, self.on_instruction)
        self.cpu.hook_add(unicorn.UC_HOOK_TLB_FILL, self.on_page)
        # For each page: its frame, and what that held at first.
        self.pages: dict[int, tuple[int, bytes]] = {}
        self.default = 0
        self.memory: dict[int, int] = {}
        self.code = b""
        self.instructions = range(0)
        self.last = 0

    def frame(self, page: int) -> int:
        if page not in self.pages:
            content = bytearray([self.default]) * PAGE
            for address, byte in [*self.memory.items(), *enumerate(self.code, self.instructions.start)]:
                if page <= address < page + PAGE:
                    content[address - page] = byte
            self.pages[page] = (len(self.pages) * PAGE, bytes(content))
            self.cpu.mem_write(*self.pages[page])
        return self.pages[page][0]

    def on_page(self, _cpu: object, address: int, access: int, entry: Any, _data: object) -> bool:
        page = (address - address % PAGE) % (1 << self.width)
        holds_code = self.instructions.start <= page <= self.instructions.stop
        if access == unicorn.UC_MEM_FETCH and not holds_code:
            return False
        entry.paddr = self.frame(page)
        entry.perms = unicorn.UC_PROT_ALL if holds_code else unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
        return True

    def on_instruction(self, _cpu: object, address: int, _size: int, _data: object) -> None:
        self.last = address
        if address not in self.instructions:
            self.cpu.emu_stop()

    def load(self, code: bytes, start: int, state: Json) -> None:
        self.pages.clear()
        self.default, self.memory = read_map(state["mem"])
        self.code = code
        self.instructions = range(start, start + len(code), 4)
        self.cpu.ctl(unicorn.UC_CTL_TLB_FLUSH, unicorn.UC_CTL_IO_WRITE)
        self.frame(start)
        self.cpu.ctl_remove_cache(start, start + PAGE)
        for index in range(1, 32):
            self.cpu.reg_write(riscv_const.UC_RISCV_REG_X0 + index, number(state[f"x{index}"]))

    def read_back_memory(self) -> None:
        for page, (frame, before) in self.pages.items():
            after = self.cpu.mem_read(frame, PAGE)
            if after != before:
                self.memory.update({page + at: after[at] for at in range(PAGE) if after[at] != before[at]})

    def execute(self) -> tuple[str, int]:
        """The outcome, and the address at which control has left the code."""
        with contextlib.suppress(unicorn.UcError):
            self.cpu.emu_start(self.instructions.start, self.instructions.stop, count=MOST_INSTRUCTIONS)
        if self.last not in self.instructions:
            address = self.last
        elif self.code.startswith(EBREAK, self.last - self.instructions.start):
            return "trap", 0
        else:
            address = self.cpu.reg_read(riscv_const.UC_RISCV_REG_PC)
        return ("done", 0) if address == self.instructions.stop else ("left", address)

    def run(self, request: Json) -> Json:
        self.load(bytes.fromhex(request["bytes"]), int(request["address"]), request["state"])
        outcome, address = self.execute()
        state = {f"x{n}": word(self.cpu.reg_read(riscv_const.UC_RISCV_REG_X0 + n), self.width) for n in range(32)}
        self.read_back_memory()
        state["mem"] = write_map(self.width, 8, self.default, self.memory)
        state["pc"] = word(address, self.width)
        return {"outcome": outcome, "state": state}


MACHINES: dict[int, Machine] = {}


def run(request: Json) -> Json:
    width = request["state"]["x0"][2]
    if width not in MACHINES:
        MACHINES[width] = Machine(width)
    return MACHINES[width].run(request)


serve(f"unicorn {unicorn.__version__}", run)
