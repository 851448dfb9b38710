//! Random specs that are in the format by construction.
//!
//! An operator's rules are the leaves of a tree that splits on a premise or on a test. Each test has a subject that no
//! test above it reads, so every leaf can be reached, and to lose or to repeat one is always a violation.

use super::draft::{Draft, DraftPremise, DraftRule};
use super::sorts::{DraftHole, DraftSort};
use super::vocabulary::{DraftVocabulary, Readable};
use super::{odd, weighted};
use crate::term::Choices;

const MAX_OPERATORS: usize = 4;
const MAX_PARAMS: usize = 4;
const MAX_UPDATES: usize = 3;
/// Of an operator's tree.
const MAX_DEPTH: usize = 4;
/// Past this many rules for an operator, no branch splits again.
const MAX_RULES: usize = 20;
/// How deep operators nest in an update, and statements in a target.
const MAX_NESTING: usize = 2;

const ASSIGNMENT: &str = "op assign(v: var Int, e: Int) \"v := e\"";

/// The outcomes that a spec has besides `done`, with their weights.
const OUTCOMES: [(usize, &[&str]); 3] = [(2, &[]), (1, &["lost"]), (1, &["lost", "late"])];

type MakeHole = fn(DraftSort) -> DraftHole;
const HOLES: [(usize, MakeHole); 4] =
    [(4, |_| DraftHole::Stmt), (2, DraftHole::Expr), (1, DraftHole::Var), (1, DraftHole::constant)];

#[derive(Clone, Copy)]
enum TargetShape {
    Done,
    Outcome,
    Statement,
}

const TARGETS: [(usize, TargetShape); 3] =
    [(3, TargetShape::Done), (1, TargetShape::Outcome), (4, TargetShape::Statement)];

/// What becomes of a branch. A premise needs a statement that no premise above has stepped.
#[derive(Clone, Copy)]
enum Growth {
    Rule,
    Test,
    PremiseOrTest,
    PremiseOrRule,
}

/// The deeper a branch is, the likelier it ends in a rule.
fn growths(depth: usize) -> [(usize, Growth); 4] {
    [(2 + 2 * depth, Growth::Rule), (2, Growth::Test), (2, Growth::PremiseOrTest), (2, Growth::PremiseOrRule)]
}

#[derive(Clone)]
pub(super) struct DraftParam {
    pub name: String,
    pub hole: DraftHole,
}

#[derive(Clone)]
pub(super) struct DraftOperator {
    pub name: String,
    pub params: Vec<DraftParam>,
}

impl DraftOperator {
    /// The operator applied to what `argument` gives for each parameter.
    pub fn applied(&self, argument: impl FnMut(&DraftParam) -> String) -> String {
        let args: Vec<String> = self.params.iter().map(argument).collect();
        if args.is_empty() { self.name.clone() } else { format!("{}({})", self.name, args.join(", ")) }
    }

    fn statements(&self) -> impl Iterator<Item = &String> {
        self.params.iter().filter(|param| param.hole == DraftHole::Stmt).map(|param| &param.name)
    }
}

/// The way from the root of an operator's tree to a branch.
#[derive(Clone, Default)]
struct Descent {
    premises: Vec<DraftPremise>,
    tests: Vec<String>,
    /// What those tests read.
    read: Vec<String>,
    depth: usize,
}

impl Descent {
    fn states(&self) -> Vec<&str> {
        ["s"].into_iter().chain(self.premises.iter().map(|premise| &*premise.output)).collect()
    }

    fn deeper(&self) -> Descent {
        Descent { depth: self.depth + 1, ..self.clone() }
    }
}

pub fn draft(choices: &mut Choices) -> Draft {
    let mut draft = Draft { declarations: vec!["language Random".into()], rules: Vec::new() };
    let is_odd = choices.chance(1, 3);
    let vocabulary = if is_odd {
        odd::declare(choices, &mut draft.declarations)
    } else {
        DraftVocabulary::declare(choices, &mut draft.declarations)
    };
    let outcomes = weighted(choices, &OUTCOMES);
    add_base(&mut draft, outcomes);
    if !is_odd {
        add_assignment(&mut draft);
    }
    let mut operators = Vec::new();
    for number in 0..MAX_OPERATORS {
        if number > 0 && !choices.chance(1, 2) {
            break;
        }
        let operator = draw_operator(choices, &vocabulary, number);
        // Only a later operator's target can start an internal one.
        let internal = if number + 1 < MAX_OPERATORS && choices.chance(1, 10) { "internal " } else { "" };
        let signature = operator.applied(|param| format!("{}: {}", param.name, param.hole));
        draft.declarations.push(format!("{internal}op {signature}"));
        operators.push(operator);
        add_rules(&mut draft, choices, &Setting { vocabulary: &vocabulary, outcomes, address: None }, &operators);
    }
    draft
}

/// What the rules of a spec can speak of.
pub(super) struct Setting<'a> {
    pub vocabulary: &'a DraftVocabulary,
    pub outcomes: &'a [&'a str],
    /// The sort of an address, if programs are flat code.
    pub address: Option<DraftSort>,
}

