//! `syncrete explore` with a solver.

use crate::support::exploring::{example, explore, paths, run};
use serde_json::json;

pub fn a_solver_finds_each_off_by_one_and_none_after_the_repair(solver: &str) {
    for (spec, name, bound) in [
        ("arrays", "bubble-sort", "2 <= len(a) && len(a) <= 4"),
        ("languages/programs/indexing.sos", "binary-search", "3 <= len(a) && len(a) <= 8"),
    ] {
        let (faulty, args) =
            (example(&format!("{name}-bug")), ["--assume", bound, "--find", "error", "--solver", solver]);
        let found = &explore(spec, &faulty, &args)["find"];
        assert_eq!(found["status"], "found", "{name} with {solver}");
        assert_eq!(run(spec, &faulty, &found["input"])["outcome"], "error");
        assert_eq!(run(spec, &example(name), &found["input"])["outcome"], "done");
        let repaired = explore(spec, &example(name), &args);
        assert_eq!((&repaired["find"]["status"], paths(&repaired).len()), (&json!("none"), 0), "{name} with {solver}");
    }
}

pub fn find_says_none_where_only_a_solver_can_tell(solver: &str) {
    let cycle = "assert !(x < y && y < z && z < x)";
    assert_eq!(explore("control", cycle, &["--find", "failed", "--solver", solver])["find"]["status"], "none");
}
