//! The forms in which [`weights`](super::weights) says how often things happen.

use crate::term::Choices;

/// One random number. It can be read in several tables, so that one draw makes several decisions: it wraps round in a
/// table that has fewer tickets.
#[derive(Clone, Copy, Debug)]
pub struct Ticket(pub usize);

impl Ticket {
    /// Its entry in a list whose entries are equally likely.
    #[inline(always)]
    pub fn entry<T: Copy>(self, list: &[T]) -> T {
        list[self.0 % list.len()]
    }
}

/// How likely a thing is that happens or does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Odds {
    times: usize,
    out_of: usize,
}

pub const fn odds(times: usize, out_of: usize) -> Odds {
    Odds { times, out_of }
}

impl Odds {
    #[inline(always)]
    pub fn draw(self, choices: &mut Choices) -> bool {
        choices.chance(self.times, self.out_of)
    }

    #[inline(always)]
    pub fn ticket(self, choices: &mut Choices) -> Ticket {
        Ticket(choices.below(self.out_of))
    }

    /// Whether it happens on this ticket. The last tickets win, so that a choice of zero gives the simplest case.
    #[inline(always)]
    pub fn at(self, ticket: Ticket) -> bool {
        ticket.0 % self.out_of + self.times >= self.out_of
    }

    pub fn is_never(self) -> bool {
        self.times == 0
    }

    pub fn is_mostly(self) -> bool {
        2 * self.times > self.out_of
    }
}

/// Rows of a thing and its weight, which is how many tickets it holds.
pub type WeightTable<T> = [(T, usize)];

pub trait Weighted<T> {
    fn ticket(&self, choices: &mut Choices) -> Ticket;

    /// The row that holds a ticket, and which of that row's tickets it is.
    fn locate(&self, ticket: Ticket) -> (T, usize);

    #[inline(always)]
    fn at(&self, ticket: Ticket) -> T {
        self.locate(ticket).0
    }

    #[inline(always)]
    fn draw(&self, choices: &mut Choices) -> T {
        self.at(self.ticket(choices))
    }
}

#[inline(always)]
fn total<T>(table: &WeightTable<T>) -> usize {
    table.iter().map(|(_, weight)| weight).sum()
}

impl<T: Copy> Weighted<T> for WeightTable<T> {
    #[inline(always)]
    fn ticket(&self, choices: &mut Choices) -> Ticket {
        Ticket(choices.below(total(self)))
    }

    #[inline(always)]
    fn locate(&self, ticket: Ticket) -> (T, usize) {
        let mut left = ticket.0 % total(self);
        for &(row, weight) in self {
            if left < weight {
                return (row, left);
            }
            left -= weight;
        }
        unreachable!("the rows hold every ticket below their total")
    }
}

/// The row of each of a table's `N` tickets, for a table that is read too often to be searched.
pub const fn by_ticket<T: Copy, const N: usize>(table: &WeightTable<T>) -> [T; N] {
    let mut rows = [table[0].0; N];
    let mut ticket = 0;
    let mut place = 0;
    while place < table.len() {
        let (row, weight) = table[place];
        let end = ticket + weight;
        while ticket < end {
            rows[ticket] = row;
            ticket += 1;
        }
        place += 1;
    }
    assert!(ticket == N, "the weights must add up to the number of tickets");
    rows
}

/// Defines an enum, and the [`WeightTable`] that has a row for each of its variants.
macro_rules! weighted {
    ($(#[$doc:meta])* $table:ident: $name:ident { $($(#[$row_doc:meta])* $row:ident = $weight:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$row_doc])* $row,)*
        }

        pub const $table: &WeightTable<$name> = &[$(($name::$row, $weight),)*];
    };
}
pub(super) use weighted;

/// The members of a numbered series, such as the states of a case, whose number leaves the remainder `at`.
#[derive(Clone, Copy)]
pub struct OneIn {
    period: usize,
    at: usize,
}

pub const fn one_in(period: usize, at: usize) -> OneIn {
    OneIn { period, at }
}

impl OneIn {
    #[inline(always)]
    pub fn has(self, number: usize) -> bool {
        number % self.period == self.at
    }
}
