//! Choice in a spec: the values of `for any`, and which operators and programs choose.

use super::ast::RuleDecl;
use super::declare::Resolver;
use super::elaborate::{Local, Locals};
use super::{Code, Hole, LanguageDef, Operator, Problem, Span};
use crate::term::{Arena, Head, Id, OperatorId, Sort};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most values that one rule chooses.
const MOST_ANY: usize = 8;

impl Resolver<'_> {
    /// Adds what a rule names after `for any` to its scope.
    pub(super) fn bind_any(&self, decl: &RuleDecl, scope: &mut Locals) -> Result<Vec<(Arc<str>, Sort)>, Problem> {
        let mut any = Vec::new();
        for param in &decl.any {
            let name = &param.name.text;
            let fault = |code: Code, message: String| Problem::new(code, param.span, message);
            let sort = match param.hole {
                _ if self.language.code.is_some() => return Err(in_flat_code(param.span)),
                _ if scope.contains_key(name) => {
                    return Err(fault(Code::DuplicateName, format!("the rule has another `{name}`")));
                }
                _ if any.len() == MOST_ANY => {
                    return Err(fault(Code::Limit, format!("a rule chooses at most {MOST_ANY} values")));
                }
                Hole::Expr(sort) if sort.scalar().is_some() => sort,
                _ => return Err(fault(Code::SortMismatch, "`any` takes `Int`, `Rat`, `Bool` or `Bv<N>`".into())),
            };
            scope.insert(name.clone(), Local::Any(any.len(), sort));
            any.push((name.clone(), sort));
        }
        Ok(any)
    }

    /// Refuses a trigger or a target, which is `term`, if it holds a chosen value.
    pub(super) fn check_free_of_any(&self, term: Id, what: &str, span: Span) -> Result<(), Problem> {
        if !self.arena.has_symbol(term) {
            return Ok(());
        }
        let message = format!("a value of `for any` stands only in the output, and this is the {what}");
        let help = "write it to a variable, and use that in the next step; or shape it there, as in `ite(n < 0, 0, n)`";
        Err(Problem::new(Code::UnknownName, span, message).help(help))
    }

    /// Finds the operators that choose, once all rules are known.
    pub(super) fn mark_choices(&mut self) {
        let language = &mut self.language;
        let mut starters: FxHashMap<Head, Vec<OperatorId>> = FxHashMap::default();
        let mut pending: Vec<OperatorId> =
            language.operators.keys().filter(|&id| language.operators[id].nondet).collect();
        if let (Some(&first), Some(_)) = (pending.first(), &language.code) {
            self.problems.push(in_flat_code(language.operators[first].span));
        }
        for rule in &language.rules {
            for id in self.arena.subterms(&[rule.target]) {
                starters.entry(self.arena.head(id)).or_default().push(rule.operator);
            }
            if !rule.any.is_empty() {
                pending.push(rule.operator);
            }
        }
        language.has_choice = !pending.is_empty();
        while let Some(operator) = pending.pop() {
            language.operators[operator].chooses = true;
            pending.extend(starters.remove(&Head::Stmt(operator)).unwrap_or_default());
        }
    }
}

fn in_flat_code(span: Span) -> Problem {
    Problem::new(Code::SortMismatch, span, "an instruction of flat code makes no choice")
        .help("read what is not known from a hidden variable or a stream")
}

impl LanguageDef {
    /// Whether a run of the program may make a choice.
    #[inline]
    pub fn chooses(&self, arena: &Arena, program: Id) -> bool {
        self.has_choice && arena.mentions(program, &|head| matches!(head, Head::Stmt(id) if self.operators[id].chooses))
    }

    /// Whether the operator is `nondet`, or one of its rules has `for any`.
    pub fn chooses_in_own_rules(&self, operator: &Operator) -> bool {
        operator.nondet || operator.rules.iter().any(|&rule| !self.rules[rule].any.is_empty())
    }

    /// The sorts that `for any` has somewhere, each once.
    pub fn any_sorts(&self) -> Vec<Sort> {
        let mut sorts = Vec::new();
        for (_, sort) in self.rules.iter().flat_map(|rule| &rule.any) {
            if !sorts.contains(sort) {
                sorts.push(*sort);
            }
        }
        sorts
    }
}
