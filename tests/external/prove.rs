//! `check --prove`.

use crate::support::engines::{check, finding, passes, text};
use crate::support::{Output, changed_spec, number, serve, syncrete, syncrete_in};
use serde_json::Value;
use syncrete::{Engine, Offer, Op, Operation, Path, Reply, Sort, Spec, State, Successor, Term};
use syncrete_engines::{Executor, Language};

/// What is proved, and what is only tested, of one row of a report.
fn proofs(report: &Value, name: &str) -> (u64, u64) {
    let row = report["coverage"]["proofs"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap();
    (number(&row["proved"]), number(&row["tested"]))
}

/// Checks a spec that extends While.
fn check_spec(items: &str, more: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.sos"), format!("language T extends \"while\" {items}")).unwrap();
    let args = ["check", "t.sos", "--seed", "1", "--cases", "70", "--no-corpus", "--format", "json"];
    syncrete_in(folder.path(), &[&args[..], more].concat())
}

pub fn the_hand_written_engine_is_proved_for_each_register_instruction_outside_m() {
    let spec = Language::Rv32im.spec();
    let report = syncrete::check(&spec).engine(|| Language::Rv32im.engine(&spec)).prove(true).seed(1).cases(92).run();
    report.assert();
    let report = serde_json::to_value(&report).unwrap();
    for name in
        "add sub sll slt sltu xor srl sra or and addi slti sltiu xori ori andi slli srli srai lui auipc".split(' ')
    {
        assert_eq!(proofs(&report, name), (2, 0), "{name}");
    }
}

pub fn an_engine_that_is_wrong_at_one_value_of_a_word_is_found(solver: &str) {
    let folder = tempfile::tempdir().unwrap();
    // No number of the reply is the value itself, and no move of a search leads there.
    let wrong = "ite(bvxor(a, bvlshr(a, 7)) = 0x5eed1234, 0, bvor(a, b))";
    let engine = serve(&changed_spec(folder.path(), "rv32im", "0x00, 6, bvor(a, b)", &format!("0x00, 6, {wrong}")));
    passes(check("rv32im", &engine, 100, &[]));

    let found = finding(check("rv32im", &engine, 100, &["--prove", "--solver", solver]));
    assert!(text(&found["program"]).starts_with("or "), "{found}");
    let values = found["state"].as_object().unwrap().values().filter_map(|value| text(value).strip_suffix("#32"));
    assert!(values.map(|value| value.parse::<u32>().unwrap()).any(|a| a ^ a >> 7 == 0x5eed_1234), "{found}");
}

pub fn a_claim_and_a_rule_that_fail_in_one_state_are_found(solver: &str) {
    for (items, law) in [
        ("claim c: if(3 * x + 5 * y = 3008 && x + 2 * y = 1003, assign(z, 1), skip) == skip", "claim"),
        ("op f rule f: (f, s) => s[z := s(7 / (scaled(x) - 86415))] fun scaled(n: Int): Int = 7 * n", "definedness"),
    ] {
        passes(check_spec(items, &[]));
        assert_eq!(finding(check_spec(items, &["--prove", "--solver", solver]))["law"], law);
    }
}

pub fn only_what_holds_in_all_states_counts_as_proved(solver: &str) {
    let claims = "claim twice: assign(x, x + x) == assign(x, 2 * x)
        claim drains: while(0 < x, assign(x, x - 1)) == if(0 < x, assign(x, 0), skip)
        claim cubes: if(x * x * x + y * y * y + z * z * z = 33, assign(x, 0), skip) == skip";
    let report = passes(check_spec(claims, &["--prove", "--solver", solver, "--law", "claim"]));
    let counts = ["twice", "drains", "cubes"].map(|claim| proofs(&report, claim));
    // The loop is cut, and the only known solutions of the last have 16 digits.
    assert_eq!(counts, [(2, 0), (0, 2), (0, 2)]);
}

pub fn the_counts_do_not_depend_on_the_threads() {
    let coverage = |jobs: &str| {
        let args =
            ["check", "while", "--engine", &serve("while"), "--prove", "--seed", "1", "--cases", "70", "-j", jobs];
        passes(syncrete(&[&args[..], &["--no-corpus", "--format", "json"]].concat()))["coverage"].clone()
    };
    let one = coverage("1");
    assert!(proofs(&serde_json::json!({"coverage": one}), "assign").0 > 0);
    assert_eq!(one, coverage("3"));
}

/// The hand-written engine for While, but wrong in one state, in the way that breaks this law.
struct WrongOnce(Executor, &'static str);

/// It compares with no number, so no state is aimed at it.
fn rare() -> Term {
    let [x, y] = ["x", "y"].map(|name| Term::var(name, Sort::Int));
    let is_zero = |term: Term| Term::op(Op::Eq, [term, Term::from(0)]);
    is_zero(x.clone() + y.clone() - Term::from(70_001)) & is_zero(x - y - Term::from(50_001))
}

impl Engine for WrongOnce {
    fn offer(&self) -> Offer {
        Offer::new("wrong once", [Operation::Step, Operation::Explore, Operation::Simplify])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        let mut successors = self.0.step(program, state, pc)?;
        match self.1 {
            "step-complete" => successors.iter_mut().for_each(|next| next.pc = next.pc.clone() & !rare()),
            "pc-disjoint" | "pc-refinement" => successors.push(Successor::new(program.clone(), state.clone(), rare())),
            _ => {}
        }
        Ok(successors)
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        let mut paths = self.0.explore(program, unroll)?;
        paths.iter_mut().for_each(|path| path.pc = path.pc.clone() & !rare());
        Ok(paths)
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(if term.sort() == Some(Sort::Bool) { term.clone() & !rare() } else { term.clone() })
    }
}

pub fn each_kind_of_reply_is_put_to_the_solver() {
    let spec = Spec::bundled("while").unwrap();
    for law in ["step-complete", "pc-disjoint", "pc-refinement", "run-complete", "simplify-sound"] {
        let run = |prove: bool| {
            let check = syncrete::check(&spec).engine(|| WrongOnce(Language::While.engine(&spec), law));
            check.laws([law]).prove(prove).shrink(false).seed(1).cases(64).run()
        };
        assert!(run(false).findings().is_empty(), "{law}");
        assert_eq!(run(true).findings().first().map(|finding| finding.law()), Some(law));
    }
}
