//! The fast side's branches against those of the plain [`Oracle`].

use crate::law::Court;
use crate::law::court::Checked;
use crate::law::families::oracle::{disagreement, violation};
use crate::semantics::oracle::{Oracle, Step};
use crate::semantics::{AnyValues, Branch, Reach};
use crate::term::{Arena, Id, Word};

/// The nodes that the oracle may look at, in all configurations together.
const WORK: u64 = 1 << 21;

/// Compares the steps from the first configurations that a program comes to, with the values of each pool.
pub fn compare_from(court: &mut Court<'_>, program: Id, state: &[Word], most: usize, lane: usize) -> Checked {
    for pool in 0..AnyValues::POOLS {
        let values = AnyValues::pool(court.language, &mut court.arena, pool, program, state);
        let Ok(runs) = Reach::starting(program, state, values).run(&mut court.concrete, &mut court.arena, most, |_| {})
        else {
            break;
        };
        compare(court, &runs, most, lane)?;
        if !runs.took_any {
            break;
        }
    }
    Ok(())
}

pub fn compare(court: &mut Court<'_>, runs: &Reach, most: usize, lane: usize) -> Checked {
    let mut oracle = Oracle::new(court.language, WORK);
    for from in runs.reached.iter().take(most) {
        let Some(input) = court.arena.unpack_state(&from.state).filter(|_| !court.arena.is_outcome(from.program))
        else {
            continue;
        };
        let plain = oracle.steps(&mut court.arena, (from.program, &input), from.taken, &runs.values);
        let fast = court.concrete.branches(&mut court.arena, (from.program, &from.state), from.taken, &runs.values);
        let (Ok(plain), Ok(fast)) = (plain, fast) else { break };
        let arena = &court.arena;
        let are_same = plain.len() == fast.len()
            && plain.iter().all(|step| fast.iter().any(|branch| is_same(arena, step, branch)))
            && fast.iter().all(|branch| plain.iter().any(|step| is_same(arena, step, branch)));
        if !are_same {
            let mut evidence = disagreement(court, "the steps", from.program, &from.state);
            evidence.row("steps", plain.len().to_string(), fast.len().to_string());
            return Err(violation(court, lane, evidence));
        }
    }
    Ok(())
}

fn is_same(arena: &Arena, plain: &Step, fast: &Branch) -> bool {
    plain.target == fast.target
        && plain.undefined == fast.is_undefined()
        && plain.takes == fast.takes
        && plain.rules.iter().eq(fast.applied.iter().map(|applied| &applied.rule))
        && arena.unpack_state(&fast.state).as_ref() == Some(&plain.output)
}
