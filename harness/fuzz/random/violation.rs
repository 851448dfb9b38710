//! Putting one violation of the format into a spec that has none.

use super::draft::{Draft, Premise, Rule};
use crate::spec::Code;
use crate::term::Choices;

/// Gaps and overlaps come more often, since finding them takes the most code.
const CODES: [Code; 24] = {
    use Code::*;
    [
        RuleGap,
        RuleGap,
        RuleGap,
        RuleGap,
        RuleGap,
        RuleOverlap,
        RuleOverlap,
        RuleOverlap,
        RuleOverlap,
        RuleOverlap,
        Syntax,
        UnknownName,
        DuplicateName,
        SortMismatch,
        Arity,
        BadExtends,
        BadNotation,
        SourceShape,
        PremiseSource,
        PremiseInput,
        PremiseShape,
        StateInTarget,
        BareVariable,
        NestedFinal,
    ]
};

fn is_otherwise(rule: &Rule) -> bool {
    rule.trigger == ["otherwise"]
}

impl Draft {
    /// Returns the code with which the lint must now reject the spec.
    pub fn violate(&mut self, choices: &mut Choices) -> Code {
        let (code, subtle) = (CODES[choices.below(CODES.len())], choices.chance(1, 2));
        let fits = |rule: &Rule| match code {
            // An `otherwise` would take over what another rule of its operator leaves.
            Code::RuleGap => {
                is_otherwise(rule) || !self.rules.iter().any(|other| is_otherwise(other) && other.source == rule.source)
            }
            Code::PremiseInput | Code::PremiseShape => !rule.premises.is_empty(),
            _ => true,
        };
        // From the end, where the random operators are.
        let places: Vec<usize> = (0..self.rules.len()).rev().filter(|&at| fits(&self.rules[at])).collect();
        let at = places[choices.below(places.len()).min(choices.below(places.len()))];
        let rule = &mut self.rules[at];
        let spare = rule.spare.clone().filter(|_| subtle && !is_otherwise(rule));
        let number = choices.below(2000) as i64 - 1000;
        match code {
            Code::RuleGap => match spare {
                Some(spare) => rule.trigger.push(format!("{spare} != {number}")),
                None => drop(self.rules.remove(at)),
            },
            Code::RuleOverlap => {
                let mut twin = Rule { label: "twin".into(), ..rule.clone() };
                twin.trigger.extend(spare.map(|spare| format!("{spare} = {number}")));
                self.rules.insert(choices.below(self.rules.len() + 1), twin);
            }
            Code::Syntax => rule.trigger = vec![if subtle { "0 < x < 1" } else { "x <" }.into()],
            Code::UnknownName if subtle => rule.base = "nowhere".into(),
            Code::UnknownName => rule.target = "seq(skip, nothing)".into(),
            Code::DuplicateName if subtle => rule.label = if at == 0 { "assign" } else { "skip" }.into(),
            Code::DuplicateName => self.declarations.push("vars y: Int".into()),
            Code::SortMismatch if subtle => rule.updates.push("x := s(x < 0)".into()),
            Code::SortMismatch => rule.trigger = vec!["x + 1".into()],
            Code::Arity => rule.target = if subtle { "assign(x, len(x, y))" } else { "seq(skip)" }.into(),
            Code::BadExtends => self.declarations.insert(1, "extends \"no such file\"".into()),
            Code::BadNotation => {
                let notation = if subtle { "q; p" } else { "twice p" };
                self.declarations.push(format!("op both(p: Stmt, q: Stmt) \"{notation}\""));
                self.declarations.push("rule both: (both(p, q), s) -> (seq(p, q), s)".into());
            }
            Code::SourceShape => match rule.source.split_once(", ").filter(|_| subtle) {
                Some((first, rest)) => {
                    rule.source = format!("{}(skip, {rest}", first.split('(').next().unwrap_or(first))
                }
                None => rule.input = "s[x := 0]".into(),
            },
            Code::PremiseSource => {
                let source = rule.premises.first().filter(|_| subtle).map_or("skip", |premise| &premise.source);
                let [source, input, target, output] = [source, "s", "done", "again"].map(String::from);
                rule.premises.push(Premise { source, input, target, output });
            }
            Code::PremiseInput => match &mut rule.premises[..] {
                [first, second, ..] if subtle => second.input = first.output.clone(),
                premises => premises[0].input = "s[x := s(y)]".into(),
            },
            Code::PremiseShape if subtle => rule.premises[0].output = "s".into(),
            Code::PremiseShape => rule.premises[0].target = "skip".into(),
            Code::StateInTarget => rule.target = "assign(x, s(y) + 1)".into(),
            Code::BareVariable => rule.updates.push("x := s(x) + y".into()),
            _ => rule.target = "seq(skip, done)".into(),
        }
        code
    }
}