/// Adds the rules of the last of `operators`.
pub(super) fn add_rules(draft: &mut Draft, choices: &mut Choices, setting: &Setting<'_>, operators: &[DraftOperator]) {
    let Setting { vocabulary, outcomes, address } = *setting;
    let Some(operator) = operators.last() else { return };
    let earlier_rules = draft.rules.len();
    let mut drafter =
        Drafter { choices, vocabulary, outcomes, address, operator, operators, earlier_rules, rules: Vec::new() };
    drafter.branch(&Descent::default());
    drafter.add_otherwise();
    draft.rules.extend(drafter.rules);
}

/// Gives a spec with an odd mix of sorts what the violations are written with: `x`, `y` and `assign`.
pub fn add_integers(draft: &mut Draft) {
    if !draft.declarations.iter().any(|line| line == ASSIGNMENT) {
        draft.declarations.push("vars x, y: Int".into());
        add_assignment(draft);
    }
}

fn add_assignment(draft: &mut Draft) {
    draft.declarations.push(ASSIGNMENT.into());
    let rule = DraftRule { updates: vec!["v := s(e)".into()], ..DraftRule::axiom("assign", "assign(v, e)", "done") };
    draft.rules.insert(1, rule);
}

/// Enough for programs to go on and to end in each way.
fn add_base(draft: &mut Draft, outcomes: &[&str]) {
    let sequence = |label: &str, first_becomes: &str, target: &str| DraftRule {
        premises: vec![DraftPremise::new("p", first_becomes, "t")],
        base: "t".into(),
        ..DraftRule::axiom(label, "seq(p, q)", target)
    };
    let operators = ["op skip", "op seq(p: Stmt, q: Stmt) \"p; q\""];
    draft.declarations.extend(operators.map(String::from));
    draft.rules.extend([
        DraftRule::axiom("skip", "skip", "done"),
        sequence("seq-0", "done", "q"),
        sequence("seq-n", "p'", "seq(p', q)"),
    ]);
    for outcome in outcomes {
        draft.declarations.push(format!("final {outcome}\nop end_{outcome}\npropagate {outcome} through seq"));
        draft.rules.push(DraftRule::axiom(outcome, &format!("end_{outcome}"), outcome));
    }
}

pub(super) fn draw_operator(choices: &mut Choices, vocabulary: &DraftVocabulary, number: usize) -> DraftOperator {
    let mut params = Vec::new();
    while params.len() < MAX_PARAMS && choices.chance(3, 4) {
        let hole = match vocabulary.param_sort(choices).map(weighted(choices, &HOLES)) {
            Some(DraftHole::Var(sort)) if !vocabulary.has_variable(sort) => DraftHole::Expr(sort),
            Some(hole) => hole,
            None => DraftHole::Stmt,
        };
        params.push(DraftParam { name: format!("{}{}", hole.letter(), params.len()), hole });
    }
    DraftOperator { name: format!("f{number}"), params }
}

/// Draws the rules of one operator.
struct Drafter<'a> {
    choices: &'a mut Choices,
    vocabulary: &'a DraftVocabulary,
    outcomes: &'a [&'a str],
    address: Option<DraftSort>,
    operator: &'a DraftOperator,
    /// Those that a target may use: this one, and those before it.
    operators: &'a [DraftOperator],
    earlier_rules: usize,
    rules: Vec<DraftRule>,
}

