//! The notations of `fun`s, which give a language infix operators of its own.

use super::ast::{FunDecl, Item, NotationDecl};
use super::declare::{Resolver, parameters};
use super::lexer::STANDS_ALONE;
use super::notation::Notation;
use super::{Code, Piece, Problem};
use crate::term::{Binding, Head, InfixFun, Op, Syntax};
use std::sync::Arc;

impl Resolver<'_> {
    pub(super) fn infix_funs(&mut self, items: &[Item]) -> Vec<InfixFun> {
        let mut funs = Vec::new();
        for item in items {
            if let Item::Fun(fun @ FunDecl { notation: Some(notation), .. }) = item {
                let declared = self.infix_fun(fun, *notation, &funs);
                funs.extend(self.report(declared));
            }
        }
        funs
    }

    fn infix_fun(&self, fun: &FunDecl, decl: NotationDecl, earlier: &[InfixFun]) -> Result<InfixFun, Problem> {
        let fault = |message: String| Problem::new(Code::BadNotation, decl.text, message);
        let symbol = self.symbol_of(fun, decl)?;
        let hidden = Op::named(&symbol).filter(|op| op.precedence().is_some());
        if hidden.is_some_and(|op| self.language.uses.contains(&Head::Op(op))) {
            let problem = fault(format!("programs have the built-in `{symbol}` already"));
            return Err(
                problem.help(format!("take it out of `uses`, or write `without uses {symbol}` after `extends`"))
            );
        }
        if let Some(other) = earlier.iter().find(|other| other.symbol == symbol) {
            return Err(fault(format!("`{symbol}` is the symbol of `{}` already", other.name)));
        }
        let level = hidden.and_then(Op::precedence).unwrap_or(Syntax::PRODUCT.level());
        let binding = decl.binding.unwrap_or(Binding { level, is_left: true });
        if binding.level >= Syntax::PREFIX_LEVEL {
            let limit = Syntax::PREFIX_LEVEL;
            return Err(fault(format!("the level of a `fun` is below {limit}, which is that of `!` and of `-x`")));
        }
        let built_in = Op::ALL.iter().filter_map(|op| Some((op.name(), op.precedence()?, true)));
        let own = earlier.iter().map(|other| (&*other.symbol, other.binding.level, other.binding.is_left));
        let mut others = built_in.chain(own);
        match others.find(|&(_, level, is_left)| level == binding.level && is_left != binding.is_left) {
            Some((other, ..)) => {
                let problem = fault(format!("`{symbol}` has the level of `{other}`, but groups to the other side"));
                Err(problem.help("give it a level of its own"))
            }
            None => Ok(InfixFun { name: fun.name.text.clone(), symbol, binding }),
        }
    }

    fn symbol_of(&self, fun: &FunDecl, decl: NotationDecl) -> Result<Arc<str>, Problem> {
        let fault = |message: &str| Problem::new(Code::BadNotation, decl.text, message);
        if self.language.code.is_some() {
            return Err(fault("in flat code a `fun` has no notation"));
        }
        let text = &self.language.sources[decl.text.file as usize].text;
        let notation = Notation::parse(&parameters(&fun.params, false)?, text, decl.text, &self.arena)?;
        let is_operator = |symbol: &str| {
            !symbol.starts_with(STANDS_ALONE)
                && !symbol.starts_with(|first: char| first.is_ascii_digit())
                && !matches!(symbol, "#" | "true" | "false")
        };
        match &notation.pieces[..] {
            [Piece::Hole(0), Piece::Token(symbol), Piece::Hole(1)] if is_operator(symbol) => Ok(symbol.clone()),
            _ => Err(fault("the notation of a `fun` is its two parameters in order, with one symbol or word between")),
        }
    }
}
