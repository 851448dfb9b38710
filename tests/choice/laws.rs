//! The laws that keep their meaning under choice, each seen to fail where every program is of a `nondet` operator.

use crate::support::engines::finding;
use crate::support::syncrete;
use syncrete::{Engine, Offer, Operation, Reply, Spec, State, Successor, Term, View};

/// Its rules never overlap, so no run makes a choice.
const PICK: &str = r#"language Pick vars x, y: Int uses < !
    nondet op pick(b: Bool) "pick b"
    rule yes: (pick(b), s) => s[x := s(y)] when b
    rule no:  (pick(b), s) => s when !b"#;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    ForgetsPc,
    DropsSuccessor,
    RepeatsSuccessor,
}

impl Engine for Fault {
    fn offer(&self) -> Offer {
        Offer::new("pick", [Operation::Step])
    }

    fn step(&mut self, program: &Term, sigma: &State, pc: &Term) -> Reply<Vec<Successor>> {
        let View::Stmt("pick", [b]) = program.view() else { panic!("{program} is no `pick`") };
        let pc = if *self == Fault::ForgetsPc { Term::from(true) } else { pc.clone() };
        let when = |b: Term, state| Successor::new(Term::outcome("done"), state, pc.clone() & b.substitute(sigma));
        let yes = when(b.clone(), sigma.clone().with("x", sigma.get("y").unwrap().clone()));
        let no = when(!b.clone(), sigma.clone());
        Ok(match self {
            Fault::DropsSuccessor => vec![yes],
            Fault::RepeatsSuccessor => vec![yes.clone(), yes, no],
            _ => vec![yes, no],
        })
    }
}

#[test]
fn the_laws_of_path_conditions_fail_on_a_wrong_engine() {
    let spec = Spec::parse(PICK).unwrap();
    for (law, fault) in [
        ("pc-refinement", Fault::ForgetsPc),
        ("pc-coverage", Fault::DropsSuccessor),
        ("pc-disjoint", Fault::RepeatsSuccessor),
        ("run-disjoint", Fault::RepeatsSuccessor),
    ] {
        let check = |fault: Fault| syncrete::check(&spec).engine(move || fault).laws([law]).seed(1).cases(500).run();
        let (right, wrong) = (check(Fault::None), check(fault));
        assert!(right.ok(), "{right}");
        assert!(wrong.to_string().contains(&format!("failed[{law}]")), "{wrong}");
    }
}

#[test]
fn the_laws_of_a_language_fail_in_a_choice_that_is_not_the_first() {
    for (law, value) in [("definedness", "x / y"), ("fresh-samples", "head(draws)")] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("risky.sos");
        let items = format!(
            "hidden draws: Stream<Int> ~ uniform(0, 9)\nnondet op risk \"risk\"\n\
             rule safe: (risk, s) => s\nrule risky: (risk, s) => s[x := s({value})]"
        );
        std::fs::write(&file, format!("language Risky extends \"while\"\n{items}\n")).unwrap();
        let options = ["--law", law, "--seed", "1", "--cases", "2000", "--no-corpus", "--format", "json"];
        assert_eq!(finding(syncrete(&[&["check", &file.to_string_lossy()], &options[..]].concat()))["law"], law);
    }
}
