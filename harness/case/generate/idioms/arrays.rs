//! Programs that are about aliasing.

use super::with_args;
use crate::case::generate::expressions::{index, variable};
use crate::case::generate::statements::indexed_array;
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{AssignmentRole, Blank, CategoryId, Form, Production};
use crate::case::weights::{self, AccessIndex, Spread};
use crate::term::{Args, Id, Op, Sort, Val};

/// One array, and the ways in which programs write to it and read it.
struct AccessedArray<'a> {
    variable: Id,
    category: CategoryId,
    indexes: CategoryId,
    write: &'a Form,
    select: &'a Production,
    /// Puts an element in a variable.
    assignment: AssignmentRole,
}

/// Writes to one array and then reads of it, at so few indexes that they coincide.
pub fn accesses(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let array = AccessedArray::pick(sketch)?;
    let number = sketch.one_of(weights::LITERAL_INDEX);
    let literal_index = sketch.arena.int(number);
    let variable_index = variable(sketch, context, array.indexes).unwrap_or(literal_index);
    let any_index = index(sketch, context, array.indexes, TermContext::SMALL_EXPRESSION);

    // Any literal of the case may end up in an index.
    sketch.style.literals = Spread::Small;
    let context = TermContext { literals: Spread::Small, ..context };
    let count = sketch.within(weights::ACCESSES);
    let mut statements = Args::new();
    for number in 1..=count {
        let index = match sketch.draw(weights::ACCESS_INDEX) {
            AccessIndex::Literal => literal_index,
            AccessIndex::Variable => variable_index,
            AccessIndex::Any => any_index,
        };
        statements.push(if number == count || sketch.chance(weights::ACCESS_READS) {
            array.read(sketch, index)?
        } else {
            array.write(sketch, context, index, number)
        });
    }
    Some(sketch.grammar.sequence(sketch.arena, &statements))
}

impl<'a> AccessedArray<'a> {
    fn pick(sketch: &mut Sketch<'a>) -> Option<AccessedArray<'a>> {
        let grammar = sketch.grammar;
        let write = sketch.pick_form(&grammar.roles.array_writes)?;
        let category = grammar.array_written_by(write)?;
        let variable = sketch.pick(&grammar.categories[category].vars)?;
        let elements = grammar.category(grammar.sort(category).element()?)?;
        Some(AccessedArray {
            variable,
            category,
            indexes: grammar.category(Sort::Int)?,
            write,
            select: grammar.production(Op::Select, category, elements)?,
            assignment: *grammar.roles.assignments.iter().find(|role| role.category == elements)?,
        })
    }

    fn read(&self, sketch: &mut Sketch<'_>, index: Id) -> Option<Id> {
        let element = self.select.apply(sketch.arena, &[self.variable, index]);
        let target = sketch.pick(&sketch.grammar.categories[self.assignment.category].vars)?;
        Some(sketch.grammar.assign(sketch.arena, self.assignment, target, element))
    }

    /// A write that mostly stores its own `number`, so that a read shows which write it saw.
    fn write(&self, sketch: &mut Sketch<'_>, context: TermContext, index: Id, number: usize) -> Id {
        let grammar = sketch.grammar;
        with_args(sketch, context, self.write, |sketch, place| match self.write.blanks[place] {
            Blank::Var(category) if category == self.category => Some(self.variable),
            Blank::Expr(_) if indexed_array(sketch, self.write, place) == Some(self.category) => Some(index),
            Blank::Expr(own) if grammar.sort(own).is_numeric() && sketch.chance(weights::WRITE_IS_NUMBERED) => {
                Some(sketch.arena.lit(Val::number(grammar.sort(own), number)))
            }
            _ => None,
        })
    }
}
