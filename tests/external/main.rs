//! The tests that need a program from outside: a solver, a browser, Graphviz, TeX, GCC or Python.
//!
//! Only a run can tell whether a program is installed, which is too late for `#[ignore]`, so these tests have a harness
//! of their own. One whose tool is missing is counted as ignored, or fails if `SYNCRETE_REQUIRE_TOOLS=1`.

#[path = "../support/mod.rs"]
mod support;

mod explore;
mod lint;
mod machines;
mod page;
mod pictures;
mod prove;
mod python;
mod tool;

use libtest_mimic::{Arguments, Trial};
use std::process::ExitCode;
use syncrete::internals::solver_agreement;
use tool::{CHROMIUM, CVC5, DOT, PDFLATEX, PDFTOTEXT, PY_EVM, PYTHON, PYTHON_Z3, RISC_V_GCC, Tool, UNICORN, Z3};

/// Adds a test that is named after its function. With `each solver` there is one for each, which is given its name.
macro_rules! add {
    ($tests:ident, $test:path, each solver) => {
        for solver in [&Z3, &CVC5] {
            $tests.add(&format!("{}::{}", stringify!($test), solver.name), vec![solver], || $test(solver.name));
        }
    };
    ($tests:ident, $test:path, $($tool:ident),+) => {
        $tests.add(stringify!($test), vec![$(&$tool),+], $test)
    };
}

struct Tests {
    arguments: Arguments,
    trials: Vec<Trial>,
}

fn first_missing(tools: &[&Tool]) -> Option<&'static str> {
    tools.iter().find(|tool| !tool.is_installed()).map(|tool| tool.name)
}

impl Tests {
    fn add(&mut self, name: &str, tools: Vec<&'static Tool>, test: impl FnOnce() + Send + 'static) {
        let needed = tools.clone();
        let trial = Trial::test(name, move || {
            if let Some(tool) = first_missing(&needed) {
                return Err(format!("`{tool}` is not installed").into());
            }
            test();
            Ok(())
        });
        // cargo-nextest starts a process for each test, which should not probe for the tools of all the others.
        let is_other = self.arguments.exact && self.arguments.filter.as_deref().is_some_and(|asked| asked != name);
        let is_required = std::env::var("SYNCRETE_REQUIRE_TOOLS").as_deref() == Ok("1");
        let is_ignored = !is_other && !is_required && first_missing(&tools).is_some();
        self.trials.push(trial.with_ignored_flag(is_ignored));
    }
}

fn main() -> ExitCode {
    let mut tests = Tests { arguments: Arguments::from_args(), trials: Vec::new() };
    add!(tests, solver_agreement::encoding_agrees_with_evaluation, each solver);
    add!(tests, solver_agreement::words_of_any_width_agree_with_evaluation, each solver);
    add!(tests, solver_agreement::maps_are_equal_only_at_every_key, each solver);
    add!(tests, solver_agreement::models_keep_to_laws_and_have_short_arrays, each solver);
    add!(tests, solver_agreement::terms_mean_what_they_do_in_z3_before_and_after_it_simplifies, Z3);
    add!(tests, lint::a_solver_adds_no_alarm_and_changes_no_code, each solver);
    add!(tests, lint::a_solver_finds_and_proves_what_sampling_cannot, each solver);
    add!(tests, explore::a_solver_finds_each_off_by_one_and_none_after_the_repair, each solver);
    add!(tests, explore::find_says_none_where_only_a_solver_can_tell, each solver);
    add!(tests, prove::the_hand_written_engine_is_proved_for_each_register_instruction_outside_m, Z3);
    add!(tests, prove::an_engine_that_is_wrong_at_one_value_of_a_word_is_found, each solver);
    add!(tests, prove::a_claim_and_a_rule_that_fail_in_one_state_are_found, each solver);
    add!(tests, prove::only_what_holds_in_all_states_counts_as_proved, each solver);
    add!(tests, prove::each_kind_of_reply_is_put_to_the_solver, Z3);
    add!(tests, prove::the_counts_do_not_depend_on_the_threads, Z3);
    add!(tests, pictures::each_edge_has_its_rule_and_condition, DOT);
    add!(tests, pictures::markup_in_a_notation_stays_text_in_a_tree, DOT);
    add!(tests, pictures::every_language_compiles_and_markup_stays_text_in_latex, PDFLATEX, PDFTOTEXT);
    add!(tests, machines::gnu_as_gives_a_printed_program_the_same_bytes, RISC_V_GCC);
    add!(tests, machines::a_word_is_an_instruction_just_if_objdump_reads_it_as_that_one, RISC_V_GCC);
    add!(tests, machines::pseudo_instructions_mean_what_they_do_in_gnu_as, RISC_V_GCC);
    add!(tests, machines::a_compiled_crc_gives_the_check_value, RISC_V_GCC);
    add!(tests, machines::explore_finds_the_bug_of_a_compiled_sort_and_none_without_it, RISC_V_GCC, Z3);
    if cfg!(unix) {
        add!(tests, lint::the_second_solver_is_asked_where_the_first_gives_up, CVC5);
        add!(tests, machines::risc_v_agrees_with_unicorn, UNICORN);
        add!(tests, machines::the_evm_agrees_with_py_evm, PY_EVM);
        add!(tests, page::chromium_shows_a_pass_a_failure_and_markup_as_text, CHROMIUM);
        add!(tests, python::it_passes_for_both_languages, PYTHON_Z3);
        add!(tests, python::the_engine_of_the_protocol_page_fails_as_it_says, PYTHON);
        add!(tests, python::the_mistake_of_the_guide_is_found, PYTHON_Z3);
    }
    libtest_mimic::run(&tests.arguments, tests.trials).exit_code()
}
