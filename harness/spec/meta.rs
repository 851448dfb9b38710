//! The meta-variables of Definition 1, which stand in the terms of rules and claims.
//!
//! The term layer carries them as opaque placeholders. This is the one place that knows how they are numbered.

use crate::term::{Arena, Head, Id, Placeholder};

/// One of the states that a rule names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RuleState {
    /// The input of the conclusion, from which every premise starts too.
    #[default]
    Input,
    /// The output of the premise that steps the parameter at this place.
    Output(usize),
}

impl RuleState {
    /// Its place in a list of the input and then one output for each parameter.
    #[inline(always)]
    pub fn slot(self) -> usize {
        match self {
            RuleState::Input => 0,
            RuleState::Output(param) => param + 1,
        }
    }

    #[inline(always)]
    pub fn in_slot(slot: usize) -> RuleState {
        match slot {
            0 => RuleState::Input,
            _ => RuleState::Output(slot - 1),
        }
    }
}

/// An address that the rule of an instruction can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    Here,
    Next,
    /// The one after the last instruction.
    End,
}

impl Address {
    /// In the order of [`Layout::around`](crate::term::Layout::around).
    pub const ALL: [Address; 3] = [Address::Here, Address::Next, Address::End];

    pub fn name(self) -> &'static str {
        match self {
            Address::Here => "here",
            Address::Next => "next",
            Address::End => "end",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meta {
    /// The argument of the conclusion's source at this place.
    Param(usize),
    /// The target of the premise that steps the parameter at this place.
    Next(usize),
    /// `s(e)`: its one argument, read in this state.
    At(RuleState),
    Address(Address),
}

const TAG_BITS: u32 = 2;
const PARAM: u32 = 0;
const NEXT: u32 = 1;
const AT: u32 = 2;
const ADDRESS: u32 = 3;

impl Meta {
    /// The meta-variable at the root of a term, if there is one.
    #[inline(always)]
    pub fn at_root(arena: &Arena, id: Id) -> Option<Meta> {
        Meta::of(arena.head(id))
    }

    #[inline(always)]
    pub fn of(head: Head) -> Option<Meta> {
        match head {
            Head::Placeholder(placeholder) => Some(placeholder.into()),
            _ => None,
        }
    }

    pub fn head(self) -> Head {
        let (tag, number) = match self {
            Meta::Param(place) => (PARAM, place),
            Meta::Next(place) => (NEXT, place),
            Meta::At(state) => (AT, state.slot()),
            Meta::Address(address) => (ADDRESS, address as usize),
        };
        Head::Placeholder(Placeholder((number as u32) << TAG_BITS | tag))
    }
}

impl From<Placeholder> for Meta {
    #[inline(always)]
    fn from(Placeholder(bits): Placeholder) -> Meta {
        let number = (bits >> TAG_BITS) as usize;
        match bits & ((1 << TAG_BITS) - 1) {
            PARAM => Meta::Param(number),
            NEXT => Meta::Next(number),
            AT => Meta::At(RuleState::in_slot(number)),
            _ => Meta::Address(Address::ALL[number]),
        }
    }
}
