//! How far the generated programs of the bundled machines run.

use crate::Spec;
use crate::case::{Generator, Grammar, Input, Start};
use crate::semantics::Concrete;
use std::ops::ControlFlow;

/// Every fifth case of a default check.
const CASES: u64 = 10_000;
const STRIDE: usize = 5;

#[derive(Default)]
struct Counts {
    runs: u32,
    /// Those that took a backward jump, and then ended.
    looped: u32,
    /// Those of five instructions or more, and of those the ones that ran five.
    long: u32,
    ran_five: u32,
}

fn counts(name: &str) -> Counts {
    let spec = Spec::bundled(name).unwrap();
    let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
    let mut generator = Generator::new(&spec.0, &grammar);
    let mut concrete = Concrete::new(&spec.0);
    let mut input = Input::default();
    let mut counts = Counts::default();
    for number in (0..CASES).step_by(STRIDE) {
        let mut arena = grammar.arena.clone();
        generator.case(&mut arena, 1, number, 1, &mut input);
        input.start(&mut arena, Start::Run);
        let program = arena.at_start(input.program);
        let mut address = arena.next_instruction(program).map(|(address, _)| address);
        let mut went_back = false;
        let run = concrete.run_observed(&mut arena, program, input.state(0), input.fuel, &mut |_, arena, target| {
            let next = arena.next_instruction(target).map(|(address, _)| address);
            went_back |= next.is_some() && next <= address;
            address = next;
            ControlFlow::Continue(())
        });
        let is_long = arena.instructions(program).len() >= 5;
        // A step that fails has not run its instruction.
        let has_failed = run.end.as_ref().is_ok_and(|&end| matches!(arena.name(arena.head(end)), "invalid"));
        counts.runs += 1;
        counts.looped += u32::from(went_back && run.end.is_ok());
        counts.long += u32::from(is_long);
        counts.ran_five += u32::from(is_long && run.steps - u64::from(has_failed) >= 5);
    }
    counts
}

#[test]
fn most_programs_run_on_and_a_tenth_go_back_and_end() {
    for name in ["rv32im", "rv64im", "evm"] {
        let Counts { runs, looped, long, ran_five } = counts(name);
        println!("{name}: {ran_five} of {long} ran five; {looped} of {runs} went back and ended");
        assert!(long > runs / 4 && 10 * ran_five >= 7 * long && 10 * looped >= runs, "{name}");
    }
}
