//! One way in which a bug shows: what a case must hold, and what its concrete run must do.

use super::route::{Route, Tracer, Turn};
use crate::case::{General, Input, Shape};
use crate::law::{Family, Fault, Law, Subject, Violation};
use crate::spec::ClaimId;
use crate::term::{Arena, Head, Id, Lanes, Sort, lanes_where};

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub law: Law,
    pub symptom: Symptom,
    pub family: Family,
    pub fault: Option<Fault>,
    pub claim: Option<ClaimId>,
    /// The statements that it needs, the one to blame first.
    pub statements: Vec<Shape>,
    /// The expressions that it needs, wherever they stand.
    pub expressions: Vec<Shape>,
    /// If those are constant: the sort of their operands. A library often has other code to fold a wider word.
    pub constant_sort: Option<Sort>,
    /// The turns at the statement to blame. There are none if the failure does not depend on the state.
    pub turns: Vec<Turn>,
    /// How many entries of σ it needs.
    pub sigma: usize,
    pub needs_pc: bool,
    /// Whether it shows only if `explore` starts with some variable concrete.
    pub needs_concrete: bool,
    /// Whether the engine can be asked for no smaller unit of work than the one that failed, so that its turns tell
    /// its bug. A bug that only whole runs show, in an engine whose steps are right, is not one of a rule.
    pub is_of_a_rule: bool,
}

/// What is wrong with a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// Nothing in it admits the state.
    Gap,
    /// Two of its successors or paths do.
    Overlap,
    Model,
    Other,
}

impl Symptom {
    pub fn of(violation: &Violation) -> Symptom {
        let breaks = |law: Law| violation.law == law || violation.also.contains(&law);
        match violation.law {
            Law::PcCoverage | Law::RunComplete => Symptom::Gap,
            Law::PathModel => Symptom::Model,
            _ if breaks(Law::PcDisjoint) || breaks(Law::RunDisjoint) => Symptom::Overlap,
            _ => Symptom::Other,
        }
    }
}

/// A case as one family of laws is about to see it.
pub struct Scene<'s, 'a> {
    pub tracer: &'s mut Tracer<'a>,
    pub arena: &'s mut Arena,
    pub input: Input,
    pub family: Family,
    subterms: Vec<Id>,
    /// One for each state, once a pattern has asked; and whether they have their sides.
    routes: Option<(Vec<Route>, bool)>,
}

impl<'s, 'a> Scene<'s, 'a> {
    pub fn new(tracer: &'s mut Tracer<'a>, arena: &'s mut Arena, input: &Input, family: Family) -> Scene<'s, 'a> {
        let subterms = arena.subterms(&input.terms(arena, family.parts()));
        Scene { tracer, arena, input: input.clone(), family, subterms, routes: None }
    }

    pub fn replace(&mut self, input: Input) {
        self.subterms = self.arena.subterms(&input.terms(self.arena, self.family.parts()));
        self.routes = None;
        self.input = input;
    }

    /// The states whose route has all these turns.
    pub fn taking(&mut self, turns: &[Turn]) -> Lanes {
        let all = self.input.all_states();
        if turns.is_empty() {
            return all;
        }
        let with_sides = turns.iter().any(|turn| turn.is_side());
        self.routes.take_if(|(_, has_sides)| with_sides && !*has_sides);
        let (routes, _) = self.routes.get_or_insert_with(|| {
            let route = |lane| self.tracer.route(self.arena, (&self.input, lane), self.family, with_sides);
            ((0..self.input.lanes).map(route).collect(), with_sides)
        });
        lanes_where(all, |lane| routes[lane].has_all(turns))
    }

    fn holds(&self, shape: &Shape, sort: Option<Sort>) -> bool {
        is_among(self.arena, &self.subterms, shape, sort)
    }
}

/// Whether a shape matches one of `terms`. With a `sort`, only those whose operands have it count.
pub fn is_among(arena: &Arena, terms: &[Id], shape: &Shape, sort: Option<Sort>) -> bool {
    if sort.is_none() {
        return shape.is_among(arena, terms);
    }
    terms.iter().any(|&term| operand_sort(arena, term) == sort && shape.matches(arena, term))
}

