//! Random specs that are in the format by construction.
//!
//! An operator's rules are the leaves of a tree that splits on a premise or on a test. Each test has a subject that no
//! test above it reads, so every leaf can be reached, and to lose or to repeat one is always a violation.

use super::expressions::{Leaf, Vocabulary};
use crate::spec::Hole;
use crate::term::{Choices, Scalar, Sort};
use std::fmt::{self, Write};

const MAX_OPERATORS: usize = 4;
const MAX_PARAMS: usize = 4;
const MAX_DEPTH: usize = 4;
/// Past this many rules for an operator, no branch splits again.
const MAX_RULES: usize = 20;

pub const BYTE: Sort = Sort::Bv(8);
pub const ARRAY: Sort = Sort::Array(Scalar::Int);
pub const STREAM: Sort = Sort::Stream(Scalar::Int);

#[derive(Clone)]
pub struct Premise {
    pub source: String,
    pub input: String,
    pub target: String,
    pub output: String,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub label: String,
    pub premises: Vec<Premise>,
    pub source: String,
    pub input: String,
    pub target: String,
    pub base: String,
    pub updates: Vec<String>,
    /// Conjuncts, or `otherwise` alone.
    pub trigger: Vec<String>,
    /// An integer that the trigger does not read.
    pub spare: Option<String>,
}

struct Operator {
    name: String,
    params: Vec<(String, Hole)>,
}

impl Operator {
    fn applied(&self, args: impl Iterator<Item = String>) -> String {
        let args: Vec<String> = args.collect();
        if args.is_empty() { self.name.clone() } else { format!("{}({})", self.name, args.join(", ")) }
    }
}

/// A spec as lines of declarations, and rules that can still be changed.
#[derive(Clone)]
pub struct Draft {
    pub declarations: Vec<String>,
    pub rules: Vec<Rule>,
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.declarations.join("\n"))?;
        for rule in &self.rules {
            write!(f, "rule {}: ", rule.label)?;
            for Premise { source, input, target, output } in &rule.premises {
                write!(f, "({source}, {input}) -> ({target}, {output})  ")?;
            }
            f.write_str(if rule.premises.is_empty() { "" } else { "---  " })?;
            let updates =
                if rule.updates.is_empty() { String::new() } else { format!("[{}]", rule.updates.join(", ")) };
            write!(f, "({}, {}) -> ({}, {}{updates})", rule.source, rule.input, rule.target, rule.base)?;
            if !rule.trigger.is_empty() {
                write!(f, "  when {}", rule.trigger.join(" && "))?;
            }
            f.write_char('\n')?;
        }
        Ok(())
    }
}

/// The way from the root of an operator's tree to a branch.
#[derive(Clone, Default)]
struct Path {
    premises: Vec<Premise>,
    tests: Vec<String>,
    /// What those tests read.
    read: Vec<String>,
    depth: usize,
}

impl Path {
    fn states(&self) -> Vec<String> {
        ["s".to_string()].into_iter().chain(self.premises.iter().map(|premise| premise.output.clone())).collect()
    }
}

struct Drafter<'c> {
    choices: &'c mut Choices,
    vocabulary: Vocabulary,
    outcomes: Vec<String>,
    operators: Vec<Operator>,
    draft: Draft,
}

impl Draft {
    pub fn new(choices: &mut Choices) -> Draft {
        let mut declarations = vec!["language Random".to_string()];
        let vocabulary = Vocabulary::declare(choices, &mut declarations);
        let outcomes: Vec<String> =
            ["lost", "late"][..[0, 0, 1, 2][choices.below(4)]].iter().map(|o| o.to_string()).collect();
        let draft = Draft { declarations, rules: Vec::new() };
        let mut drafter = Drafter { choices, vocabulary, outcomes, operators: Vec::new(), draft };
        drafter.base();
        for number in 0..MAX_OPERATORS {
            if number > 0 && !drafter.choices.chance(1, 2) {
                break;
            }
            drafter.operator(number);
        }
        drafter.draft
    }
}

