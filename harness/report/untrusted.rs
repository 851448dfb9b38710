//! Text that someone else has written: an engine, a spec's author, or whoever made a stored report.

use std::fmt::{self, Write};

/// Text that may hold anything, and cannot be taken out again as it is.
///
/// It displays with a stand-in for each character that XML forbids or a terminal would obey, so the form that comes
/// to hand is a safe one. What is special to one format, such as `<`, is left to the writer of that format.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Untrusted(String);

impl<T: Into<String>> From<T> for Untrusted {
    fn from(text: T) -> Untrusted {
        Untrusted(text.into())
    }
}

/// Whether a terminal would take a character for an order, rather than show it.
fn is_order(letter: char) -> bool {
    letter.is_control() && letter != '\n' && letter != '\t'
}

impl Untrusted {
    pub fn lines(&self) -> impl Iterator<Item = Untrusted> {
        self.0.lines().map(Untrusted::from)
    }

    /// For a terminal, where people want to see which control character it was. A line of the text must not pass for
    /// a line of the report, or for a command to a CI runner, so each after the first is indented behind a bar.
    pub fn behind_bars(&self, indent: usize) -> String {
        let mut shown = String::new();
        for letter in self.0.replace("\r\n", "\n").chars() {
            if letter == '\n' {
                shown += &format!("\n{:indent$}| ", "");
            } else if is_order(letter) {
                shown.extend(letter.escape_default());
            } else {
                shown.push(letter);
            }
        }
        without_runner_commands(&shown)
    }
}

/// GitHub's runner takes `##[` for the start of a command anywhere in a line, so it gets a space.
pub fn without_runner_commands(text: &str) -> String {
    text.replace("##[", "## [")
}

impl fmt::Display for Untrusted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for letter in self.0.chars() {
            let is_forbidden = is_order(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}');
            f.write_char(if is_forbidden { char::REPLACEMENT_CHARACTER } else { letter })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Untrusted;

    #[test]
    fn neither_form_holds_an_order_to_a_terminal() {
        let text = Untrusted::from("a\u{1b}[2J\r\n::error::b\tc");
        assert_eq!(text.to_string(), "a\u{fffd}[2J\u{fffd}\n::error::b\tc");
        assert_eq!(text.behind_bars(2), "a\\u{1b}[2J\n  | ::error::b\tc");
    }
}
