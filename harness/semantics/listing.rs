//! Flat code as the two plain steps see it: a list that is read from its start at each step.

use crate::term::{Arena, Id, Val};

/// A program of flat code, taken apart.
pub(super) struct Listing {
    /// The instruction at which control is.
    pub instruction: Id,
    /// Its [addresses](crate::spec::Address).
    pub addresses: [Id; 3],
    /// The program after it.
    pub following: Id,
    /// Each address at which a jump may land, and the program from there.
    pub landings: Vec<(Id, Id)>,
}

impl Listing {
    /// `None` if the program is no flat code, or control is at no instruction of it.
    pub fn of(arena: &mut Arena, program: Id) -> Option<Listing> {
        let (here, code) = arena.as_code(program)?;
        let shape = arena.code_shape()?;
        let may_land_at_end = shape.landings.is_none();
        let mut address = shape.start;
        let mut current = None;
        let mut landings = Vec::new();
        for instruction in arena.args(code).to_vec() {
            let own = arena.address(address);
            address += arena.length_of(instruction);
            if own == here {
                current = Some((instruction, arena.address(address)));
            }
            if arena.is_landing(instruction) {
                landings.push((own, arena.at(own, code)));
            }
        }
        let end = arena.address(address);
        if may_land_at_end {
            landings.push((end, Id::DONE));
        }
        let (instruction, next) = current?;
        let following = if next == end { Id::DONE } else { arena.at(next, code) };
        Some(Listing { instruction, addresses: [here, next, end], following, landings })
    }

    /// The program after a jump to `address`, if one may land there.
    pub fn landing(&self, arena: &Arena, address: &Val) -> Option<Id> {
        self.landings.iter().find(|(own, _)| arena.value(*own).as_ref() == Some(address)).map(|&(_, program)| program)
    }
}
