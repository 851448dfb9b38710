//! What `without` takes from the items that a spec inherits.

use super::ast::{DropDecl, DropKind, ExprId, Exprs, Item, Name, RuleDecl, Shape, VarsDecl};
use super::declare::Resolver;
use super::{Claim, Code, Example, LanguageDef, Problem, Source, Span, did_you_mean};
use crate::term::{Head, View, grow};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The items of a chain of files, gathered from the innermost outwards.
pub struct Inheritance<'a> {
    sources: &'a Arc<[Source]>,
    exprs: &'a Exprs,
    pub items: Vec<Item>,
    /// The operators and variables that have been dropped.
    dropped: Vec<DropDecl>,
}

/// The entries of one `without`.
struct Drops<'a>(&'a [DropDecl]);

impl<'a> Inheritance<'a> {
    pub fn new(sources: &'a Arc<[Source]>, exprs: &'a Exprs) -> Inheritance<'a> {
        Inheritance { sources, exprs, items: Vec::new(), dropped: Vec::new() }
    }

    /// Takes out what a file's `without` names, and what cannot stand without that.
    pub fn apply(&mut self, without: &[DropDecl], problems: &mut Vec<Problem>) {
        if without.is_empty() {
            return;
        }
        // An item with a syntax error may be the one that is meant.
        if !self.items.iter().any(|item| matches!(item, Item::Broken { .. })) {
            problems.extend(without.iter().filter_map(|entry| self.unmatched(entry)));
        }
        let drops = Drops(without);
        let stranded = self.stranded_tests(&drops);
        self.items.retain_mut(|item| {
            let is_stranded = item.label().is_some_and(|label| stranded.contains(&label.span));
            !is_stranded && drops.trim(item, self.exprs)
        });
        let is_declaration = |entry: &&DropDecl| matches!(entry.kind, DropKind::Operator | DropKind::Variable);
        self.dropped.extend(without.iter().filter(is_declaration).cloned());
    }

    /// What an entry of this kind can name.
    fn names(&self, kind: DropKind) -> Vec<Arc<str>> {
        let mut all = Vec::new();
        for item in &self.items {
            match (kind, item) {
                (DropKind::Label, _) => all.extend(label_of(item)),
                (DropKind::Operator, Item::Op(operator)) => all.push(operator.name.text.clone()),
                (DropKind::Variable, Item::Vars(VarsDecl { names, .. })) | (DropKind::Use, Item::Uses(names)) => {
                    all.extend(names.iter().map(|name| name.text.clone()));
                }
                _ => {}
            }
        }
        all
    }

    /// The fault of an entry that names nothing.
    fn unmatched(&self, entry: &DropDecl) -> Option<Problem> {
        let name = &entry.name.text;
        let known = self.names(entry.kind);
        if known.contains(name) {
            return None;
        }
        let message = format!("the extended spec has no {} `{name}`", noun(entry.kind));
        let mut problem = Problem::new(Code::BadExtends, entry.name.span, message);
        let kinds = [DropKind::Operator, DropKind::Variable, DropKind::Use, DropKind::Label];
        problem.help = match kinds.into_iter().find(|&kind| self.names(kind).contains(name)) {
            Some(kind) => Some(format!("to drop the {} `{name}`, write `{}{name}`", noun(kind), prefix(kind))),
            None => did_you_mean(name, known.iter().map(|known| &**known)),
        };
        Some(problem)
    }

    /// The places of the labels of the examples and claims that need something that is dropped.
    fn stranded_tests(&self, drops: &Drops<'_>) -> FxHashSet<Span> {
        if drops.0.iter().all(|entry| entry.kind == DropKind::Label) {
            return FxHashSet::default();
        }
        // An example can be read only in the notation that it was written for. Faults are reported with the whole spec.
        let parent = Resolver::resolve("".into(), self.sources, &self.items, self.exprs, &mut Vec::new());
        let examples = parent.examples.iter().filter(|example| drops.strands_example(example));
        let claims = parent.claims.iter().filter(|claim| drops.strands_claim(&parent, claim));
        examples.map(|example| example.span).chain(claims.map(|claim| claim.span)).collect()
    }

    /// Rewrites each complaint about an unknown name that `without` has dropped, so that it points there.
    pub fn explain(&self, problems: &mut [Problem]) {
        for problem in problems {
            let is_missing = |entry: &&DropDecl| problem.missing.as_ref() == Some(&entry.name.text);
            let Some(DropDecl { kind, name }) = self.dropped.iter().rfind(is_missing) else { continue };
            let what = format!("the {} `{}`", noun(*kind), name.text);
            let is_inherited = problem.span.file > name.span.file;
            *problem = match self.rule_at(problem.span) {
                Some(RuleDecl { label, .. }) if is_inherited => {
                    let message = format!("the rule `{}` needs {what}, which `without` drops", label.text);
                    let help = format!("drop `{}` or its operator too, or declare `{}` again", label.text, name.text);
                    Problem::new(Code::BadExtends, name.span, message).related(problem.span, "needed here").help(help)
                }
                _ => Problem::new(problem.code, problem.span, &problem.message)
                    .related(name.span, "dropped here")
                    .help(format!("keep {what}, or declare it again")),
            };
        }
    }

    fn rule_at(&self, place: Span) -> Option<&RuleDecl> {
        self.items.iter().find_map(|item| match item {
            Item::Rule(rule) if rule.span.file == place.file && rule.span.range().contains(&place.range().start) => {
                Some(rule)
            }
            _ => None,
        })
    }
}

