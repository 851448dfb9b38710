//! The quick steps against their plain twins.

use super::oracle::Oracle;
use super::{Concrete, Successors, Symbolic, Transition};
use crate::Spec;
use crate::case::{Generator, Grammar, Input};
use crate::term::{Arena, Id};

/// Has triggers that draw, are undefined, negate each other and are left to `otherwise`.
const AWKWARD: &str = r#"language Awkward
extends "sampling.sos"
uses /
op coin(p: Stmt, q: Stmt)
op pick(b: Bool, v: var Int, e: Int)
rule heads: (coin(p, q), s) -> (p, s[draws := s(tail(draws))]) when head(draws) < 5
rule tails: (coin(p, q), s) -> (seq(q, coin(p, q)), s[draws := s(tail(draws))]) when !(head(draws) < 5)
rule picked: (pick(b, v, e), s) => s[v := s(e)] when b && head(draws) < 3
rule unpicked: (pick(b, v, e), s) -> (assign(v, e + 1), s) when otherwise
"#;

/// Calls `compare` on each configuration of the first steps of random cases.
fn for_each_step(compare: fn(&Spec, &mut Arena, &Input, Id)) {
    let bundled = ["while", "arrays", "sampling", "division", "machine", "control", "observe"];
    for spec in bundled.map(Spec::bundled).into_iter().chain([Spec::parse(AWKWARD)]).map(Result::unwrap) {
        let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
        let mut generator = Generator::new(&spec.0, &grammar);
        let mut input = Input::default();
        for number in 0..600 {
            let mut arena = grammar.arena.clone();
            generator.case(&mut arena, 1, number, 4, &mut input);
            let mut program = input.program;
            for _ in 0..4 {
                compare(&spec, &mut arena, &input, program);
                let next = Concrete::new(&spec.0).step(&mut arena, program, input.state(0)).ok();
                program = next.filter(|&next| !arena.is_outcome(next)).unwrap_or(program);
            }
        }
    }
}

#[test]
fn the_fast_concrete_step_agrees_with_the_oracle() {
    for_each_step(|spec, arena, input, program| {
        let mut fast = Concrete::new(&spec.0);
        for lane in 0..input.lanes {
            let state = arena.unpack_state(input.state(lane)).unwrap();
            let plain = Oracle::new(&spec.0, u64::MAX).step(arena, program, &state);
            let plain = plain.map(|step| (step.target, step.output, step.rules, step.undefined, step.takes));
            let quick = fast.step(arena, program, input.state(lane)).map(|target| {
                let rules: Vec<_> = fast.applied.iter().map(|applied| applied.rule).collect();
                let output = arena.unpack_state(fast.state()).unwrap();
                (target, output, rules, fast.undefined().is_some(), fast.takes().to_vec())
            });
            assert_eq!(quick, plain, "{}", spec.0.show(arena, program));
        }
    });
}

#[test]
fn the_planned_symbolic_step_agrees_with_the_general_one() {
    for_each_step(|spec, arena, input, program| {
        let [planned, general] = [Symbolic::new(&spec.0), Symbolic::without_plans(&spec.0)].map(|mut symbolic| {
            let mut out = Successors::default();
            symbolic.step(arena, program, &input.sigma, input.pc, &mut out).unwrap();
            out.list.sort_by_key(|next| (next.rule, next.pc.index()));
            let parts = |next: &Transition| {
                (next.program, out.sigma(next).to_vec(), next.pc, next.guard, next.rule, next.loops)
            };
            out.list.iter().map(parts).collect::<Vec<_>>()
        });
        assert_eq!(planned, general, "{}", spec.0.show(arena, program));
    });
}
