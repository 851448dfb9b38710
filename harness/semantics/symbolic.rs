//! The symbolic step of Definition 7, made fast: it steps only the premises that the rules name, each once for
//! its operator, and conjoins the old path condition once.

use super::plan::{Axiom, Plan, Test, accepting, plans};
use super::{Limit, MAX_SUCCESSORS};
use crate::spec::{Language, Rule};
use crate::term::{Arena, Args, Head, Id, Op, deep};
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
pub struct Successor {
    pub program: Id,
    /// Where its state starts; see [`Successors::sigma`].
    sigma: u32,
    /// The whole path condition.
    pub pc: Id,
    /// What this step added to the path condition. Only the derived step fills in this and what follows.
    pub guard: Id,
    /// The rule that says most about the step: the outermost with a trigger, or else the innermost.
    pub rule: u32,
    /// Whether the step starts another round of a loop.
    pub loops: bool,
}

/// Symbolic configurations, with their states in one buffer that is used again.
#[derive(Clone, Debug, Default)]
pub struct Successors {
    pub list: Vec<Successor>,
    sigmas: Vec<Id>,
    width: usize,
}

impl Successors {
    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();
        self.sigmas.clear();
    }

    pub fn push(&mut self, program: Id, sigma: &[Id], pc: Id) {
        self.width = sigma.len();
        self.list.push(Successor { program, sigma: self.sigmas.len() as u32, pc, guard: pc, rule: 0, loops: false });
        self.sigmas.extend_from_slice(sigma);
    }

    #[inline(always)]
    pub fn sigma(&self, successor: &Successor) -> &[Id] {
        self.state(successor.sigma)
    }

    #[inline(always)]
    fn state(&self, start: u32) -> &[Id] {
        &self.sigmas[start as usize..][..self.width]
    }
}

/// A rule's source, and a successor for each of its premises.
struct Instance<'r> {
    rule: &'r Rule,
    program: Id,
    chosen: SmallVec<[Successor; 2]>,
}

impl Instance<'_> {
    #[inline(always)]
    fn premise(&self, param: u32) -> Option<&Successor> {
        self.rule.premises.iter().position(|premise| premise.param == param as usize).map(|at| &self.chosen[at])
    }

    /// Where a state starts, given its number as in [`Head::At`].
    #[inline(always)]
    fn state(&self, state: u32) -> u32 {
        state.checked_sub(1).and_then(|param| self.premise(param)).map_or(0, |premise| premise.sigma)
    }
}

pub struct Symbolic<'a> {
    pub language: &'a Language,
    pub(super) plans: Box<[Plan]>,
    /// The last argument that a state was applied to, that state, and the result. `b` and `!b` then cost one walk.
    last: (Id, u32, Id),
    /// The combinations of premises that this step may still try. A program whose arguments share their parts is
    /// exponential as a tree, so a bound for each operator would not do.
    combinations: usize,
}

