//! Making a [`Routine`] of the rules of an instruction.

use super::routine::{Action, Effect, Place, Register, Routine};
use crate::spec::{LanguageDef, Meta, RuleId, RuleState};
use crate::term::{Arena, Flat, FunId, Head, Id, Op, OperatorId, Sort, Word, grow};

/// The most nodes of an instruction's rules, with their `fun`s written out.
const MOST_NODES: usize = 2048;

/// The routine of an instruction. It gives up at once if the rules are too large, draw, or ask what is `defined`.
pub fn routine(language: &LanguageDef, operator: OperatorId) -> Routine {
    let mut compiler =
        Compiler { arena: &language.arena, routine: Routine::default(), known: Vec::new(), nodes_left: MOST_NODES };
    if language.operators[operator].rules.iter().try_for_each(|&rule| compiler.rule(language, rule)).is_none() {
        compiler.routine = Routine::default();
    }
    compiler.act(Action::GiveUp);
    compiler.routine
}

struct Compiler<'a> {
    arena: &'a Arena,
    routine: Routine,
    /// The values that have been worked out on every way to the next action.
    known: Vec<(Action, Register)>,
    nodes_left: usize,
}

/// A skip whose destination is not known yet, by its place among the actions.
struct OpenSkip(usize);

impl Compiler<'_> {
    fn rule(&mut self, language: &LanguageDef, id: RuleId) -> Option<()> {
        let rule = &language.rules[id];
        self.when(rule.trigger, &mut |this| {
            let jump = match this.arena.head(rule.target) {
                Head::Flat(Flat::Goto) => Some(this.term(this.arena.operands(rule.target)[0], &[])?),
                _ => None,
            };
            let mut writes = Vec::new();
            for update in &rule.updates {
                writes.push((this.place(update.variable)?, this.term(update.value, &[])?));
            }
            this.act(Action::Finish(this.routine.effects.len() as u32));
            this.routine.effects.push(Effect { rule: id, jump, writes });
            Some(())
        })
    }

    /// As [`Compiler::only_if`], with a skip for each conjunct of a trigger.
    fn when(&mut self, trigger: Id, then: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let [first, second, _] = self.arena.operands(trigger);
        grow(|| match self.arena.head(trigger) {
            _ if trigger == Id::TRUE => then(self),
            Head::Op(Op::And) => self.when(first, &mut |this| this.when(second, then)),
            head if Meta::of(head) == Some(Meta::At(RuleState::Input)) => self.when(first, then),
            _ => {
                let test = self.term(trigger, &[])?;
                self.only_if(test, then)
            }
        })
    }

    /// The register that will hold the value of `id`. `formals` are those of the `fun` that it stands in.
    fn term(&mut self, id: Id, formals: &[Register]) -> Option<Register> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let [a, b, c] = self.arena.operands(id);
        grow(|| match self.arena.head(id) {
            Head::Lit => Some(self.literal(self.arena.word(id))),
            Head::Formal(place) => formals.get(place as usize).copied(),
            Head::Call(fun) => self.call(fun, id, formals),
            Head::Op(Op::Not) => self.conditional([a, Id::FALSE, Id::TRUE], formals),
            Head::Op(Op::And) => self.conditional([a, b, Id::FALSE], formals),
            Head::Op(Op::Or) => self.conditional([a, Id::TRUE, b], formals),
            Head::Op(Op::Ite) => self.conditional([a, b, c], formals),
            Head::Op(op) => self.operation(op, id, formals),
            head => match Meta::of(head) {
                Some(Meta::At(RuleState::Input)) => self.term(a, formals),
                Some(Meta::Address(address)) => Some(self.value(Action::Address(address as u32))),
                _ => self.place(id).map(|place| self.value(Action::Read(place))),
            },
        })
    }

    fn place(&self, id: Id) -> Option<Place> {
        match (self.arena.head(id), Meta::at_root(self.arena, id)) {
            (Head::Var(var), _) => Some(Place::Variable(var)),
            (_, Some(Meta::Param(place))) => Some(Place::Operand(place as u32)),
            _ => None,
        }
    }

    fn operation(&mut self, op: Op, id: Id, formals: &[Register]) -> Option<Register> {
        if op.draws() {
            return None;
        }
        let mut args = [(0, Sort::Bool); 3];
        for (arg, &term) in args.iter_mut().zip(self.arena.args(id)) {
            *arg = (self.term(term, formals)?, self.arena.sort(term));
        }
        Some(self.value(Action::applying(op, args)))
    }

    fn call(&mut self, fun: FunId, call: Id, formals: &[Register]) -> Option<Register> {
        let arguments: Vec<Register> =
            self.arena.args(call).iter().map(|&arg| self.term(arg, formals)).collect::<Option<_>>()?;
        let fun = self.arena.fun(fun);
        if fun.requires != Id::TRUE {
            let holds = self.term(fun.requires, &arguments)?;
            let give_up = |this: &mut Self| {
                this.act(Action::GiveUp);
                Some(())
            };
            self.either(holds, |_| Some(()), give_up)?;
        }
        self.term(fun.body, &arguments)
    }

    fn conditional(&mut self, [test, then, otherwise]: [Id; 3], formals: &[Register]) -> Option<Register> {
        let test = self.term(test, formals)?;
        let result = self.new_register(Word::LIMIT);
        let arm = |term: Id| {
            move |this: &mut Self| {
                let value = this.term(term, formals)?;
                this.routine.actions.push((Action::Copy(value), result));
                Some(())
            }
        };
        self.either(test, arm(then), arm(otherwise))?;
        Some(result)
    }

    fn either(
        &mut self,
        test: Register,
        then: impl FnOnce(&mut Self) -> Option<()>,
        otherwise: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let mut over_otherwise = None;
        self.only_if(test, |this| {
            then(this)?;
            over_otherwise = Some(this.open(Action::SkipTo(0)));
            Some(())
        })?;
        self.close_after(over_otherwise?, otherwise)
    }

    fn only_if(&mut self, test: Register, then: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let skip = self.open(Action::SkipUnless(test, 0));
        self.close_after(skip, then)
    }

    fn open(&mut self, skip: Action) -> OpenSkip {
        self.act(skip);
        OpenSkip(self.routine.actions.len() - 1)
    }

    /// Adds the actions that a skip passes over. What they work out is not known after them.
    fn close_after(&mut self, skip: OpenSkip, skipped: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let known = self.known.len();
        skipped(self)?;
        self.known.truncate(known);
        let end = self.routine.actions.len() as u32;
        if let Action::SkipTo(to) | Action::SkipUnless(_, to) = &mut self.routine.actions[skip.0].0 {
            *to = end;
        }
        Some(())
    }

    /// Adds an action that gives no value.
    fn act(&mut self, action: Action) {
        self.routine.actions.push((action, 0));
    }

    fn value(&mut self, action: Action) -> Register {
        if let Some(&(_, register)) = self.known.iter().find(|(own, _)| *own == action) {
            return register;
        }
        let register = self.new_register(Word::LIMIT);
        self.routine.actions.push((action, register));
        self.known.push((action, register));
        register
    }

    /// No literal is [`Word::LIMIT`], which every other register starts with.
    fn literal(&mut self, word: Word) -> Register {
        let known = self.routine.registers.iter().position(|&own| own == word);
        known.map_or_else(|| self.new_register(word), |register| register as Register)
    }

    fn new_register(&mut self, word: Word) -> Register {
        self.routine.registers.push(word);
        (self.routine.registers.len() - 1) as Register
    }
}

