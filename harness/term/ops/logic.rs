//! The connectives, equality and the conditional.

use super::definition::{Definition, Domain, Smt, Standing, Syntax};
use super::{Class, Typing};
use crate::term::Val;

pub const EQ: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Any),
    value: |args, _| Some(Val::Bool(args[0] == args[1])),
    domain: Domain::Total,
    smt: Smt::Equality { negated: false },
};

pub const NE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Any),
    value: |args, _| Some(Val::Bool(args[0] != args[1])),
    domain: Domain::Total,
    smt: Smt::Equality { negated: true },
};

pub const NOT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Prefix("!"),
    typing: Typing::Unary(Class::Bool),
    value: |args, _| Some(Val::Bool(!is_true(args[0]))),
    domain: Domain::Total,
    smt: Smt::Named("not"),
};

pub const AND: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::CONJUNCTION,
    typing: Typing::Binary(Class::Bool),
    value: |args, _| Some(Val::Bool(is_true(args[0]) && is_true(args[1]))),
    domain: Domain::Total,
    smt: Smt::Named("and"),
};

pub const OR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::DISJUNCTION,
    typing: Typing::Binary(Class::Bool),
    value: |args, _| Some(Val::Bool(is_true(args[0]) || is_true(args[1]))),
    domain: Domain::Total,
    smt: Smt::Named("or"),
};

pub const ITE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Conditional,
    value: |args, _| Some(if is_true(args[0]) { args[1].clone() } else { args[2].clone() }),
    domain: Domain::Total,
    smt: Smt::Conditional,
};

fn is_true(value: &Val) -> bool {
    matches!(value, Val::Bool(true))
}
