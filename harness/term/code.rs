//! Flat code as terms. A program is `at(address, code(instruction, …))`: its code, and where control is in it.

use super::{Arena, Head, Id, OperatorId, Sort, Word};
use std::sync::Arc;
use typed_index_collections::TiVec;

/// The most instructions of a program.
pub const MAX_INSTRUCTIONS: usize = u16::MAX as usize;
/// Code lies below 2 to this power, so that an address needs no room on the heap, which a run clears as it goes.
pub const ADDRESS_BITS: u32 = 62;

/// The nodes of flat code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flat {
    /// Any number of instructions.
    Code,
    /// The address of the instruction that runs next, and the code.
    At,
    /// A rule's target: the instruction after this one.
    Next,
    /// A rule's target: the address that its expression has in the input state.
    Goto,
}

impl Flat {
    pub fn name(self) -> &'static str {
        match self {
            Flat::Code => "code",
            Flat::At => "at",
            Flat::Next => "next",
            Flat::Goto => "goto",
        }
    }
}

/// How a language lays its code out.
#[derive(Clone, Debug)]
pub struct CodeShape {
    /// The sort of an address.
    pub sort: Sort,
    pub start: u64,
    /// The addresses that an instruction of each operator takes up.
    pub lengths: TiVec<OperatorId, u64>,
    /// The operators at which a jump may land. `None` allows every instruction, and the end of the code.
    pub landings: Option<Vec<OperatorId>>,
}

impl CodeShape {
    /// The greatest address at which code may end.
    pub fn last_address(&self) -> u64 {
        let bits = self.sort.width().map_or(ADDRESS_BITS, |width| (width as u32).min(ADDRESS_BITS));
        (1 << bits) - 1
    }
}

/// Where the instructions of one program lie. A *place* is an index into them, or their number for the end.
#[derive(Debug)]
pub struct Layout {
    pub code: Id,
    /// The address of each place, as a number and as a literal.
    pub addresses: Vec<u64>,
    pub literals: Vec<Id>,
    /// The places at which a jump may land, in order.
    pub landings: Vec<usize>,
    /// How many nodes the arena had once this was made.
    pub(super) nodes: usize,
}

impl Layout {
    pub fn end(&self) -> usize {
        self.addresses.len() - 1
    }

    #[inline]
    pub fn place_of(&self, address: Word) -> Option<usize> {
        self.addresses.binary_search(&address.as_small()?.try_into().ok()?).ok()
    }

    /// As [`Layout::place_of`], and quicker if that is the one after `last`.
    #[inline]
    pub fn place_after(&self, last: usize, address: Word) -> Option<usize> {
        let is_next = self.addresses.get(last + 1).is_some_and(|&next| Word::small(next as i64) == Some(address));
        if is_next { Some(last + 1) } else { self.place_of(address) }
    }

    /// Where a jump to `address` lands, if it may.
    #[inline]
    pub fn landing_of(&self, address: Word) -> Option<usize> {
        self.place_of(address).filter(|place| self.landings.binary_search(place).is_ok())
    }

    /// The address of an instruction, of the one after it, and of the end.
    #[inline]
    pub fn around(&self, place: usize) -> [Id; 3] {
        [self.literals[place], self.literals[place + 1], self.literals[self.end()]]
    }

    /// The program with control at `place`. At the end of the code it is `done`.
    #[inline]
    pub fn program_at(&self, arena: &mut Arena, place: usize) -> Id {
        if place == self.end() { Id::DONE } else { arena.at(self.literals[place], self.code) }
    }
}

impl Arena {
    /// `None` unless the language has flat code.
    #[inline]
    pub fn code_shape(&self) -> Option<&CodeShape> {
        self.signature.code.as_ref()
    }

    pub fn address(&mut self, address: u64) -> Id {
        let sort = self.code_shape().map_or(Sort::Int, |shape| shape.sort);
        self.word_lit(Word::small(address as i64).unwrap_or_default(), sort)
    }

    #[inline]
    pub fn at(&mut self, address: Id, code: Id) -> Id {
        self.node(Head::Flat(Flat::At), None, &[address, code])
    }

    /// The address and the code of a program of flat code.
    #[inline]
    pub fn as_code(&self, program: Id) -> Option<(Id, Id)> {
        let [address, code, _] = self.operands(program);
        (self.head(program) == Head::Flat(Flat::At)).then_some((address, code))
    }

    /// Those of a program of flat code. Any other term has none.
    pub fn instructions(&self, program: Id) -> &[Id] {
        self.as_code(program).map_or(&[], |(_, code)| self.args(code))
    }

    /// The address at which control is in a program of flat code, and the instruction there.
    pub fn next_instruction(&self, program: Id) -> Option<(u64, Id)> {
        let (control, code) = self.as_code(program)?;
        let control = u64::try_from(self.word(control).as_small()?).ok()?;
        if let Some(layout) = self.layout.as_ref().filter(|layout| layout.code == code) {
            return Some((control, *self.args(code).get(layout.addresses.binary_search(&control).ok()?)?));
        }
        let mut address = self.code_shape()?.start;
        for &instruction in self.args(code) {
            if address == control {
                return Some((control, instruction));
            }
            address += self.length_of(instruction);
        }
        None
    }

