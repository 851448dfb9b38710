//! `path-mass` by itself sees an engine whose probabilities are wrong.

use crate::mock::mock;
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
