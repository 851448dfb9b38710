//! Macros: spellings that a typed program may use for one instruction or several.

use super::declare::check_operands;
use crate::spec::ast::MacroDecl;
use crate::spec::declare::{Resolver, parameters};
use crate::spec::elaborate::{Context, Local, Locals};
use crate::spec::notation::Notation;
use crate::spec::{Hole, LanguageDef, Meta, Param, Problem};
use crate::term::{Arena, Evaluator, Head, Id};

#[derive(Clone, Debug)]
pub(super) struct Macro {
    pub params: Vec<Param>,
    pub notation: Notation,
    /// Instructions over [`Meta::Param`]. A `const` argument may be an expression of `const` parameters.
    pub body: Vec<Id>,
}

impl Resolver<'_> {
    pub(in crate::spec) fn declare_macro(&mut self, decl: &MacroDecl) -> Result<(), Problem> {
        let Some(address) = self.arena.code_shape().map(|shape| shape.sort) else { return Ok(()) };
        let params = parameters(&decl.params, true)?;
        check_operands(&params, decl.params.iter().map(|param| param.span), address)?;
        let text = &self.language.sources[decl.notation.file as usize].text;
        let notation = Notation::parse(&params, text, decl.notation, &self.arena)?;
        let scope: Locals = Local::of_params(&params);
        let body = self.elaborator(Context::Macro, &scope).instructions(decl.body)?;
        self.language.notations.add_tokens(&notation);
        if let Some(code) = &mut self.language.code {
            code.macros.push(Macro { params, notation, body });
        }
        Ok(())
    }
}

impl Macro {
    /// The instructions that it stands for with these arguments, or why one cannot be made.
    pub fn expand(&self, language: &LanguageDef, arena: &mut Arena, arguments: &[Id]) -> Result<Vec<Id>, String> {
        self.body.iter().map(|&pattern| instantiate(language, arena, pattern, arguments)).collect()
    }
}

fn instantiate(language: &LanguageDef, arena: &mut Arena, pattern: Id, arguments: &[Id]) -> Result<Id, String> {
    let filled = arena.replace(pattern, &mut |arena, id| match Meta::at_root(arena, id) {
        Some(Meta::Param(place)) => Some(arguments[place]),
        _ => None,
    });
    let Head::Stmt(operator) = arena.head(filled) else { return Ok(filled) };
    let mut args = arena.args(filled).to_vec();
    for (param, arg) in language.operators[operator].params.iter().zip(&mut args) {
        if let Hole::Const(sort) = param.hole {
            let value = Evaluator::default().defined_value(arena, *arg, &[]);
            *arg = arena.word_lit(value.ok_or_else(|| format!("the macro gives `{}` no value", param.name))?, sort);
        }
    }
    let instruction = arena.stmt(operator, &args);
    language.out_of_range(arena, instruction).map_or(Ok(instruction), Err)
}