impl Drafter<'_> {
    /// Enough for programs to change the state, to go on and to end in each way.
    fn base(&mut self) {
        let Draft { declarations, rules } = &mut self.draft;
        let mut add = |label: &str, premise: Option<&str>, source: &str, target: &str, update: Option<&str>| {
            let premise = premise.map(|target| ["p", "s", target, "t"].map(String::from));
            let premises = premise.map(|[source, input, target, output]| Premise { source, input, target, output });
            let base = if premises.is_some() { "t" } else { "s" };
            let [label, source, input, target, base, spare] = [label, source, "s", target, base, "x"].map(String::from);
            let (premises, updates) = (premises.into_iter().collect(), update.into_iter().map(String::from).collect());
            rules.push(Rule {
                label,
                premises,
                source,
                input,
                target,
                base,
                updates,
                spare: Some(spare),
                trigger: vec![],
            });
        };
        declarations.extend(
            ["op skip", "op assign(v: var Int, e: Int) \"v := e\"", "op seq(p: Stmt, q: Stmt) \"p; q\""]
                .map(String::from),
        );
        add("skip", None, "skip", "done", None);
        add("assign", None, "assign(v, e)", "done", Some("v := s(e)"));
        add("seq-0", Some("done"), "seq(p, q)", "q", None);
        add("seq-n", Some("p'"), "seq(p, q)", "seq(p', q)", None);
        for outcome in &self.outcomes {
            declarations.push(format!("final {outcome}\nop end_{outcome}\npropagate {outcome} through seq"));
            add(outcome, None, &format!("end_{outcome}"), outcome, None);
        }
    }

    fn operator(&mut self, number: usize) {
        let (name, mut params) = (format!("f{number}"), Vec::new());
        while params.len() < MAX_PARAMS && self.choices.chance(3, 4) {
            let sort = self.vocabulary.visible_sort(self.choices);
            let (letter, hole) = match self.choices.below(8) {
                0..=3 => ("p", Hole::Stmt),
                4 | 5 => ("e", Hole::Expr(sort)),
                7 if sort != ARRAY => ("k", Hole::Const(sort)),
                _ => ("v", Hole::Var(sort)),
            };
            params.push((format!("{letter}{}", params.len()), hole));
        }
        let operator = Operator { name, params };
        let typed = operator.params.iter().map(|(name, hole)| match hole {
            Hole::Stmt => format!("{name}: Stmt"),
            Hole::Expr(sort) => format!("{name}: {sort}"),
            Hole::Var(sort) => format!("{name}: var {sort}"),
            Hole::Const(sort) => format!("{name}: const {sort}"),
        });
        // Only a later operator's target can start this one.
        let internal = if number + 1 < MAX_OPERATORS && self.choices.chance(1, 10) { "internal " } else { "" };
        self.draft.declarations.push(format!("{internal}op {}", operator.applied(typed)));
        self.operators.push(operator);
        let first = self.draft.rules.len();
        self.branch(first, Path::default());
        let rules = &mut self.draft.rules[first..];
        let chosen = self.choices.below(3 * rules.len());
        if let Some(rule) =
            chosen.checked_sub(2 * rules.len()).map(|at| &mut rules[at]).filter(|r| !r.trigger.is_empty())
        {
            rule.trigger = vec!["otherwise".into()];
        }
    }

    fn params(&self) -> &[(String, Hole)] {
        self.operators.last().map_or(&[], |operator| &operator.params)
    }

    /// The variables and parameters that a rule may read; for a target, with no state around them.
    fn leaves(&self, states: &[String]) -> Vec<Leaf> {
        let params = self.params().iter().filter_map(|(name, hole)| Some((name.clone(), *hole, hole.sort()?)));
        let vars = self.vocabulary.vars.iter().map(|&(name, sort)| (name.to_string(), Hole::Var(sort), sort));
        let mut leaves = Vec::new();
        for (name, hole, sort) in params.chain(vars) {
            let leaf = |text: String| Leaf { text, hole, sort };
            match hole {
                _ if states.is_empty() => leaves.push(leaf(name)),
                // A constant is the same in every state, so it must not pass for two subjects.
                Hole::Const(_) => leaves.push(leaf(format!("s({name})"))),
                _ => leaves.extend(states.iter().map(|state| leaf(format!("{state}({name})")))),
            }
        }
        leaves
    }

    fn branch(&mut self, first: usize, path: Path) {
        let unstepped =
            |(name, hole): &&(String, Hole)| *hole == Hole::Stmt && path.premises.iter().all(|p| p.source != *name);
        let statements: Vec<String> = self.params().iter().filter(unstepped).map(|(name, _)| name.clone()).collect();
        let room = path.depth < MAX_DEPTH && self.draft.rules.len() - first < MAX_RULES;
        let deeper = Path { depth: path.depth + 1, ..path.clone() };
        match if room { self.choices.below(8 + path.depth * 2).saturating_sub(1 + path.depth * 2) } else { 0 } {
            0 => self.leaf(&path),
            3.. if !statements.is_empty() => {
                let source = &statements[self.choices.below(statements.len())];
                for target in ["done".to_string(), format!("{source}'")].into_iter().chain(self.outcomes.clone()) {
                    let (mut path, output) = (deeper.clone(), source.replace('p', "t"));
                    path.premises.push(Premise { source: source.clone(), input: "s".into(), target, output });
                    self.branch(first, path);
                }
            }
            1..=4 => {
                let (leaves, mut deeper) = (self.leaves(&path.states()), deeper);
                let tests = self.vocabulary.partition(self.choices, &leaves, &mut deeper.read);
                if tests.is_empty() {
                    self.leaf(&path);
                }
                for test in tests {
                    self.branch(first, Path { tests: [&deeper.tests[..], &[test]].concat(), ..deeper.clone() });
                }
            }
            _ => self.leaf(&path),
        }
    }

    fn leaf(&mut self, path: &Path) {
        let (states, places) = (path.states(), self.leaves(&[]));
        let (leaves, mut updates) = (self.leaves(&states), Vec::new());
        let assignable: Vec<&Leaf> = places.iter().filter(|place| matches!(place.hole, Hole::Var(_))).collect();
        while updates.len() < 3 && self.choices.chance(3, 5) {
            let (place, depth) = (assignable[self.choices.below(assignable.len())], self.choices.below(3));
            updates.push(format!(
                "{} := {}",
                place.text,
                self.vocabulary.expression(self.choices, place.sort, &leaves, depth)
            ));
        }
        let target = match self.choices.below(8) {
            0..=2 => "done".to_string(),
            3 => self.choices.pick(&self.outcomes).cloned().unwrap_or("done".into()),
            _ => self.statement(path, &places, 2),
        };
        let Some(operator) = self.operators.last() else { return };
        self.draft.rules.push(Rule {
            label: format!("{}-{}", operator.name, self.draft.rules.len()),
            premises: path.premises.clone(),
            source: operator.applied(operator.params.iter().map(|(name, _)| name.clone())),
            input: "s".into(),
            target,
            base: states[self.choices.below(states.len())].clone(),
            updates,
            trigger: path.tests.clone(),
            spare: leaves
                .into_iter()
                .find(|leaf| leaf.sort == Sort::Int && !path.read.contains(&leaf.text))
                .map(|l| l.text),
        });
    }

    fn statement(&mut self, path: &Path, places: &[Leaf], depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.choices.chance(depth, 4)) else {
            let next = path.premises.iter().map(|premise| &premise.target).filter(|target| target.ends_with('\''));
            let params = self.params().iter().filter(|(_, hole)| *hole == Hole::Stmt).map(|(name, _)| name);
            let known: Vec<String> = next.chain(params).cloned().collect();
            return self.choices.pick(&known).cloned().unwrap_or("skip".into());
        };
        let Some(index) = self.choices.below(self.operators.len() + 1).checked_sub(1) else {
            return format!("seq({}, {})", self.statement(path, places, depth), self.statement(path, places, depth));
        };
        let mut args = Vec::new();
        for (_, hole) in self.operators[index].params.clone() {
            let same: Vec<&Leaf> = places.iter().filter(|place| place.hole == hole).collect();
            args.push(match hole {
                Hole::Stmt => self.statement(path, places, depth),
                Hole::Expr(sort) => self.vocabulary.expression(self.choices, sort, places, 1),
                Hole::Const(sort) if same.is_empty() => self.vocabulary.expression(self.choices, sort, &[], 0),
                _ => same[self.choices.below(same.len())].text.clone(),
            });
        }
        self.operators[index].applied(args.into_iter())
    }
}
