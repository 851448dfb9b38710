//! What tells one `engine-fault` from another: its place, or its message.

use crate::engine::MALFORMED;
use rustc_hash::FxHashSet;

/// The words of a message that make up its gist.
const GIST_WORDS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What stays the same while its case is shrunk.
    pub gist: String,
    /// All that the engine said, without its numbers. `None` if it said nothing, as when it hangs or just exits.
    pub message: Option<String>,
    /// It cost the engine's process its life, so it is slow to repeat.
    pub is_fatal: bool,
}

impl Fault {
    pub fn hang() -> Fault {
        Fault { gist: "it hangs".into(), message: None, is_fatal: true }
    }

    /// `what` happened on this `request`. If that ended the process, `last_words` are the end of its standard error.
    pub fn new(what: &str, request: &str, last_words: Option<&str>) -> Fault {
        let is_fatal = last_words.is_some();
        if let Some(place) = place_in(what) {
            return Fault { message: Some(format!("{place}: {}", without_numbers(what))), gist: place, is_fatal };
        }
        match last_words {
            Some(stderr) if what.starts_with("it ended") => {
                let place = place_in(stderr);
                let last_line = without_numbers(stderr.lines().last().unwrap_or_default());
                let message = place.as_ref().map(|place| format!("{place}: {last_line}"));
                Fault { gist: place.unwrap_or_else(|| what.into()), message, is_fatal }
            }
            // The rest is in syncrete's words, which depend on where in the reply the same flaw stands.
            _ if what.starts_with(MALFORMED) => {
                Fault { gist: MALFORMED.into(), message: Some(without_numbers(what)), is_fatal }
            }
            _ => Fault { gist: own_words(what, request), message: Some(without_numbers(what)), is_fatal },
        }
    }
}

/// The place of the last panic of Rust, or the innermost frame of the last traceback of Python, in a text.
fn place_in(text: &str) -> Option<String> {
    if let Some((_, rest)) = text.rsplit_once("panicked at ") {
        return Some(rest.split_whitespace().next()?.trim_end_matches(':').into());
    }
    let (_, rest) = text.rsplit_once("File \"")?;
    let (file, rest) = rest.split_once("\", line ")?;
    Some(format!("{file}:{}", rest.split(|letter: char| !letter.is_ascii_digit()).next()?))
}

fn without_numbers(text: &str) -> String {
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.starts_with(|letter: char| letter.is_ascii_digit())).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| word.starts_with(char::is_alphabetic))
}

/// A message may quote its request, and that part changes as the case is shrunk.
fn own_words(message: &str, request: &str) -> String {
    let quoted: FxHashSet<String> = words(request).map(str::to_lowercase).collect();
    let before_data = message.split(['[', '{']).next().unwrap_or_default();
    let own = words(before_data).filter(|word| !quoted.contains(&word.to_lowercase()));
    own.take(GIST_WORDS).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gist_does_not_depend_on_what_a_message_quotes() {
        let error = |source: &str| Fault::new(&format!("it replied with an error: cannot run {source}"), source, None);
        assert_eq!(error("while x < 17 do skip").gist, error("y := 2").gist);
        assert_ne!(error("skip").gist, Fault::new("it replied with an error: out of gas", "skip", None).gist);
    }

    #[test]
    fn a_place_is_read_from_a_panic_and_from_a_traceback() {
        assert_eq!(Fault::new("it panicked at src/a.rs:7:9: index 3", "", None).gist, "src/a.rs:7:9");
        let traceback = "Traceback:\n  File \"a.py\", line 3, in f\n  File \"b.py\", line 41, in g\nKeyError: 7";
        assert_eq!(Fault::new("it ended (exit status: 1) without a reply", "", Some(traceback)).gist, "b.py:41");
    }

    #[test]
    fn a_silent_exit_has_no_message_and_is_told_by_its_status() {
        let exit = |status: u8| Fault::new(&format!("it ended (exit status: {status})"), "", Some("a log line"));
        assert_eq!(exit(3).message, None);
        assert_ne!(exit(3).gist, exit(4).gist);
    }
}
