//! An example under choice: each result fits one of its endings, and each ending fits a result.

use super::allowed::Allowed;
use super::exhibits;
use super::matching::{End, Match};
use crate::case::Input;
use crate::law::court::Checked;
use crate::law::{Court, Evidence, Law};
use crate::semantics::{AnyValues, MOST_CONFIGURATIONS, Reach};
use crate::spec::{Ending, Example};
use crate::term::Arena;

pub fn check(court: &mut Court<'_>, example: &Example, input: &Input) -> Checked {
    let endings: Vec<End> = example.endings.iter().map(|ending| end_of(&mut court.arena, ending)).collect();
    let said = endings.iter().flat_map(|end| end.values.iter().zip(court.arena.vars()));
    let mut named: Vec<_> = said.filter_map(|(value, variable)| Some(((*value)?, variable.sort))).collect();
    named.extend(AnyValues::named_in(&court.arena, input.program, &input.states));
    let values = AnyValues::around(court.language, &mut court.arena, &named);
    let allowed =
        Allowed::runs_with(court, Reach::starting(input.program, &input.states, values), MOST_CONFIGURATIONS / 4)?;
    let runs = &allowed.trials[0];

    let found: Vec<Match> = endings.iter().map(|ending| allowed.has(court, ending)).collect();
    let unlisted = runs.ends().find(|result| !endings.iter().any(|ending| ending.is_at(&court.arena, result)));
    let unreached = found.iter().position(|&own| own == Match::RuledOut);
    let subject = format!("the example `{}` ({})", example.label, court.language.place(example.span));
    let mut evidence = match (unlisted, unreached, runs.limit) {
        (Some(result), ..) => {
            let mut evidence = Evidence::new(format!("{subject} has a result that it does not list"));
            let nearest = endings.iter().min_by_key(|end| exhibits::distance(court, result, end));
            evidence.rows = nearest.map(|ending| exhibits::rows(court, result, ending)).unwrap_or_default();
            let trace = exhibits::run_of(court, &mut evidence, runs, result.by);
            evidence.traces_to_the_end(Vec::new(), trace);
            evidence
        }
        (None, Some(place), _) => {
            let mut evidence = Evidence::new(format!("{subject} lists an ending that no run has"));
            evidence.rows = exhibits::beside_nearest(court, &endings[place], runs);
            evidence
        }
        // With `for any`, it is the values that were tried that have made the runs so many.
        (None, None, Some(limit)) if !runs.took_any => Evidence::new(format!("{subject} is cut: {limit}")),
        (None, None, limit) => {
            let tally = &mut court.stats.tallies[Law::Example as usize];
            let is_decided = limit.is_none() && !found.contains(&Match::Unknown);
            *(if is_decided { &mut tally.checks } else { &mut tally.undecided }) += 1;
            return Ok(());
        }
    };
    court.stats.tallies[Law::Example as usize].checks += 1;
    super::oracle::compare(court, runs, usize::MAX, 0)?;
    exhibits::mirror(&mut evidence.rows);
    evidence.details.push(exhibits::results_of(court, "the program", runs));
    Err(court.violation(Law::Example, 0, |_| evidence.headings("example", "run")))
}

fn end_of(arena: &mut Arena, ending: &Ending) -> End {
    let mut end = End { program: ending.outcome, values: smallvec::smallvec![None; arena.vars().len()] };
    for (name, value) in ending.values.iter() {
        if let Some(var) = arena.var_named(name) {
            end.values[var] = Some(arena.heap.pack(value.0.clone()));
        }
    }
    end
}