impl<'a> Symbolic<'a> {
    pub fn new(language: &'a Language) -> Symbolic<'a> {
        Symbolic { language, plans: plans(language), last: Default::default(), combinations: 0 }
    }

    /// Fills `out` with the successors of `(program, sigma, pc)`, but for those whose trigger is `false` as written.
    pub fn step(
        &mut self,
        arena: &mut Arena,
        program: Id,
        sigma: &[Id],
        pc: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        self.begin(&[sigma], out);
        self.combinations = 16 * MAX_SUCCESSORS;
        let plans = std::mem::take(&mut self.plans);
        let derived = self.derive(&plans, arena, program, out);
        self.plans = plans;
        derived?;
        for successor in &mut out.list {
            successor.pc = arena.and(pc, successor.guard);
        }
        Ok(())
    }

    /// Lemma 2's symbolic side: a rule's output for `program`, from states numbered as in [`Head::At`].
    pub fn output_of(&mut self, arena: &mut Arena, rule: &Rule, program: Id, states: &[&[Id]]) -> Vec<Id> {
        let mut out = Successors::default();
        self.begin(states, &mut out);
        let at = |param: usize| Successor { sigma: ((param + 1) * out.width) as u32, ..Successor::default() };
        let instance = Instance { rule, program, chosen: rule.premises.iter().map(|p| at(p.param)).collect() };
        let output = self.output(arena, &instance, &mut out);
        out.state(output).to_vec()
    }

    #[inline(always)]
    fn begin(&mut self, states: &[&[Id]], out: &mut Successors) {
        out.clear();
        out.width = states[0].len();
        states.iter().for_each(|state| out.sigmas.extend_from_slice(state));
        self.last = Default::default();
    }

    /// Appends the successors of `program` from the state at 0, each with its guard.
    fn derive(&mut self, plans: &[Plan], arena: &mut Arena, program: Id, out: &mut Successors) -> Result<(), Limit> {
        let (Head::Stmt(operator), start) = (arena.head(program), out.list.len()) else { return Ok(()) };
        match plans.get(operator as usize) {
            Some(Plan::Axioms(axioms)) if axioms.len() <= MAX_SUCCESSORS => self.axioms(arena, axioms, program, out),
            Some(Plan::Wrapper(param, wraps)) => {
                let argument = arena.args(program)[*param];
                deep(arena.size(argument), || self.derive(plans, arena, argument, out))?;
                let mut kept = start;
                for at in start..out.list.len() {
                    let next = out.list[at];
                    let Some(wrap) = accepting(wraps, arena, next.program) else { continue };
                    let target = wrap.target.build(arena, program, next.program).unwrap_or(program);
                    let loops = next.loops || self.language.rules[wrap.rule].loops;
                    (out.list[kept], kept) = (Successor { program: target, loops, ..next }, kept + 1);
                }
                out.list.truncate(kept);
            }
            _ => return self.general(plans, arena, operator, program, out),
        }
        Ok(())
    }

    #[inline(always)]
    fn axioms(&mut self, arena: &mut Arena, axioms: &[Axiom], program: Id, out: &mut Successors) {
        let mut guard = Id::TRUE;
        for axiom in axioms {
            let rule = &self.language.rules[axiom.rule];
            let instance = || Instance { rule, program, chosen: SmallVec::new() };
            guard = match axiom.test {
                Test::Always => Id::TRUE,
                Test::Param(place) => arena.substitute(arena.args(program)[place], out.state(0)),
                Test::Opposite => arena.not(guard),
                Test::General => self.read(arena, rule.guard, &instance(), 0, out),
            };
            if guard == Id::FALSE {
                continue;
            }
            let target =
                axiom.target.build(arena, program, program).unwrap_or_else(|| target(arena, rule.target, &instance()));
            let sigma = match axiom.assigns.map(|(variable, value)| (arena.head(arena.args(program)[variable]), value))
            {
                Some((Head::Var(variable), value)) => {
                    let (output, value) =
                        (out.sigmas.len(), arena.substitute(arena.args(program)[value], out.state(0)));
                    out.sigmas.extend_from_within(..out.width);
                    out.sigmas[output + variable as usize] = value;
                    output as u32
                }
                _ if rule.updates.is_empty() => 0,
                _ => self.output(arena, &instance(), out),
            };
            out.list.push(Successor {
                program: target,
                sigma,
                pc: guard,
                guard,
                rule: axiom.rule as u32,
                loops: rule.loops,
            });
        }
    }

    /// For any operator: steps each premise once, and tries each rule on each combination of their successors.
    #[inline(never)]
    fn general(
        &mut self,
        plans: &[Plan],
        arena: &mut Arena,
        operator: u32,
        program: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        let language = self.language;
        let (rules, start) = (&language.operators[operator as usize].rules, out.list.len());
        let mut stepped: SmallVec<[(usize, Range<usize>); 2]> = SmallVec::new();
        for premise in rules.iter().flat_map(|&rule| &language.rules[rule].premises) {
            if !stepped.iter().any(|(param, _)| *param == premise.param) {
                let (argument, from) = (arena.args(program)[premise.param], out.list.len());
                deep(arena.size(argument), || self.derive(plans, arena, argument, out))?;
                stepped.push((premise.param, from..out.list.len()));
            }
        }
        let own = out.list.len();
        for &index in rules {
            let mut instance = Instance { rule: &language.rules[index], program, chosen: SmallVec::new() };
            self.combine(arena, &mut instance, index as u32, &stepped, own + MAX_SUCCESSORS, out)?;
        }
        if own > start {
            out.list.copy_within(own.., start);
            out.list.truncate(out.list.len() - (own - start));
        }
        Ok(())
    }

    /// Concludes once for each way to choose successors for the premises that have none yet. The list may get
    /// as long as `longest`.
    fn combine(
        &mut self,
        arena: &mut Arena,
        instance: &mut Instance<'_>,
        index: u32,
        stepped: &[(usize, Range<usize>)],
        longest: usize,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        self.combinations = self.combinations.checked_sub(1).ok_or(Limit::Successors)?;
        let Some(premise) = instance.rule.premises.get(instance.chosen.len()) else {
            self.conclude(arena, instance, index, out);
            return if out.list.len() > longest { Err(Limit::Successors) } else { Ok(()) };
        };
        for at in stepped.iter().find(|(param, _)| *param == premise.param).map_or(0..0, |(_, range)| range.clone()) {
            if premise.accepts(arena, out.list[at].program) {
                instance.chosen.push(out.list[at]);
                self.combine(arena, instance, index, stepped, longest, out)?;
                instance.chosen.pop();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn conclude(&mut self, arena: &mut Arena, instance: &Instance<'_>, index: u32, out: &mut Successors) {
        let rule = instance.rule;
        let trigger = if rule.guard == Id::TRUE { Id::TRUE } else { self.read(arena, rule.guard, instance, 0, out) };
        let premises = instance.chosen.iter().fold(Id::TRUE, |all, premise| arena.and(all, premise.guard));
        let guard = arena.and(premises, trigger);
        if guard != Id::FALSE {
            let (program, sigma) = (target(arena, rule.target, instance), self.output(arena, instance, out));
            let inner = instance.chosen.first().filter(|_| rule.guard == Id::TRUE);
            let loops = rule.loops || instance.chosen.iter().any(|premise| premise.loops);
            let rule = inner.map_or(index, |inner| inner.rule);
            out.list.push(Successor { program, sigma, pc: guard, guard, rule, loops });
        }
    }

    #[inline(always)]
    fn output(&mut self, arena: &mut Arena, instance: &Instance<'_>, out: &mut Successors) -> u32 {
        let base = instance.state(instance.rule.base as u32);
        if instance.rule.updates.is_empty() {
            return base;
        }
        let output = out.sigmas.len();
        out.sigmas.extend_from_within(base as usize..base as usize + out.width);
        for update in &instance.rule.updates {
            let variable = target(arena, update.variable, instance);
            if let Head::Var(variable) = arena.head(variable) {
                out.sigmas[output + variable as usize] = self.read(arena, update.expanded, instance, 0, out);
            }
        }
        output as u32
    }

    /// An expression of a rule, read in the symbolic state that starts at `state`.
    fn read(&mut self, arena: &mut Arena, template: Id, instance: &Instance<'_>, state: u32, out: &Successors) -> Id {
        match arena.head(template) {
            Head::Lit => template,
            Head::Var(index) => out.state(state)[index as usize],
            Head::At(inner) => self.read(arena, arena.operands(template)[0], instance, instance.state(inner), out),
            Head::Param(_) | Head::Defined => {
                let argument = target(arena, template, instance);
                if (self.last.0, self.last.1) != (argument, state) {
                    self.last = (argument, state, arena.substitute(argument, out.state(state)));
                }
                self.last.2
            }
            head => {
                let mut args = Args::new();
                for place in 0..arena.args(template).len() {
                    let arg = arena.args(template)[place];
                    args.push(deep(arena.size(arg), || self.read(arena, arg, instance, state, out)));
                }
                match head {
                    Head::Op(Op::Not) => arena.not(args[0]),
                    Head::Op(Op::And) => arena.and(args[0], args[1]),
                    Head::Op(Op::Or) => arena.or(args[0], args[1]),
                    _ => arena.with_args(template, &args),
                }
            }
        }
    }
}

/// Plain syntax of a rule, with no state applied.
#[inline(always)]
fn target(arena: &mut Arena, template: Id, instance: &Instance<'_>) -> Id {
    match arena.head(template) {
        Head::Param(index) => arena.args(instance.program)[index as usize],
        Head::Next(index) => instance.premise(index).map_or(template, |premise| premise.program),
        _ if arena.size(template) == 1 => template,
        _ => deep(arena.size(template), || compound_target(arena, template, instance)),
    }
}

fn compound_target(arena: &mut Arena, template: Id, instance: &Instance<'_>) -> Id {
    let mut args = Args::new();
    for place in 0..arena.args(template).len() {
        args.push(target(arena, arena.args(template)[place], instance));
    }
    match arena.head(template) {
        Head::Defined => arena.defined(args[0]),
        _ => arena.with_args(template, &args),
    }
}
