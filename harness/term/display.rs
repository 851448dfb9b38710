//! Printing expressions in the syntax of the spec language.

use super::{Op, Syntax, Term, View, deep};
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};
use std::sync::Arc;

/// A term that is larger than this as a tree is printed with `let`, and is not sent to an engine.
pub const PRINTED_NODES: u32 = 10_000;

const MINUS: &str = "-";

/// How tightly an operator holds its operands, and to which side a row of them groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub level: u8,
    pub is_left: bool,
}

impl Binding {
    /// The least level of an operator that stands bare in the left operand, and in the right one.
    pub fn operand_levels(self) -> [u8; 2] {
        [self.level + u8::from(!self.is_left), self.level + u8::from(self.is_left)]
    }
}

/// A `fun` that programs write between its two arguments.
#[derive(Clone, Debug)]
pub struct InfixFun {
    pub name: Arc<str>,
    pub symbol: Arc<str>,
    pub binding: Binding,
}

fn as_infix<'a>(term: &Term, infix: &'a [InfixFun]) -> Option<&'a InfixFun> {
    let View::Call(name, [_, _]) = term.view() else { return None };
    infix.iter().find(|fun| *fun.name == *name)
}

/// How tightly the outermost operator of a term binds.
pub fn level_of(term: &Term, infix: &[InfixFun]) -> u8 {
    match term.view() {
        View::Op(op, args) if args.len() == op.arity() => op.syntax().level(),
        _ => as_infix(term, infix).map_or(Syntax::Call.level(), |fun| fun.binding.level),
    }
}

#[derive(Default)]
struct Printer<'a> {
    infix: &'a [InfixFun],
    out: String,
    names: FxHashMap<usize, usize>,
}

impl Printer<'_> {
    /// Binds each compound subterm that occurs twice, so that the text grows with the shared size.
    fn bind_shared(&mut self, root: &Term) {
        let mut uses: FxHashMap<usize, u32> = FxHashMap::default();
        let mut order = Vec::new();
        let mut stack = vec![(root, false)];
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                order.push(term);
            } else if *uses.entry(term.address()).and_modify(|count| *count += 1).or_insert(1) == 1 {
                stack.push((term, true));
                stack.extend(term.args().iter().rev().map(|arg| (arg, false)));
            }
        }
        for term in order.into_iter().filter(|term| term.size() > 1 && uses[&term.address()] > 1) {
            let name = self.names.len() + 1;
            let _ = write!(self.out, "let ${name} = ");
            self.term(term, 0);
            self.out.push_str(" in ");
            self.names.insert(term.address(), name);
        }
    }

    /// Prints `term` where operators looser than `context` need brackets.
    fn term(&mut self, term: &Term, context: u8) {
        if let Some(name) = self.names.get(&term.address()) {
            let _ = write!(self.out, "${name}");
            return;
        }
        let bracketed = level_of(term, self.infix) < context;
        if bracketed {
            self.out.push('(');
        }
        deep(term.size(), || self.bare(term));
        if bracketed {
            self.out.push(')');
        }
    }

    fn bare(&mut self, term: &Term) {
        if let Some(InfixFun { symbol, binding, .. }) = as_infix(term, self.infix) {
            return self.between(symbol, term.args(), binding.operand_levels());
        }
        match term.view() {
            View::Lit(value) => self.out.push_str(&value.to_string()),
            View::Var(name) | View::Stmt(name, []) => self.out.push_str(name),
            View::Op(op, _) => self.operation(op, term),
            View::Call(name, _) | View::Stmt(name, _) => self.call(name, term),
        }
    }

    fn operation(&mut self, op: Op, term: &Term) {
        match (op.syntax(), term.args()) {
            // `-5` would read as a literal, and `---x` as a rule's bar.
            (Syntax::Prefix(MINUS), [inner]) if inner.value().is_some() => self.call(MINUS, term),
            (Syntax::Prefix(symbol), [inner]) => {
                self.out.push_str(symbol);
                self.term(inner, if symbol == MINUS { Syntax::INDEX_LEVEL } else { Syntax::PREFIX_LEVEL });
            }
            (Syntax::Index, [array, index]) => {
                self.term(array, Syntax::INDEX_LEVEL);
                self.out.push('[');
                self.term(index, 0);
                self.out.push(']');
            }
            (Syntax::Infix(level), operands @ [_, _]) => {
                // Comparisons do not chain.
                self.between(op.name(), operands, [level + u8::from(op.is_comparison()), level + 1]);
            }
            _ => self.call(op.name(), term),
        }
    }

    fn between(&mut self, symbol: &str, operands: &[Term], [left, right]: [u8; 2]) {
        self.term(&operands[0], left);
        self.out.extend([" ", symbol, " "]);
        self.term(&operands[1], right);
    }

    fn call(&mut self, name: &str, term: &Term) {
        self.out.extend([name, "("]);
        for (place, arg) in term.args().iter().enumerate() {
            if place > 0 {
                self.out.push_str(", ");
            }
            self.term(arg, 0);
        }
        self.out.push(')');
    }
}

/// The text of `term`, in brackets if its operator binds looser than `context`.
pub fn operand_text(term: &Term, context: u8) -> String {
    text_with(term, context, &[])
}

/// As [`operand_text`], with these `fun`s between their arguments.
pub fn text_with(term: &Term, context: u8, infix: &[InfixFun]) -> String {
    let mut printer = Printer { infix, ..Printer::default() };
    if term.size() > PRINTED_NODES {
        printer.bind_shared(term);
    }
    printer.term(term, context);
    printer.out
}

/// Statements appear as `name(arguments)`; [`Spec::show`](crate::Spec::show) uses their notation.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&operand_text(self, 0))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
