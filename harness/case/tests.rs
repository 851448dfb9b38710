//! Tests of the swarm on large languages, and of the forms that weights take.

use super::odds::{Ticket, WeightTable, Weighted};
use super::swarm::{Swarm, Switch};
use super::{Generator, Grammar, Input};
use crate::Spec;
use crate::term::{Choices, Head};
use rustc_hash::FxHashSet;

/// More than one word of a swarm could hold of either kind.
const MANY: usize = 70;

/// A language with `MANY` statements besides its sequence, and as many `fun`s.
fn large_spec() -> Spec {
    let funs: Vec<String> = (0..MANY).map(|n| format!("f{n}")).collect();
    let mut text = "language Large\nvars x, y: Int\n".to_string();
    for n in 0..MANY {
        text += &format!("fun f{n}(a: Int): Int = a + {n}\n");
    }
    text += &format!("uses {}\n", funs.join(" "));
    text += "op seq(p: Stmt, q: Stmt)\n";
    text += "rule seq-0: (p, s) => t --- (seq(p, q), s) -> (q, t)\n";
    text += "rule seq-n: (p, s) -> (r, t) --- (seq(p, q), s) -> (seq(r, q), t)\n";
    for n in 0..MANY {
        text += &format!("op set{n}(v: var Int, e: Int)\nrule set{n}: (set{n}(v, e), s) => s[v := s(e)]\n");
    }
    Spec::parse(&text).unwrap()
}

fn grammar_of(spec: &Spec) -> Grammar {
    Grammar::new(&spec.0, spec.0.arena.clone())
}

/// The switch of each statement and of each `fun`, which here has one production.
fn switches(grammar: &Grammar) -> Vec<Switch> {
    let of_forms = grammar.forms.iter().map(|form| form.switch);
    of_forms.chain(grammar.productions.iter().map(|production| production.switch)).collect()
}

#[test]
fn any_two_statements_or_operators_are_switched_independently() {
    let grammar = grammar_of(&large_spec());
    let switches = switches(&grammar);
    assert_eq!(switches.len(), 2 * MANY + 1);
    let swarms: Vec<Swarm> = (0..400).map(|n| Swarm::draw(&mut Choices::seeded(1, n), grammar.swarm_words)).collect();
    for (place, &first) in switches.iter().enumerate() {
        for &second in &switches[..place] {
            let settings: FxHashSet<_> = swarms.iter().map(|swarm| [swarm.is_on(first), swarm.is_on(second)]).collect();
            assert_eq!(settings.len(), 4, "{first:?} and {second:?}");
        }
    }
}

#[test]
fn every_statement_and_operator_of_a_large_language_is_generated() {
    let spec = large_spec();
    let grammar = grammar_of(&spec);
    let mut generator = Generator::new(&spec.0, &grammar);
    let mut input = Input::default();
    let mut seen = FxHashSet::default();
    for number in 0..1000 {
        let mut arena = grammar.arena.clone();
        generator.case(&mut arena, 1, number, 2, &mut input);
        seen.extend(arena.subterms(&[input.program]).into_iter().map(|id| arena.head(id)));
    }
    assert_eq!(seen.iter().filter(|head| matches!(head, Head::Stmt(_))).count(), MANY + 1);
    assert_eq!(seen.iter().filter(|head| matches!(head, Head::Call(_))).count(), MANY);
}

#[test]
fn a_row_holds_as_many_tickets_as_it_weighs() {
    let table: &WeightTable<char> = &[('a', 2), ('b', 0), ('c', 3)];
    let rows: String = (0..10).map(|ticket| table.at(Ticket(ticket))).collect();
    assert_eq!(rows, "aacccaaccc");
    assert_eq!(table.locate(Ticket(4)), ('c', 2));
}

/// Each would grow without end if every condition had room for a comparison, or every arm for a compound statement.
#[test]
fn cases_stay_small_whatever_a_language_lacks() {
    let many = |count: usize, kind: &str| (0..count).map(|n| format!("m{n}: {kind}")).collect::<Vec<_>>().join(", ");
    for declarations in [
        "vars c: Bool uses !".to_string(),
        "vars c: Bool uses ite".into(),
        "uses ite !".into(),
        "hidden r: Rat uses ite <".into(),
        format!("vars x: Int fun all({}): Bool = m0 uses all <", many(16, "Bool")),
        format!("op wide({})", many(60, "Stmt")),
    ] {
        let spec = Spec::parse(&format!("language Odd op test(b: Bool) {declarations}")).unwrap();
        let grammar = grammar_of(&spec);
        let mut generator = Generator::new(&spec.0, &grammar);
        let mut input = Input::default();
        for number in (0..10_000).step_by(37) {
            let mut arena = grammar.arena.clone();
            generator.case(&mut arena, 1, number, 1, &mut input);
            let largest = [input.program, input.pc, input.term].map(|id| arena.size(id)).into_iter().max();
            assert!(largest < Some(50_000), "{declarations}: {largest:?}");
        }
    }
}
