//! Definition 7 taken literally: every statement argument steps, and each combination of their successors gives one
//! successor for each rule that fits it. It is exponential, and plain on purpose: the fast step is compared with it.
//! It is for programs that make no choice.

use super::listing::Listing;
use super::{Config, Limit, MAX_SUCCESSORS};
use crate::spec::{LanguageDef, Meta, Rule, RuleState};
use crate::term::{Arena, Args, Flat, Head, Id, Op, Sort, grow};
use smallvec::SmallVec;

/// For each argument of a statement, its successors if it is a statement too.
type Options = SmallVec<[Option<Vec<Config>>; 4]>;

/// The meta-substitution of Definition 6: the source, and the successor chosen for each of its statement arguments.
struct Combination<'a> {
    source: &'a Config,
    addresses: [Id; 3],
    chosen: SmallVec<[Option<&'a Config>; 4]>,
}

pub fn step(language: &LanguageDef, arena: &mut Arena, source: &Config) -> Result<Vec<Config>, Limit> {
    match Listing::of(arena, source.program) {
        Some(listing) => step_code(language, arena, source, &listing),
        None => step_statement(language, arena, source, language.first_addresses()),
    }
}

/// A rule that jumps to `e` stands for one with the trigger `e = k` for each landing `k`, and one for the rest.
fn step_code(
    language: &LanguageDef,
    arena: &mut Arena,
    source: &Config,
    listing: &Listing,
) -> Result<Vec<Config>, Limit> {
    let instruction = Config { program: listing.instruction, ..source.clone() };
    let mut successors = Vec::new();
    for mut next in step_statement(language, arena, &instruction, listing.addresses)? {
        match (arena.head(next.program), &language.code) {
            (Head::Flat(Flat::Next), _) => next.program = listing.following,
            (Head::Flat(Flat::Goto), Some(code)) => {
                let address = arena.substitute(arena.operands(next.program)[0], &source.sigma);
                let taken = next.pc;
                for &(landing, program) in &listing.landings {
                    let hits = arena.op(Op::Eq, &[address, landing]);
                    successors.push(Config::new(program, &next.sigma, arena.and(taken, hits)));
                    let misses = arena.not(hits);
                    next.pc = arena.and(next.pc, misses);
                }
                next.program = code.astray.outcome;
                if let Some(var) = code.astray.address_in {
                    next.sigma[var] = address;
                }
            }
            _ => {}
        }
        successors.push(next);
    }
    Ok(successors)
}

fn step_statement(
    language: &LanguageDef,
    arena: &mut Arena,
    source: &Config,
    addresses: [Id; 3],
) -> Result<Vec<Config>, Limit> {
    let Head::Stmt(operator) = arena.head(source.program) else { return Ok(Vec::new()) };
    let mut options = Options::new();
    for program in Args::from_slice(arena.args(source.program)) {
        if arena.kind(program).is_none() {
            options.push(Some(grow(|| step(language, arena, &Config { program, ..source.clone() }))?));
        } else {
            options.push(None);
        }
    }
    let combinations = options.iter().flatten().map(Vec::len).fold(1, usize::saturating_mul);
    if combinations > MAX_SUCCESSORS {
        return Err(Limit::Successors);
    }
    let mut successors = Vec::new();
    for number in 0..combinations {
        let substitution = Combination::numbered(source, addresses, &options, number);
        for rule in language.rules_of(operator) {
            if substitution.fits(arena, rule) {
                successors.push(substitution.conclude(arena, rule));
            }
        }
    }
    Ok(successors)
}

impl<'a> Combination<'a> {
    /// Each digit of `number` picks the successor of one argument.
    fn numbered(source: &'a Config, addresses: [Id; 3], options: &'a Options, mut number: usize) -> Combination<'a> {
        let mut chosen = SmallVec::new();
        for successors in options {
            if let Some(successors) = successors {
                chosen.push(Some(&successors[number % successors.len()]));
                number /= successors.len();
            } else {
                chosen.push(None);
            }
        }
        Combination { source, addresses, chosen }
    }

    fn fits(&self, arena: &Arena, rule: &Rule) -> bool {
        let mut premises = rule.premises.iter();
        premises.all(|premise| self.chosen[premise.param].is_some_and(|next| premise.accepts(arena, next.program)))
    }

    fn conclude(&self, arena: &mut Arena, rule: &Rule) -> Config {
        let trigger = self.apply(arena, rule.trigger, Some(RuleState::Input));
        let mut pc = self.source.pc;
        for conjunct in self.chosen.iter().flatten().map(|premise| premise.pc).chain([trigger]) {
            pc = arena.node(Head::Op(Op::And), Some(Sort::Bool), &[pc, conjunct]);
        }
        let mut sigma = SmallVec::from_slice(self.state(rule.base));
        for update in &rule.updates {
            let variable = self.apply(arena, update.variable, None);
            if let Head::Var(variable) = arena.head(variable) {
                sigma[variable as usize] = self.apply(arena, update.value, Some(RuleState::Input));
            }
        }
        Config { program: self.apply(arena, rule.target, None), sigma, pc, taken: 0 }
    }

    fn state(&self, state: RuleState) -> &[Id] {
        match state {
            RuleState::Input => &self.source.sigma,
            RuleState::Output(param) => &self.chosen[param].unwrap_or(self.source).sigma,
        }
    }

    /// Replaces the meta-variables of `template`, and reads its variables in `state` if there is one.
    fn apply(&self, arena: &mut Arena, template: Id, state: Option<RuleState>) -> Id {
        arena.replace(template, &mut |arena, node| match arena.head(node) {
            Head::Var(index) => state.map(|state| self.state(state)[index as usize]),
            Head::Placeholder(placeholder) => match placeholder.into() {
                Meta::Next(param) => self.chosen[param].map(|premise| premise.program),
                Meta::At(named) => Some(self.apply(arena, arena.operands(node)[0], Some(named))),
                Meta::Address(address) => Some(self.addresses[address as usize]),
                Meta::Param(place) => {
                    let argument = arena.args(self.source.program)[place];
                    Some(if state.is_some() { self.apply(arena, argument, state) } else { argument })
                }
            },
            Head::Defined => {
                let expanded = self.expand_defined(arena, arena.operands(node)[0]);
                Some(self.apply(arena, expanded, state))
            }
            _ => None,
        })
    }

    /// `defined(inner)`, which is expanded after the parameters are put in, and before any state is applied.
    fn expand_defined(&self, arena: &mut Arena, inner: Id) -> Id {
        let inner = arena.replace(inner, &mut |arena, part| match Meta::at_root(arena, part) {
            Some(Meta::Param(place)) => Some(arena.args(self.source.program)[place]),
            Some(Meta::Address(address)) => Some(self.addresses[address as usize]),
            _ => None,
        });
        let inner = arena.expand_defined(inner);
        arena.defined(inner)
    }
}
