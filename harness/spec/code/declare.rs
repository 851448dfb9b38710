//! Resolving `code`, and what it asks of a language's operators and rules.

use super::{Astray, FlatCode, overlap};
use crate::spec::ast::{CodeDecl, ExprId, Item, Name, OperatorDecl, Shape};
use crate::spec::declare::Resolver;
use crate::spec::elaborate::{Context, Elaborator, Locals, check_arity};
use crate::spec::{Code, Hole, Meta, Param, Problem, RuleState, Span};
use crate::term::{CodeShape, Flat, Head, Id, OperatorId, Sort};
use typed_index_collections::TiVec;

fn bad_code(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(Code::BadFlat, span, message)
}

impl Resolver<'_> {
    /// Every variable, outcome and operator has been declared.
    pub(in crate::spec) fn flat_code(&mut self, items: &[Item]) {
        let mut codes = items.iter().filter_map(|item| if let Item::Code(decl) = item { Some(decl) } else { None });
        let operators = self.operator_decls(items);
        let Some(decl) = codes.next() else { return self.refuse_signs_of_code(items, &operators) };
        for again in codes {
            let problem = bad_code(again.span, "a language has one `code`").related(decl.span, "the first");
            self.problems.push(problem);
        }
        let sort = decl.address.1.map_or(Sort::Int, Sort::Bv);
        for (operator, declared) in &operators {
            let checked = check_instruction(declared, &self.language.operators[*operator].params, sort);
            self.report(checked);
        }
        self.encodings(&operators, decl.is_little_endian);
        let declared = self.code(decl, sort);
        self.is_code_broken = self.report(declared).is_none();
        self.problems.extend(overlap::overlaps(&self.language));
    }

    fn operator_decls<'i>(&self, items: &'i [Item]) -> Vec<(OperatorId, &'i OperatorDecl)> {
        let mut decls = Vec::new();
        for item in items {
            if let Item::Op(decl) = item
                && let Some(Head::Stmt(operator)) = self.arena.lookup(&decl.name.text)
                && self.language.operators[operator].span == decl.span
            {
                decls.push((operator, decl));
            }
        }
        decls
    }

    fn refuse_signs_of_code(&mut self, items: &[Item], operators: &[(OperatorId, &OperatorDecl)]) {
        self.is_code_broken =
            items.iter().any(|item| matches!(item, Item::Broken { keyword, .. } if &**keyword == "code"));
        let is_instruction = |decl: &&OperatorDecl| decl.bits.is_some() || decl.params.iter().any(|it| it.is_relative);
        let instruction = operators.iter().map(|(_, decl)| *decl).find(is_instruction).map(|decl| decl.span);
        let in_macro =
            items.iter().find_map(|item| if let Item::Macro(decl) = item { Some(decl.label.span) } else { None });
        if let Some(span) = instruction.or(in_macro).filter(|_| !self.is_code_broken) {
            let problem = bad_code(span, "`bits`, `relative` and `macro` are for a language with flat code");
            self.problems.push(problem.help("declare it, as in `code at 0#32 else invalid`"));
        }
    }

    fn code(&mut self, decl: &CodeDecl, sort: Sort) -> Result<(), Problem> {
        for name in [Flat::Code, Flat::At].map(Flat::name) {
            if let Some(&span) = self.declared.get(name) {
                let message = format!("`{name}` is reserved in a language with flat code");
                return Err(Problem::new(Code::DuplicateName, span, message));
            }
        }
        let lengths =
            self.language.operators.iter().map(|it| it.encoding.as_ref().map_or(1, |own| own.length() as u64));
        let lengths: TiVec<OperatorId, u64> = lengths.collect();
        let operators = |names: &Vec<Name>| names.iter().map(|name| self.operator(name)).collect();
        let landings = decl.landings.as_ref().map(operators).transpose()?;
        let start = u64::try_from(&decl.address.0).unwrap_or(u64::MAX);
        let shape = CodeShape { sort, start, lengths, landings };
        let longest = shape.lengths.iter().max().copied().unwrap_or(1);
        if start.saturating_add(longest) > shape.last_address() {
            let message = format!("code lies from 0 to {:#x}, and this leaves it no room", shape.last_address());
            return Err(bad_code(decl.span, message));
        }
        let address_in = decl.address_in.as_ref().map(|name| self.address_variable(name, sort)).transpose()?;
        let astray = Astray { outcome: self.outcome(&decl.outcome)?, address_in };
        self.arena.declare_code(shape);
        self.language.code =
            Some(FlatCode { astray, start: self.arena.address(start), macros: Vec::new(), span: decl.span });
        Ok(())
    }

    fn address_variable(&mut self, name: &Name, sort: Sort) -> Result<usize, Problem> {
        let var = self.elaborator(Context::Target, &Locals::default()).variable(&name.text, name.span)?;
        let variable = &self.arena.vars()[var];
        if variable.sort != sort || variable.is_fixed {
            let message = format!("`{}` cannot be given an address, which is `{sort}`", name.text);
            return Err(Problem::new(Code::SortMismatch, name.span, message));
        }
        Ok(var)
    }
}