impl Drops<'_> {
    fn has(&self, kind: DropKind, name: &str) -> bool {
        self.0.iter().any(|entry| entry.kind == kind && *entry.name.text == *name)
    }

    /// Takes the dropped names out of an item's list, and says whether the item stays.
    fn trim(&self, item: &mut Item, exprs: &Exprs) -> bool {
        if label_of(item).is_some_and(|label| self.has(DropKind::Label, &label)) {
            return false;
        }
        let trim = |kind: DropKind, names: &mut Vec<Name>| {
            names.retain(|name| !self.has(kind, &name.text));
            !names.is_empty()
        };
        match item {
            Item::Vars(VarsDecl { names, .. }) => trim(DropKind::Variable, names),
            Item::Uses(names) => trim(DropKind::Use, names),
            Item::Propagate { operators, .. } => trim(DropKind::Operator, operators),
            Item::Op(operator) => !self.has(DropKind::Operator, &operator.name.text),
            Item::Rule(rule) => match &exprs[rule.conclusion.source].shape {
                Shape::Name(name) | Shape::Call(name) => !self.has(DropKind::Operator, name),
                _ => true,
            },
            Item::Alias(aliases) => {
                aliases.retain(|(_, variable)| !self.has(DropKind::Variable, &variable.text));
                true
            }
            Item::Macro(decl) => !self.drops_part_of(decl.body, exprs),
            Item::Code(_)
            | Item::Final(_)
            | Item::Definition
            | Item::Fun(_)
            | Item::Example(_)
            | Item::Claim(_)
            | Item::Broken { .. } => true,
        }
    }

    /// Whether the body of a macro names an operator or a variable that is dropped.
    fn drops_part_of(&self, id: ExprId, exprs: &Exprs) -> bool {
        let is_dropped = match &exprs[id].shape {
            Shape::Name(name) | Shape::Call(name) => {
                self.has(DropKind::Operator, name) || self.has(DropKind::Variable, name)
            }
            _ => false,
        };
        is_dropped || exprs[id].args.iter().any(|&arg| grow(|| self.drops_part_of(arg, exprs)))
    }

    fn strands_example(&self, example: &Example) -> bool {
        let in_program = example.program.fold(|term, args: &[bool]| {
            let is_dropped = match term.view() {
                View::Stmt(name, _) => self.has(DropKind::Operator, name),
                View::Var(name) => self.has(DropKind::Variable, name),
                View::Op(op, _) => self.has(DropKind::Use, op.name()),
                View::Call(name, _) => self.has(DropKind::Use, name),
                View::Lit(_) => false,
            };
            is_dropped || args.contains(&true)
        });
        let last_values = example.endings.iter().flat_map(|ending| ending.values.iter());
        in_program || example.from.iter().chain(last_values).any(|(name, _)| self.has(DropKind::Variable, name))
    }

    /// A claim may hold any expression operator, as a rule may, so `uses` is nothing to it.
    fn strands_claim(&self, parent: &LanguageDef, claim: &Claim) -> bool {
        let is_dropped = |head: Head| match head {
            Head::Stmt(_) => self.has(DropKind::Operator, parent.arena.name(head)),
            Head::Var(_) => self.has(DropKind::Variable, parent.arena.name(head)),
            _ => false,
        };
        claim.sides.iter().chain([&claim.condition]).any(|&part| parent.arena.mentions(part, &is_dropped))
    }
}

/// The rule that `propagate o through f` stands for is called `f-o`.
fn label_of(item: &Item) -> Option<Arc<str>> {
    match item {
        Item::Propagate { outcomes, operators, .. } => {
            Some(format!("{}-{}", operators[0].text, outcomes[0].text).into())
        }
        _ => item.label().map(|label| label.text.clone()),
    }
}

fn noun(kind: DropKind) -> &'static str {
    match kind {
        DropKind::Label => "rule, example or claim",
        DropKind::Operator => "operator",
        DropKind::Variable => "variable",
        DropKind::Use => "`uses` entry",
    }
}

/// What stands before the name in an entry of this kind.
fn prefix(kind: DropKind) -> &'static str {
    match kind {
        DropKind::Label => "",
        DropKind::Operator => "op ",
        DropKind::Variable => "var ",
        DropKind::Use => "uses ",
    }
}
