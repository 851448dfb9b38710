//! Reading, running and exploring the programs of the bundled machines.

use crate::support::exploring::{explore, paths};
use crate::support::syncrete;
use syncrete::{Cases, ExploreOptions, RunOptions, Spec};

fn bundled(name: &str) -> Spec {
    Spec::bundled(name).unwrap()
}

#[track_caller]
fn assert_refused(args: &[&str], words: &str) {
    let output = syncrete(args);
    assert!(output.status == 2 && output.stderr.contains(words), "{words}: {output:#?}");
}

#[test]
fn every_generated_program_reads_back_from_its_bytes_and_from_its_text() {
    for spec in ["rv32im", "rv64im", "evm"].map(bundled) {
        let cases = Cases::new(&spec).unwrap();
        for seed in 0..200 {
            let bytes = spec.encode(cases.sample(seed).program()).unwrap();
            let shown = spec.show(&spec.decode(&bytes).unwrap());
            assert_eq!(spec.encode(&spec.program(&shown).unwrap()).unwrap(), bytes, "{shown}");
        }
    }
}

#[test]
fn bytes_run_as_their_text_does() {
    let from_bytes = syncrete(&["run", "rv32im", "--bytes", "1305a002 3305a502", "--format", "json"]).json();
    let from_text = syncrete(&["run", "rv32im", "-e", "li a0, 42; mul a0, a0, a0", "--format", "json"]).json();
    assert_eq!((&from_bytes["state"]["x10"], &from_bytes), (&"1764#32".into(), &from_text));
}

#[test]
fn bad_programs_are_refused_with_the_place() {
    assert_refused(&["run", "rv32im", "--bytes", "13000000ffffffff"], "ffffffff");
    assert_refused(&["run", "rv32im", "--bytes", "130"], "digits");
    assert_refused(&["run", "evm", "--bytes", "61ff"], "ends inside the instruction at byte 0");
    assert_refused(&["run", "while", "--bytes", "00"], "have no `bits`");
    assert_refused(&["run", "rv32im", "-e", "slli x1, x1, 32"], "31");
    assert_refused(&["run", "rv32im", "-e", "j nowhere"], "`nowhere`");
    assert_refused(&["run", "rv32im", "-e", "here: nop; here: nop"], "`here`");
    assert_refused(&["run", "rv32im", "-e", "beq a0, a1, .+3"], "beq");
}

#[test]
fn a_literal_that_wraps_is_warned_of() {
    for (spec, program, wrapped) in [("evm", "PUSH1 300", "44"), ("rv32im", "addi x1, x0, 5000", "904")] {
        let output = syncrete(&["run", spec, "-e", program]);
        assert!(
            output.status == 0 && output.stderr.contains(wrapped) && output.stdout.contains(wrapped),
            "{output:#?}"
        );
    }
}

#[test]
fn explore_reads_through_the_stack_and_through_memory() {
    let report = explore("evm", "PUSH1 1 SLOAD PUSH1 2 SLOAD ADD PUSH0 MSTORE PUSH0 MLOAD PUSH1 3 SSTORE", &[]);
    let [path] = paths(&report) else { panic!("{report:#}") };
    assert_eq!(path["state"]["storage"], "store(storage, 3#256, storage[2#256] + storage[1#256])");
}

#[test]
fn a_symbolic_jump_has_a_path_for_each_landing_and_one_for_the_rest() {
    let report = explore("evm", "PUSH0 SLOAD JUMP JUMPDEST STOP PUSH1 0x5b JUMPDEST PUSH0 PUSH0 REVERT", &[]);
    let mut outcomes: Vec<&str> = paths(&report).iter().map(|path| path["outcome"].as_str().unwrap()).collect();
    outcomes.sort();
    assert_eq!(outcomes, ["done", "invalid", "revert"]);
}

#[test]
fn a_symbolic_jump_with_too_many_landings_is_cut_with_the_reason() {
    let spec = bundled("rv32im");
    let program = spec.program(&format!("jr a0\n{}", "nop\n".repeat(5000))).unwrap();
    let explored = spec.explore(&program, ExploreOptions::new()).unwrap().to_string();
    assert!(explored.contains("cut") && explored.contains("4,095 places"), "{explored}");
    let run = spec.run(&program, RunOptions::new()).unwrap();
    assert_eq!(run.outcome(), Some("left"));
}

#[test]
fn code_past_the_limit_is_refused() {
    let spec = bundled("evm");
    assert!(spec.decode(&[0x5b; 65_535]).is_ok());
    for refused in [spec.decode(&[0x5b; 65_536]), spec.program(&"JUMPDEST ".repeat(65_536))] {
        let message = refused.unwrap_err().to_string();
        assert!(message.contains("65535"), "{message}");
    }
}

#[test]
fn steps_alone_reach_the_outcomes_that_no_rule_names() {
    let spec = syncrete::Spec::bundled("rv32im").unwrap();
    syncrete::check(&spec).laws(["step-correct"]).seed(1).cases(4000).fail_partial(true).assert();
}
