//! `path-mass` by itself sees an engine whose probabilities are wrong.

use crate::mock::mock;
use crate::support::serve;
use crate::{check, finding, laws, passes, text};

const ONLY: [&str; 2] = ["--law", "path-mass"];

#[test]
fn it_holds_however_the_paths_are_split_and_in_each_mode() {
    for quirks in
        ["ops=step", "ops=explore splits infeasible", "ops=explore drops mode=under", "ops=explore adds mode=over"]
    {
        assert_eq!(laws(&passes(check("observe", &mock("observe", quirks), 400, &ONLY)), "passed"), ["path-mass"]);
    }
}

#[test]
fn an_engine_that_uses_one_draw_twice_fails() {
    for operation in ["step", "explore"] {
        let finding = finding(check("sampling", &mock("sampling", &format!("ops={operation} one-draw")), 5000, &ONLY));
        assert_eq!(finding["message"], "the paths give another distribution than the spec's");
        assert!(text(&finding["program"]).matches("~ rnd").count() == 2 && finding["nodes"] == 5, "{finding}");
    }
}

#[test]
fn an_engine_that_drops_or_adds_a_path_fails() {
    for quirks in ["ops=step drops", "ops=explore drops", "ops=explore adds", "ops=explore drops mode=over"] {
        let finding = finding(check("observe", &mock("observe", quirks), 5000, &ONLY));
        assert!(text(&finding["message"]).starts_with("the probabilities of the paths sum to"), "{finding}");
    }
}

#[test]
fn it_is_skipped_where_most_draws_are_out_of_reach() {
    let roll = "op roll(v: var Int) rule roll: (roll(v), s) => s[v := s(head(h)), h := s(tail(h))]";
    // These take an element too, but one that has no law.
    let drawless = "hidden t: Stream<Int>
        op read(v: var Int) rule read: (read(v), s) => s[v := s(head(t)), t := s(tail(t))]
        op also(v: var Int) rule also: (also(v), s) => s[v := s(head(t) + 1), t := s(tail(t))]
        op more(v: var Int) rule more: (more(v), s) => s[v := s(head(t) + 2), t := s(tail(t))]";
    for (sides, more, status) in [(6, "", "passed"), (1_000_000, "", "skipped"), (1_000_000, drawless, "skipped")] {
        let folder = tempfile::tempdir().unwrap();
        let spec = folder.path().join("dice.sos");
        let text = format!("language Dice extends \"while\" hidden h: Stream<Int> ~ uniform(1, {sides}) {roll} {more}");
        std::fs::write(&spec, text).unwrap();
        let spec = spec.to_str().unwrap();
        let report = passes(check(spec, &serve(spec), 2000, &["--law", "path-mass,step-correct"]));
        assert!(laws(&report, status).contains(&"path-mass"), "{}", report["laws"]);
        assert_eq!(report["laws"].to_string().contains("no exact mass was in reach"), status == "skipped");
    }
}
