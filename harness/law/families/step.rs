//! One step: Definition 8 and Proposition 1.

use crate::case::Input;
use crate::engine::{Mode, Request};
use crate::law::court::{Checked, Lost};
use crate::law::evidence::Row;
use crate::law::expected::Expected;
use crate::law::ruling::{self, Admitted};
use crate::law::starts::Starts;
use crate::law::{Court, Evidence, Family, Law, Miss};
use crate::term::Word;

const OTHER_STEPS: &str = "a successor's program must be the one that the rules give, node for node; an engine that \
    takes other steps than the spec's should offer `explore` and `run` instead";

/// The laws whose premise is that the state satisfies φ.
pub const INSIDE_LAWS: [Law; 4] = [Law::PcCoverage, Law::StepCorrect, Law::StepComplete, Law::PcDisjoint];

#[derive(Default)]
pub struct StepLaws {
    expected: Expected,
}

impl StepLaws {
    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
        let steps = self.expected.step_all(court, input.program, &starts.words, starts.inside)?;
        let inside = steps.taken;
        let wanted = inside | starts.outside;
        let discarded = starts.discarded | steps.undefined;
        let undecided = court.batch.all() & !wanted & !discarded;
        court.count_lost(Family::Step.laws(), Lost { discarded, undecided, excused: 0 });
        if wanted == 0 {
            return Ok(());
        }
        if let Err(why) = court.ask(&Request::step(input.program, &input.sigma, input.pc), wanted)? {
            court.count_lost(&[Law::PcRefinement], Lost::unanswered(starts.outside, why));
            court.count_lost(&INSIDE_LAWS, Lost::unanswered(inside, why));
            return Ok(());
        }
        let Court { arena, batch, engine, .. } = court;
        let successors = &engine.answer.configs;
        let mut seen = Admitted::default();
        for next in &successors.list {
            let admitted = seen.test(arena, batch, next.pc, wanted);
            self.expected.compare(arena, batch, next.program, successors.sigma(next), admitted & inside, &mut seen);
        }
        if court.mode == Mode::Under {
            court.fates.miss(Miss::Dropped, inside & !seen.once & !seen.unknown);
        }
        let rulings = ruling::step(court.mode, inside, starts.outside, &seen);
        court.settle(&rulings, |court, law, lane| explain(court, input, starts.state(input, lane), law, lane))
    }
}

fn explain(court: &mut Court<'_>, input: &Input, start: &[Word], law: Law, lane: usize) -> Evidence {
    let mut evidence = Evidence::new(match law {
        Law::PcRefinement => "the state violates φ, and yet a successor admits it",
        Law::PcCoverage => "the state satisfies φ, and no successor admits it",
        Law::PcDisjoint => "more than one successor admits the state",
        Law::StepComplete => "no successor that admits the state matches the concrete step",
        _ => "a successor that admits the state does not match the concrete step",
    });
    court.list_answer(&mut evidence, "successor", lane);
    let Ok(target) = court.concrete.step(&mut court.arena, input.program, start) else { return evidence };
    let output = court.concrete.state().to_vec();
    evidence.rule = court.show_last_rule();
    let concrete = court.concrete_trace(input.program, start, input.fuel, 1);
    let mut symbolic = concrete[..1].to_vec();
    // The successor that is shown is the last that differs, or else the first.
    let mut rows: Vec<Row> = Vec::new();
    for successor in court.admitting(lane) {
        let own = court.config_rows(target, &output, &successor, lane);
        if rows.is_empty() || own.iter().any(|row| row.differs) {
            symbolic.truncate(1);
            symbolic.push(court.symbolic_row(&successor, &output, lane));
            rows = own;
        }
    }
    if rows.is_empty() {
        evidence.row("next", court.show(target), "(none)".into());
    } else if law != Law::PcRefinement {
        if only_the_program_differs(&rows) && court.language.code.is_none() {
            evidence.details.push(OTHER_STEPS.into());
        }
        evidence.rows = rows;
    }
    evidence.traces(concrete, symbolic);
    evidence
}

fn only_the_program_differs(rows: &[Row]) -> bool {
    rows[0].name == "program" && rows[0].differs && !rows[1..].iter().any(|row| row.differs)
}