    /// The addresses that an instruction takes up.
    #[inline]
    pub fn length_of(&self, instruction: Id) -> u64 {
        match (self.head(instruction), self.code_shape()) {
            (Head::Stmt(operator), Some(shape)) => shape.lengths[operator],
            _ => 1,
        }
    }

    /// Whether a jump may land on this instruction.
    pub fn is_landing(&self, instruction: Id) -> bool {
        let landings = self.code_shape().and_then(|shape| shape.landings.as_ref());
        landings.is_none_or(|operators| operators.iter().any(|&own| self.head(instruction) == Head::Stmt(own)))
    }

    /// The program that runs these instructions from the first, or why there is none.
    pub fn try_program(&mut self, instructions: &[Id]) -> Result<Id, String> {
        let code = self.try_flat(Flat::Code, instructions)?;
        let start = self.address(self.code_shape().map_or(0, |shape| shape.start));
        Ok(self.at(start, code))
    }

    /// A program of flat code with control at its start. Any other term stays as it is.
    pub fn at_start(&mut self, program: Id) -> Id {
        let Some((_, code)) = self.as_code(program) else { return program };
        let start = self.address(self.code_shape().map_or(0, |shape| shape.start));
        self.at(start, code)
    }

    /// Whether control is at the start of a program of flat code.
    pub fn is_at_start(&self, program: Id) -> bool {
        let address = self.as_code(program).and_then(|(address, _)| self.word(address).as_small());
        address.is_some() && address == self.code_shape().map(|shape| shape.start as i64)
    }

    /// Makes a node of a program, or says why the arguments do not fit it.
    pub(super) fn try_flat(&mut self, flat: Flat, args: &[Id]) -> Result<Id, String> {
        match (flat, args) {
            (Flat::Code, _) => self.check_code(args)?,
            (Flat::At, &[address, code]) => self.check_address(address, code)?,
            _ => return Err(format!("`{}` takes an address and the code", flat.name())),
        }
        Ok(self.node(Head::Flat(flat), None, args))
    }

    fn check_code(&self, instructions: &[Id]) -> Result<(), String> {
        let shape = self.code_shape().ok_or("the language has no flat code")?;
        if instructions.is_empty() {
            return Err("the code has no instruction".into());
        }
        if instructions.len() > MAX_INSTRUCTIONS {
            return Err(format!(
                "the code has {} instructions, and the limit is {MAX_INSTRUCTIONS}",
                instructions.len()
            ));
        }
        if let Some(place) = instructions.iter().position(|&own| !matches!(self.head(own), Head::Stmt(_))) {
            return Err(format!("argument {} of `code` is no instruction", place + 1));
        }
        let length: u64 = instructions.iter().map(|&own| self.length_of(own)).sum();
        if shape.start + length > shape.last_address() {
            return Err(format!("the code would end past the last address, {:#x}", shape.last_address()));
        }
        Ok(())
    }

    fn check_address(&mut self, address: Id, code: Id) -> Result<(), String> {
        let sort = self.code_shape().map_or(Sort::Int, |shape| shape.sort);
        if self.head(address) != Head::Lit || self.sort(address) != sort || self.head(code) != Head::Flat(Flat::Code) {
            return Err(format!("`at` takes a literal of `{sort}` and the code"));
        }
        Ok(())
    }

    /// The layout of a node `code`. The last one is remembered, so that a step costs no more in a longer program.
    #[inline]
    pub fn borrow_layout(&mut self, code: Id) -> &Arc<Layout> {
        let layout = match self.layout.take() {
            Some(layout) if layout.code == code => layout,
            _ => self.lay_out(code),
        };
        self.layout.insert(layout)
    }

    #[inline]
    pub fn layout(&mut self, code: Id) -> Arc<Layout> {
        self.borrow_layout(code).clone()
    }

    #[inline(never)]
    fn lay_out(&mut self, code: Id) -> Arc<Layout> {
        let places = self.args(code).len() + 1;
        let mut addresses = Vec::with_capacity(places);
        addresses.push(self.code_shape().map_or(0, |shape| shape.start));
        let mut landings = Vec::with_capacity(places);
        for (place, &instruction) in self.args(code).iter().enumerate() {
            addresses.push(addresses[place] + self.length_of(instruction));
            if self.is_landing(instruction) {
                landings.push(place);
            }
        }
        if self.code_shape().is_some_and(|shape| shape.landings.is_none()) {
            landings.push(self.args(code).len());
        }
        let literals = addresses.iter().map(|&address| self.address(address)).collect();
        Arc::new(Layout { code, addresses, literals, landings, nodes: self.node_count() })
    }
}
