//! Flat code over the protocol: its bytes, its roles, and the findings of changed machines.

use crate::batches::passes_with_requests;
use crate::mock::mock;
use crate::support::{changed_spec, serve, syncrete};
use crate::{check, finding, passes, text};
use serde_json::Value;
use syncrete::Spec;

#[test]
fn a_request_has_the_bytes_of_its_source_and_their_address() {
    for (name, address) in [("rv32im", "65536"), ("evm", "0")] {
        let spec = Spec::bundled(name).unwrap();
        let (_, requests) = passes_with_requests(name, &mock(name, "ops=run"), 40);
        let whole_runs: Vec<&Value> = requests.iter().filter(|request| request["op"] == "run").collect();
        assert!(whole_runs.len() > 10);
        for request in whole_runs {
            let bytes = spec.encode(&spec.program(text(&request["source"])).unwrap()).unwrap();
            let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!((text(&request["bytes"]), text(&request["address"])), (&*hex, address));
        }
    }
    let (_, requests) = passes_with_requests("while", &serve("while"), 5);
    assert!(requests.iter().all(|request| request["bytes"].is_null()));
}

/// The program of the finding of whole runs, for a machine with one change.
fn shrunk_program(name: &str, from: &str, to: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let engine = serve(&changed_spec(folder.path(), name, from, to));
    text(&finding(check(name, &engine, 3000, &["--law", "run-correct"]))["program"]).to_string()
}

#[test]
fn a_case_that_needs_its_jump_keeps_its_label() {
    let keeps_its_address = "(goto(peek(stack, 1)), s[stack := s(pop(stack))])";
    let program = shrunk_program("evm", keeps_its_address, "(goto(peek(stack, 1)), s)");
    assert_eq!(
        program.replace([';', '\n'], " ").split_whitespace().collect::<Vec<_>>(),
        ["PUSH1", "3", "JUMP", "3:", "JUMPDEST"]
    );
}

#[test]
fn a_wrong_byte_order_is_one_instruction() {
    let program = shrunk_program("rv32im", "store_le(", "store_be(");
    assert!(program.starts_with("sh ") && !program.contains([';', '\n']), "{program}");
}

#[test]
fn the_report_names_the_roles_of_instructions() {
    let roles = |name: &str| {
        let args =
            ["check", name, "--seed", "1", "--cases", "100", "--no-corpus", "--solver", "none", "--format", "json"];
        passes(syncrete(&args))["coverage"]["roles"].as_array().unwrap().clone()
    };
    let having = |roles: &[Value], role: &str| -> String {
        let found = roles.iter().find(|own| own["name"] == role).unwrap();
        found["statements"].as_array().unwrap().iter().map(text).collect::<Vec<_>>().join(" ")
    };
    let (risc_v, evm) = (roles("rv32im"), roles("evm"));
    assert_eq!(having(&risc_v, "store"), "sb sh sw");
    assert_eq!(having(&risc_v, "branch"), "beq bne blt bge bltu bgeu");
    assert_eq!(having(&risc_v, "computed jump"), "jalr");
    assert_eq!(having(&evm, "store"), "MSTORE MSTORE8 SSTORE");
    assert_eq!(having(&evm, "stack drop"), "POP");
}