impl Drafter<'_> {
    /// The parameters and variables, as a target or an update names them.
    fn places(&self) -> Vec<Readable> {
        let params = self.operator.params.iter().filter_map(|param| Readable::new(&param.name, param.hole));
        params.chain(self.vocabulary.variables.iter().cloned()).collect()
    }

    /// Those that the rule of an instruction can name.
    fn addresses(&self) -> Vec<Readable> {
        let named = |sort| ["here", "next", "end"].map(|name| Readable::new(name, DraftHole::Const(sort)));
        self.address.into_iter().flat_map(named).flatten().collect()
    }

    /// Each place, in each state that a rule at the end of `descent` has.
    fn readings(&self, descent: &Descent) -> Vec<Readable> {
        let states = descent.states();
        let mut readings = Vec::new();
        for place in self.places() {
            // A constant is the same in every state, so it must not pass for two subjects.
            let states = if let DraftHole::Const(_) = place.hole { &states[..1] } else { &states[..] };
            for state in states {
                readings.push(Readable { text: format!("{state}({})", place.text), ..place });
            }
        }
        readings
    }

    fn branch(&mut self, descent: &Descent) {
        if descent.depth >= MAX_DEPTH || self.rules.len() >= MAX_RULES {
            return self.add_rule(descent);
        }
        let is_unstepped = |name: &&String| descent.premises.iter().all(|premise| premise.source != **name);
        let unstepped: Vec<&String> = self.operator.statements().filter(is_unstepped).collect();
        match weighted(self.choices, &growths(descent.depth)) {
            Growth::PremiseOrTest | Growth::PremiseOrRule if !unstepped.is_empty() => {
                let source = unstepped[self.choices.below(unstepped.len())];
                self.split_on_premise(descent, source);
            }
            Growth::Test | Growth::PremiseOrTest => self.split_on_test(descent),
            Growth::Rule | Growth::PremiseOrRule => self.add_rule(descent),
        }
    }

    /// A branch for each thing that a step of the statement `source` can lead to.
    fn split_on_premise(&mut self, descent: &Descent, source: &str) {
        let rest = format!("{source}'");
        for target in [&["done", &rest], self.outcomes].concat() {
            let mut deeper = descent.deeper();
            deeper.premises.push(DraftPremise::new(source, target, &source.replace('p', "t")));
            self.branch(&deeper);
        }
    }

    fn split_on_test(&mut self, descent: &Descent) {
        let readings = self.readings(descent);
        let mut deeper = descent.deeper();
        let Some(tests) = self.vocabulary.partition(self.choices, &readings, &mut deeper.read) else {
            return self.add_rule(descent);
        };
        for test in tests {
            let mut side = deeper.clone();
            side.tests.push(test);
            self.branch(&side);
        }
    }

    fn add_rule(&mut self, descent: &Descent) {
        let places = self.places();
        let readings = self.readings(descent);
        let updates = self.updates(&places, &[&readings[..], &self.addresses()].concat());
        let target = match (weighted(self.choices, &TARGETS), self.address) {
            (TargetShape::Done, None) => "done".into(),
            (TargetShape::Outcome, _) => self.choices.pick(self.outcomes).unwrap_or(&"done").to_string(),
            (TargetShape::Statement, None) => self.statement(descent, &places, MAX_NESTING),
            (TargetShape::Statement, Some(sort)) if self.choices.chance(1, 2) => {
                let leaves = [places, self.addresses()].concat();
                format!("goto({})", self.vocabulary.expression(self.choices, sort, &leaves, 1))
            }
            (TargetShape::Done | TargetShape::Statement, Some(_)) => "next".into(),
        };
        let states = descent.states();
        let is_spare = |reading: &Readable| reading.sort == DraftSort::Int && !descent.read.contains(&reading.text);
        self.rules.push(DraftRule {
            label: format!("{}-{}", self.operator.name, self.earlier_rules + self.rules.len()),
            premises: descent.premises.clone(),
            source: self.operator.applied(|param| param.name.clone()),
            input: "s".into(),
            target,
            base: states[self.choices.below(states.len())].into(),
            updates,
            trigger: descent.tests.clone(),
            named: None,
            spare: readings.into_iter().find(is_spare).map(|reading| reading.text),
        });
    }

    fn updates(&mut self, places: &[Readable], readings: &[Readable]) -> Vec<String> {
        let assignable: Vec<&Readable> =
            places.iter().filter(|place| matches!(place.hole, DraftHole::Var(_))).collect();
        let mut updates = Vec::new();
        while !assignable.is_empty() && updates.len() < MAX_UPDATES && self.choices.chance(3, 5) {
            let place = assignable[self.choices.below(assignable.len())];
            let depth = self.choices.below(MAX_NESTING + 1);
            let value = self.vocabulary.expression(self.choices, place.sort, readings, depth);
            updates.push(format!("{} := {value}", place.text));
        }
        updates
    }

    fn statement(&mut self, descent: &Descent, places: &[Readable], depth: usize) -> String {
        if depth == 0 || !self.choices.chance(depth, 4) {
            let rests = descent.premises.iter().map(|premise| &premise.target).filter(|target| target.ends_with('\''));
            let bound: Vec<&String> = rests.chain(self.operator.statements()).collect();
            return self.choices.pick(&bound).map_or("skip".into(), |name| name.to_string());
        }
        let depth = depth - 1;
        // One choice more than there are random operators stands for `seq`.
        let Some(number) = self.choices.below(self.operators.len() + 1).checked_sub(1) else {
            return format!(
                "seq({}, {})",
                self.statement(descent, places, depth),
                self.statement(descent, places, depth)
            );
        };
        self.operators[number].applied(|param| {
            let same: Vec<&Readable> = places.iter().filter(|place| place.hole == param.hole).collect();
            match param.hole {
                DraftHole::Stmt => self.statement(descent, places, depth),
                DraftHole::Expr(sort) => self.vocabulary.expression(self.choices, sort, places, 1),
                DraftHole::Const(sort) if same.is_empty() => self.vocabulary.expression(self.choices, sort, &[], 0),
                DraftHole::Const(_) | DraftHole::Var(_) => same[self.choices.below(same.len())].text.clone(),
            }
        })
    }

    /// One time in three, picks a rule and writes its trigger as `otherwise`. One choice decides both.
    fn add_otherwise(&mut self) {
        let rules = self.rules.len();
        if let Some(at) = self.choices.below(3 * rules).checked_sub(2 * rules)
            && !self.rules[at].trigger.is_empty()
        {
            self.rules[at].trigger = vec!["otherwise".into()];
        }
    }
}