#[cfg(test)]
mod tests {
    use super::super::Concrete;
    use super::*;
    use crate::case::{Generator, Grammar, Input};
    use crate::{RandomSpec, Spec};

    const PARTIAL: &str = r#"language Partial  vars x, y: Int  final lost  code at 0 else lost
        fun share(a, b: Int): Int = 10 / a + 10 / a + b requires b != 1
        op mix(v: var Int)  rule mix: (mix(v), s) => s[v := s(ite(y < 0 || x = 3, share(x, y), 10 / x)), y := s(v)]
        op ask(v: var Int)  rule ask: (ask(v), s) -> (goto(v), s) when defined(1 / v)
                            rule ask-not: (ask(v), s) => s when otherwise"#;

    /// The steps that were compared, and those of them that were undefined.
    fn compare(spec: &Spec, cases: u64) -> [usize; 2] {
        let language = &*spec.0;
        let grammar = Grammar::new(language, language.arena.clone());
        let mut generator = Generator::new(language, &grammar);
        let mut compiled = Concrete::new(language);
        let mut plain = Concrete::new(language);
        for routine in &mut plain.routines {
            *routine = Some(Routine { actions: vec![(Action::GiveUp, 0)], ..Routine::default() });
        }
        let mut arena = grammar.arena.clone();
        let empty = arena.mark();
        let mut input = Input::default();
        let mut counts = [0, 0];
        for number in 0..cases {
            arena.rollback(empty);
            generator.case(&mut arena, 1, number, 8, &mut input);
            for state in (0..input.lanes).map(|lane| input.state(lane)) {
                let target = compiled.step(&mut arena, input.program, state);
                assert_eq!(target, plain.step(&mut arena, input.program, state));
                assert_eq!(compiled.applied, plain.applied);
                assert_eq!(arena.unpack_state(compiled.state()), arena.unpack_state(plain.state()));
                counts[0] += 1;
                counts[1] += usize::from(plain.undefined().is_some());
            }
        }
        counts
    }

    #[test]
    fn a_routine_does_what_the_terms_of_its_rules_say() {
        for name in ["rv64im", "evm"] {
            let spec = Spec::bundled(name).unwrap();
            assert!(spec.0.operators.keys().all(|operator| !routine(&spec.0, operator).effects.is_empty()));
            assert_eq!(compare(&spec, 1000), [8000, 0]);
        }
        let [_, undefined] = compare(&Spec::parse(PARTIAL).unwrap(), 1000);
        assert!(undefined > 100, "{undefined}");
        let random = (0..120).map(|seed| RandomSpec::new(seed).spec().unwrap()).filter(|spec| spec.0.code.is_some());
        assert!(random.map(|spec| compare(&spec, 50)[0]).sum::<usize>() > 4000);
    }
}