/// The sort of a term's first operand, if that is a word.
fn operand_sort(arena: &Arena, term: Id) -> Option<Sort> {
    arena.kind(*arena.args(term).first()?).filter(|sort| matches!(sort, Sort::Bv(_)))
}

/// Whether a law fails in some states and holds in others. The rest are about a reply as a whole.
pub fn depends_on_state(law: Law) -> bool {
    !matches!(law, Law::EngineFault | Law::PathModel | Law::PathMass | Law::Claim)
}

/// The statement that is to blame in a smallest program. In a run that is the last, since what follows a wrong step
/// would have been taken away.
fn blamed_statement(tracer: &Tracer<'_>, arena: &mut Arena, mut program: Id, family: Family) -> Id {
    if let Some((_, next)) = arena.next_instruction(program) {
        let last = arena.instructions(program).iter().rfind(|&&own| !tracer.grammar.is_scaffolding(arena, own));
        return if family.is_about_runs() { last.copied().unwrap_or(next) } else { next };
    }
    let sequencer = tracer.grammar.sequencer().map(Head::Stmt);
    let filler = tracer.grammar.filler(arena);
    while family.is_about_runs() && Some(arena.head(program)) == sequencer && arena.args(program)[1] != filler {
        program = arena.args(program)[1];
    }
    program
}

/// The turns that the first state of a smallest case takes at the statement to blame, and at those that this turns into.
pub fn blamed_turns(tracer: &mut Tracer<'_>, arena: &mut Arena, input: &Input, family: Family) -> Vec<Turn> {
    let route = tracer.route(arena, (input, 0), family, true);
    let subject = if family.parts().term { input.term } else { blamed_statement(tracer, arena, input.program, family) };
    let written = arena.subterms(&[input.program]);
    let sequencer = tracer.grammar.sequencer().map(Head::Stmt);
    let mut turns = Vec::new();
    for (turn, at) in route.0 {
        let is_derived = !written.contains(&at) && Some(arena.head(at)) != sequencer;
        if (at == subject || is_derived) && !turns.contains(&turn) {
            turns.push(turn);
        }
    }
    turns
}

impl Pattern {
    /// `has_steps` says that the engine was also asked for single steps of the kind that failed.
    pub fn new(
        tracer: &mut Tracer<'_>,
        arena: &mut Arena,
        general: &General,
        violation: &Violation,
        has_steps: bool,
    ) -> Pattern {
        let Violation { law, family, .. } = *violation;
        let input = &general.input;
        let parts = family.parts();
        let mut pattern = Pattern {
            law,
            symptom: Symptom::of(violation),
            family,
            fault: violation.fault.clone(),
            claim: if parts.claim { input.claim } else { None },
            statements: Vec::new(),
            expressions: Vec::new(),
            constant_sort: None,
            turns: Vec::new(),
            sigma: if parts.sigma { input.changed(arena).count() } else { 0 },
            needs_concrete: !input.concrete_in(parts).is_empty(),
            needs_pc: parts.pc && input.pc != Id::TRUE,
            is_of_a_rule: depends_on_state(law) && !(family.is_about_runs() && has_steps),
        };
        if parts.claim {
            return pattern;
        }
        if depends_on_state(law) {
            pattern.turns = blamed_turns(tracer, arena, input, family);
        }
        let blamed = blamed_statement(tracer, arena, input.program, family);
        let filler = tracer.grammar.filler(arena);
        let route = tracer.route(arena, (input, 0), family, false);
        let is_flat = arena.as_code(input.program).is_some();
        for (id, shape) in general.shapes(arena) {
            if arena.kind(id).is_some() {
                pattern.add_expression(shape);
            } else if id == blamed {
                pattern.add_statement(0, shape, is_flat);
            } else if tracer.grammar.is_scaffolding(arena, id) {
                continue;
            } else if id != filler && (!pattern.is_of_a_rule || route.0.iter().any(|&(_, at)| at == id)) {
                pattern.add_statement(pattern.statements.len(), shape, is_flat);
            }
        }
        if parts.term && !pattern.is_fatal() && pattern.has_only_constants() {
            pattern.constant_sort = operand_sort(arena, input.term);
        }
        // An operator with a bug shows it in any statement. A lone condition may be there only to make a fork.
        let computes = pattern.operators().into_iter().any(|head| tracer.grammar.computes_values(head));
        if computes && pattern.statements.len() == 1 {
            pattern.forget_host();
        }
        // There is no time to learn in which other places a crash shows.
        if pattern.is_fatal() && !pattern.expressions.is_empty() {
            pattern.forget_host();
            pattern.sigma = 0;
            pattern.needs_pc = false;
            pattern.needs_concrete = false;
        }
        pattern
    }

