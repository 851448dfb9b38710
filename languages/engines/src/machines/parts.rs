//! The parts of a machine's engine.

use super::memory::{self, Order, Relate};
use super::thread::Thread;
use super::{Machine, control, evm, explore, riscv};
use syncrete::{Reply, Spec, State, Term};

#[derive(Clone, Copy)]
pub struct Parts {
    /// The address of the code's first byte.
    pub origin: u64,
    /// The bits of a word and of an address.
    pub width: u16,
    pub order: Order,
    /// The state in which an exploration starts.
    pub initial: fn(&Spec) -> State,
    /// Runs the instruction that a thread is at.
    pub instruction: fn(&Machine, Thread) -> Vec<Thread>,
    /// The offsets into the code at which a jump may land.
    pub landings: fn(&[u8]) -> Vec<u64>,
    pub jump: fn(&Machine, Thread, &Term) -> Vec<Thread>,
    /// Ends a thread that has jumped to an address which is no landing.
    pub stray: fn(Thread, &Term) -> Thread,
    /// The ends of all paths from a thread.
    pub explore: fn(&Machine, Thread) -> Reply<Vec<Thread>>,
    /// How two addresses of memory compare.
    pub relate: Relate,
    /// The word that a memory holds in so many bytes from an address on.
    pub load: fn(&Parts, &Term, &Term, u16) -> Term,
    /// A memory with a word's bytes written from an address on.
    pub store: fn(&Parts, &Term, &Term, &Term) -> Term,
    /// RISC-V only.
    pub decode: fn(u32) -> Option<riscv::Instruction>,
    /// EVM only: the word of the calldata at an offset.
    pub calldata: fn(&Thread, &Term) -> Term,
    /// EVM only: the size of memory, from the old one and the offset and length of an access.
    pub expand: fn(&Term, &Term, &Term) -> Term,
    /// EVM only: how two keys of storage compare.
    pub relate_keys: Relate,
}

impl Parts {
    pub fn riscv() -> Parts {
        Parts {
            origin: 0x10000,
            width: 32,
            order: Order::LowFirst,
            initial: riscv::initial,
            instruction: riscv::instruction,
            landings: riscv::landings,
            jump: control::jump,
            stray: riscv::leave,
            explore: explore::ends,
            relate: memory::relate,
            load: memory::load,
            store: memory::store,
            decode: riscv::decode,
            calldata: evm::calldata::load,
            expand: evm::expand,
            relate_keys: memory::relate,
        }
    }

    pub fn evm() -> Parts {
        Parts {
            origin: 0,
            width: 256,
            order: Order::HighFirst,
            initial: evm::initial,
            instruction: evm::instruction,
            landings: evm::jump_destinations,
            stray: |thread, _| thread.end("invalid"),
            ..Parts::riscv()
        }
    }
}
