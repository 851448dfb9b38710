//! Which expression operators a spec offers, and how much of the spec an engine takes on.

use super::{Failure, Offer, Operation, Request};
use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Id, Variable};

/// The operators that a generated term can hold: those in `uses`, and those that the rules put in outputs.
pub fn offered_operators(language: &LanguageDef) -> Vec<Head> {
    let values: Vec<Id> = language.rules.iter().flat_map(|rule| &rule.updates).map(|update| update.expanded).collect();
    let mut heads = language.uses.clone();
    for head in language.arena.subterms(&values).into_iter().map(|id| language.arena.head(id)) {
        if matches!(head, Head::Op(_) | Head::Call(_)) && !heads.contains(&head) {
            heads.push(head);
        }
    }
    heads
}

impl Offer {
    /// An engine that lists no operators was written for those of version 1, and reads all but the added ones.
    pub(crate) fn reads(&self, arena: &Arena, head: Head) -> bool {
        match &self.operators {
            Some(listed) => listed.iter().any(|name| name == arena.name(head)),
            None => !head.is_added_op(),
        }
    }

    /// Whether generated cases for this engine may hold a statement, an operator or a `fun`.
    pub(crate) fn accepts(&self, arena: &Arena, head: Head) -> bool {
        match (head, &self.statements) {
            (Head::Stmt(_), Some(listed)) => listed.iter().any(|name| name == arena.name(head)),
            (Head::Stmt(_), None) => true,
            _ => self.reads(arena, head),
        }
    }

    /// The spec's added operators that the engine does not list, and so is never sent. One that stands only in rules
    /// is in no request about a whole run anyway.
    pub(crate) fn unlisted<'l>(&self, language: &'l LanguageDef) -> Vec<&'l str> {
        let arena = &language.arena;
        let reads_terms = self.operations.iter().any(|&own| own.takes_term() || own == Operation::Step);
        let sent = if reads_terms { offered_operators(language) } else { language.uses.clone() };
        let unread = sent.into_iter().filter(|&head| head.is_added_op() && !self.reads(arena, head));
        unread.map(|head| arena.name(head)).collect()
    }

    /// Refuses an `untracked` that names no variable, or that leaves none to compare.
    pub(super) fn check_untracked(&self, arena: &Arena) -> Result<(), Failure> {
        if let Some(name) = self.untracked.iter().find(|name| arena.var_named(name).is_none()) {
            return Err(format!("`untracked` holds `{name}`, which is no variable of the spec").into());
        }
        let is_compared = |variable: &Variable| {
            variable.is_observed() && !variable.is_fixed && !self.untracked.iter().any(|name| **name == *variable.name)
        };
        if !self.untracked.is_empty() && !arena.vars().iter().any(is_compared) {
            return Err("`untracked` leaves no variable to compare".to_string().into());
        }
        Ok(())
    }

    /// The offer of an engine that reads all that the spec's terms can hold.
    pub(super) fn reading_all(self, language: &LanguageDef) -> Offer {
        let arena = &language.arena;
        let mut written: Vec<Id> = language.rules.iter().flat_map(|rule| [rule.guard, rule.target]).collect();
        written.extend(arena.funs().iter().flat_map(|fun| [fun.body, fun.requires]));
        let mut heads = offered_operators(language);
        for head in arena.subterms(&written).into_iter().map(|id| arena.head(id)) {
            if head.is_added_op() && !heads.contains(&head) {
                heads.push(head);
            }
        }
        if !heads.iter().any(|&head| head.is_added_op()) {
            return self;
        }
        self.operators(heads.into_iter().map(|head| arena.name(head)))
    }

    /// Refuses, on the engine's behalf, a request that holds an added operator which it has not listed. Generation
    /// keeps to the list, but a saved case, a rule's target or the engine's own reply may bring one. So too with a
    /// concrete start that it has not asked for, which the history of a saved case may hold.
    #[inline]
    pub(super) fn check_reads(&self, arena: &Arena, request: &Request<'_>) -> Result<(), Failure> {
        if !self.concrete_starts && !request.concrete(arena).is_empty() {
            return Err(Failure::Unsupported("a concrete start, which it does not ask for".into()));
        }
        if !arena.has_seen_added_op() {
            return Ok(());
        }
        let is_unread = |head: Head| head.is_added_op() && !self.reads(arena, head);
        for root in [request.subject, request.pc].into_iter().chain(request.sigma.iter().copied()) {
            if let Some(head) = arena.find_head(root, &is_unread) {
                return Err(Failure::Unsupported(format!(
                    "`{}`, which it does not list in `operators`",
                    arena.name(head)
                )));
            }
        }
        Ok(())
    }
}
