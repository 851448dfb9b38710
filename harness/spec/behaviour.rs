//! Resolving what a spec says that programs do: its rules, examples and claims.

use super::ast::{self, ClaimDecl, ExampleDecl, Item, Name};
use super::declare::{Resolver, parameters};
use super::elaborate::{Context, Local, Locals};
use super::parser::MAX_ERRORS;
use super::typed::{Dialect, Typed};
use super::{Claim, Code, Ending, Example, Problem, Span};
use crate::term::{Exporter, Head, Id, Sort, State, Value};
use rustc_hash::FxHashMap;

/// The most nodes in the program of an example.
const MAX_EXAMPLE: u32 = 100_000;

/// Where each label was first used.
#[derive(Default)]
struct Labels<'i>(FxHashMap<&'i str, Span>);

impl<'i> Labels<'i> {
    fn claim(&mut self, item: &'i Item) -> Result<(), Problem> {
        let Some(label) = item.label() else { return Ok(()) };
        let first = *self.0.entry(&label.text).or_insert(label.span);
        if first == label.span {
            return Ok(());
        }
        let message = format!("the label `{}` is used twice", label.text);
        let problem = Problem::new(Code::DuplicateName, label.span, message).related(first, "first used here");
        let inherited = first.file != label.span.file;
        Err(if inherited { problem.help("to replace it, name it after `without`") } else { problem })
    }
}

impl Resolver<'_> {
    /// An example is parsed in the spec's notation, and so only if the declarations are `sound`.
    pub(super) fn behaviour(&mut self, items: &[Item], sound: bool) {
        let mut labels = Labels::default();
        for item in items {
            let result = labels.claim(item).and_then(|()| match item {
                _ if self.problems.len() >= MAX_ERRORS || self.is_code_broken => Ok(()),
                Item::Rule(rule) => self.rule(rule),
                Item::Example(example) if sound => self.example(example),
                Item::Claim(claim) => self.claim(claim),
                _ => Ok(()),
            });
            if self.report(result).is_none() || matches!(item, Item::Broken { .. }) {
                self.blame(item);
            }
        }
        self.shorthands(items);
        self.mark_choices();
        if self.problems.len() >= MAX_ERRORS || self.is_code_broken {
            for operator in &mut self.language.operators {
                operator.faulty = true;
            }
        }
    }

    /// The variables that an example's program declares are its own, so the arena forgets them.
    fn example(&mut self, decl: &ExampleDecl) -> Result<(), Problem> {
        let mark = self.arena.mark();
        let signature = self.arena.signature();
        let example = self.resolve_example(decl);
        self.arena.rollback(mark);
        self.arena.restore(signature);
        self.language.examples.push(example?);
        Ok(())
    }

    fn resolve_example(&mut self, decl: &ExampleDecl) -> Result<Example, Problem> {
        let known = self.arena.vars().len();
        let source = self.language.sources[decl.program.file as usize].clone();
        let program =
            Typed::within(&self.language, source, decl.program, Dialect::Source).try_program(&mut self.arena)?;
        if self.arena.size(program) > MAX_EXAMPLE {
            let message = format!("the program of an example has at most {MAX_EXAMPLE} nodes");
            return Err(Problem::new(Code::Limit, decl.label.span, message));
        }
        Ok(Example {
            label: decl.label.text.clone(),
            extra: self.arena.vars()[known..].to_vec(),
            program: Exporter::default().term(&self.arena, program),
            from: self.values(&decl.from, true)?,
            endings: decl
                .endings
                .iter()
                .map(|(outcome, values)| self.ending(outcome, values))
                .collect::<Result<_, _>>()?,
            span: decl.label.span,
        })
    }

    fn ending(&mut self, outcome: &Name, values: &ast::Values) -> Result<Ending, Problem> {
        Ok(Ending { values: self.values(values, false)?, outcome: self.outcome(outcome)? })
    }

    fn values(&mut self, values: &ast::Values, initial: bool) -> Result<State<Value>, Problem> {
        let values = self.elaborator(Context::Target, &Locals::default()).values(values, initial)?;
        Ok(values.into_iter().map(|(var, value)| (self.arena.vars()[var].name.clone(), Value(value))).collect())
    }

    pub fn outcome(&mut self, name: &Name) -> Result<Id, Problem> {
        match self.arena.lookup(&name.text) {
            Some(Head::Outcome(index)) => Ok(self.arena.outcome(index)),
            _ => Err(Problem::unknown("outcome", &name.text, name.span, self.arena.outcomes().iter().map(|o| &**o))),
        }
    }

    fn claim(&mut self, decl: &ClaimDecl) -> Result<(), Problem> {
        let params = parameters(&decl.params, true)?;
        let scope = Local::of_params(&params);
        let is_flat = self.language.code.is_some();
        let mut elaborator = self.elaborator(Context::Target, &scope);
        let [left, right] = decl.sides.map(|id| if is_flat { elaborator.code_side(id) } else { elaborator.target(id) });
        let sides = [left?, right?];
        let condition = decl.condition.map_or(Ok(Id::TRUE), |id| elaborator.expr(id, Some(Sort::Bool)))?;
        let Name { text: label, span } = decl.label.clone();
        self.language.claims.push(Claim { label, params, sides, condition, refines: decl.refines, span });
        Ok(())
    }
}
