//! Parsing a rule: its steps, its states, and the clauses after them.

use super::ast::{ParamDecl, RuleDecl, StateExpr, StepDecl, Trigger, Values};
use super::cursor::Cursor;
use super::{Code, Problem};

impl Cursor<'_> {
    pub(super) fn rule(&mut self, start: usize) -> Option<RuleDecl> {
        let label = self.label()?;
        self.expect(":")?;
        let mut premises = vec![self.step()?];
        while self.is("(") || (self.is(",") && &**self.word(self.at + 1) == "(") {
            self.eat(",");
            premises.push(self.step()?);
        }
        let conclusion = if self.is("---") || premises.len() > 1 {
            self.expect("---")?;
            self.step()?
        } else {
            premises.pop()?
        };
        let mut any = self.any()?;
        let mut lets = self.lets()?;
        let trigger = self.trigger()?;
        any.extend(self.any()?);
        lets.extend(self.lets()?);
        any.extend(self.any()?);
        Some(RuleDecl { label, premises, conclusion, trigger, lets, any, span: self.since(start) })
    }

    /// `for any m, n: Int, b: Bool`.
    fn any(&mut self) -> Option<Vec<ParamDecl>> {
        if !self.is("for") || &**self.word(self.at + 1) != "any" {
            return Some(Vec::new());
        }
        self.at += 2;
        Some(self.commas(Cursor::params_of_one_kind)?.concat())
    }

    fn lets(&mut self) -> Option<Values> {
        let mut lets = Vec::new();
        while self.eat("let") {
            lets.extend(self.commas(|cursor| {
                let name = cursor.name()?;
                cursor.expect("=")?;
                Some((name, cursor.expression()?))
            })?);
        }
        Some(lets)
    }

    fn trigger(&mut self) -> Option<Trigger> {
        if self.expect("when").is_none() {
            Some(Trigger::Always)
        } else if self.is("otherwise") {
            Some(Trigger::Otherwise(self.take().span))
        } else {
            self.expression().map(Trigger::When)
        }
    }

    fn step(&mut self) -> Option<StepDecl> {
        let start = self.at;
        self.expect("(")?;
        let source = self.expression()?;
        self.expect(",")?;
        let input = self.state()?;
        self.expect(")")?;
        if self.expect("->").is_none() {
            self.expect("=>")?;
            return Some(StepDecl { source, input, target: None, output: self.state()?, span: self.since(start) });
        }
        self.expect("(")?;
        // The paper also writes its arrow for termination in the place of a target.
        let target = if self.eat("=>") { None } else { Some(self.expression()?) };
        self.expect(",")?;
        let output = self.state()?;
        self.expect(")")?;
        Some(StepDecl { source, input, target, output, span: self.since(start) })
    }

    fn state(&mut self) -> Option<StateExpr> {
        let start = self.at;
        let name = self.name()?;
        let mut updates = Vec::new();
        while self.eat("[") {
            if !updates.is_empty() {
                let problem = Problem::new(Code::Syntax, self.span(self.at - 1), "a state has one list of updates");
                return self.refuse(problem.help("write `s[x := …, y := …]`; the updates are simultaneous"));
            }
            updates = self.commas(|cursor| {
                let variable = cursor.name()?;
                cursor.expect(":=")?;
                Some((variable, cursor.expression()?))
            })?;
            self.expect("]")?;
        }
        Some(StateExpr { name, updates, span: self.since(start) })
    }
}