fn check_instruction(decl: &OperatorDecl, params: &[Param], address: Sort) -> Result<(), Problem> {
    if decl.internal {
        return Err(bad_code(decl.span, "flat code does not change as it runs, so no instruction is `internal`"));
    }
    check_operands(params, decl.params.iter().map(|param| param.span), address)
}

pub(super) fn check_operands(
    params: &[Param],
    spans: impl Iterator<Item = Span>,
    address: Sort,
) -> Result<(), Problem> {
    for (param, span) in params.iter().zip(spans) {
        if param.hole == Hole::Stmt {
            let problem = bad_code(span, "an instruction holds no statement");
            return Err(problem.help("give it an address to jump to: `to: relative …`"));
        }
        if param.is_relative && param.hole != Hole::Const(address) {
            let message = format!("a `relative` parameter has the sort of an address, which is `{address}`");
            return Err(Problem::new(Code::SortMismatch, span, message));
        }
    }
    Ok(())
}

impl Elaborator<'_> {
    /// The target of an instruction's rule. `None` stands for the arrow `=>`.
    pub(in crate::spec) fn code_target(&mut self, target: Option<ExprId>) -> Result<Id, Problem> {
        let next = self.arena.node(Head::Flat(Flat::Next), None, &[]);
        let Some(target) = target else { return Ok(next) };
        let expr = &self.exprs[target];
        match &expr.shape {
            Shape::Name(name) if matches!(self.arena.lookup(name), Some(Head::Outcome(_))) => self.target(target),
            Shape::Name(name) if &**name == Flat::Next.name() => Ok(next),
            Shape::Call(name) if &**name == Flat::Goto.name() => {
                check_arity(name, 1, expr)?;
                self.jump(expr.args[0])
            }
            Shape::Name(name) if self.arena.lookup(name).is_none() && !self.scope.contains_key(name) => {
                Err(Problem::unknown("outcome", name, expr.span, self.arena.outcomes().iter().map(|name| &**name)))
            }
            _ => Err(bad_code(expr.span, "the target of an instruction is `next`, `goto(address)` or an outcome")),
        }
    }

    /// An instruction's rule has only one state, so the address need not name it.
    fn jump(&mut self, address: ExprId) -> Result<Id, Problem> {
        self.context = Context::Trigger;
        let address = self.expr(address, self.arena.code_shape().map(|shape| shape.sort))?;
        let address = self.without_state(address);
        let address = self.arena.expand_defined(address);
        Ok(self.arena.node(Head::Flat(Flat::Goto), None, &[address]))
    }

    fn without_state(&mut self, mut term: Id) -> Id {
        let read_in_input = Meta::At(RuleState::Input).head();
        while self.arena.mentions(term, &|head| head == read_in_input) {
            term =
                self.arena.replace(term, &mut |arena, id| (arena.head(id) == read_in_input).then(|| arena.args(id)[0]));
        }
        term
    }

    /// One instruction, or several between square brackets.
    pub(in crate::spec) fn instructions(&mut self, id: ExprId) -> Result<Vec<Id>, Problem> {
        let expr = &self.exprs[id];
        match expr.shape {
            Shape::List if expr.args.is_empty() => Err(bad_code(expr.span, "expected at least one instruction")),
            Shape::List => expr.args.iter().map(|&instruction| self.statement(instruction)).collect(),
            _ => Ok(vec![self.statement(id)?]),
        }
    }

    /// A side of a claim, which is a whole program.
    pub(in crate::spec) fn code_side(&mut self, id: ExprId) -> Result<Id, Problem> {
        let instructions = self.instructions(id)?;
        let span = self.exprs[id].span;
        if instructions.iter().any(|&own| !matches!(self.arena.head(own), Head::Stmt(_))) {
            return Err(bad_code(span, "a claim about flat code has no `Stmt` parameter"));
        }
        let program = self.arena.try_program(&instructions).map_err(|why| bad_code(span, why))?;
        Ok(self.arena.expand_defined(program))
    }
}
