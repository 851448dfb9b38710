//! One step of the secant method.

use super::location::of_number;
use crate::term::{Heap, Sort, Val, Word};
use dashu_ratio::RBig;

/// The sides of a comparison where a location holds `here`, and where it holds one more.
#[derive(Debug)]
pub(super) struct Secant {
    /// Of the location.
    pub sort: Sort,
    pub here: Word,
    /// The sort of the sides.
    pub compared: Sort,
    pub sides: [Word; 2],
    pub next_sides: [Word; 2],
}

impl Secant {
    /// Where the sides are equal, if their difference is linear. A whole number stops short of a root that is not
    /// whole. There is none if the difference does not change, or if any of these values is no number.
    #[inline]
    pub fn root(&self, heap: &mut Heap) -> Option<Word> {
        if !self.sort.is_numeric() || !self.compared.is_numeric() {
            return None;
        }
        let root = match self.as_machine_integers() {
            Some([here, gap, next_gap]) => Val::number(self.sort, here - gap.checked_div(next_gap - gap)?),
            None => self.exact_root(heap)?,
        };
        Some(heap.pack(root))
    }

    /// `here` and the two differences. The generator lands in most cases, and nearly always among such numbers.
    fn as_machine_integers(&self) -> Option<[i128; 3]> {
        if self.sort == Sort::Rat {
            return None;
        }
        let whole = |word: Word| word.as_small().map(i128::from);
        let gap = |[left, right]: [Word; 2]| Some(whole(left)? - whole(right)?);
        Some([whole(self.here)?, gap(self.sides)?, gap(self.next_sides)?])
    }

    fn exact_root(&self, heap: &Heap) -> Option<Val> {
        let number = |word: Word, sort: Sort| heap.view(word, sort)?.ratio();
        let gap = |[left, right]: [Word; 2]| Some(number(left, self.compared)? - number(right, self.compared)?);
        let own_gap: RBig = gap(self.sides)?;
        let slope = gap(self.next_sides)? - &own_gap;
        if slope.is_zero() {
            return None;
        }
        let distance = own_gap / slope;
        let distance = if self.sort == Sort::Rat { distance } else { distance.trunc().into() };
        Some(of_number(self.sort, number(self.here, self.sort)? - distance))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Choices;

    #[test]
    fn machine_integers_give_the_exact_root() {
        let mut heap = Heap::default();
        let mut choices = Choices::seeded(1, 0);
        let mut roots = 0;
        for sort in [Sort::Int, Sort::Bv(8), Sort::Bv(62)].repeat(1000) {
            let [here, a, b, c, d] = std::array::from_fn(|_| heap.pack(sort.arbitrary(&mut choices)));
            let secant = Secant { sort, here, compared: sort, sides: [a, b], next_sides: [c, d] };
            let root = secant.root(&mut heap).and_then(|word| heap.unpack(word, sort));
            assert_eq!(root, secant.exact_root(&heap), "{secant:?}");
            roots += usize::from(root.is_some() && secant.as_machine_integers().is_some());
        }
        assert!(roots > 2000);
    }
}