    fn has_only_constants(&self) -> bool {
        matches!(&self.expressions[..], [shape @ Shape::Node(..)] if shape.is_constant())
    }

    fn add_expression(&mut self, shape: Shape) {
        if shape.is_telling() {
            self.expressions.push(shape);
        }
    }

    fn add_statement(&mut self, place: usize, shape: Shape, is_instruction: bool) {
        // The operands of an instruction are its fields, which say nothing of any other instruction.
        if let (Shape::Node(_, args), false) = (&shape, is_instruction) {
            args.iter().for_each(|arg| self.add_expression(arg.clone()));
        }
        self.statements.insert(place, shape);
    }

    /// Makes it the pattern of its expressions, in whatever statement they stand.
    pub fn forget_host(&mut self) {
        self.statements.clear();
        self.turns.retain(|turn| turn.is_side());
    }

    /// What it has in common with another way in which its bug shows, if that has an operator.
    pub fn joined(&self, other: &Pattern) -> Option<Pattern> {
        let ([own], [others]) = (&self.expressions[..], &other.expressions[..]) else { return None };
        let mut joined = Pattern {
            family: self.family.min(other.family),
            expressions: vec![own.joined(others)?],
            constant_sort: if self.constant_sort == other.constant_sort { self.constant_sort } else { None },
            sigma: self.sigma.min(other.sigma),
            needs_pc: self.needs_pc && other.needs_pc,
            needs_concrete: self.needs_concrete && other.needs_concrete,
            ..self.clone()
        };
        joined.forget_host();
        joined.turns.retain(|turn| other.turns.contains(turn));
        (!joined.operators().is_empty()).then_some(joined)
    }

    pub fn is_fatal(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.is_fatal)
    }

    /// Whether its bug is expected in another family too. An engine builds its steps from its terms and its runs from
    /// its steps, but its symbolic side not from its interpreter.
    pub fn spreads_to(&self, family: Family) -> bool {
        if self.family.subject() != Subject::Engine || family.subject() != Subject::Engine {
            return family == self.family;
        }
        self.is_fatal() || (self.family <= family && (family.is_concrete() || !self.family.is_concrete()))
    }

    /// The states of a case in which the bug is expected to show.
    pub fn hits(&self, scene: &mut Scene<'_, '_>) -> Lanes {
        let parts = scene.family.parts();
        let input = &scene.input;
        let has_surroundings = (self.sigma == 0 || (parts.sigma && input.changed(scene.arena).count() >= self.sigma))
            && (!self.needs_pc || (parts.pc && input.pc != Id::TRUE))
            && (!self.needs_concrete || !input.concrete_in(parts).is_empty())
            && (self.claim.is_none() || self.claim == input.claim);
        let has_shapes = || {
            self.expressions.iter().all(|shape| scene.holds(shape, self.constant_sort))
                && self.statements.iter().all(|shape| scene.holds(shape, None))
        };
        if !self.spreads_to(scene.family) || !has_surroundings || !has_shapes() {
            return 0;
        }
        // The mass of a path comes from other states than those of the case.
        scene.taking(if scene.family == Family::Mass { &[] } else { &self.turns })
    }

    /// The operators and `fun`s of its expressions, each as often as it occurs.
    pub fn operators(&self) -> Vec<Head> {
        self.expressions.iter().flat_map(Shape::parts).filter_map(Shape::head).collect()
    }
}
