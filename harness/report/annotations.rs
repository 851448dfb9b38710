//! GitHub's workflow commands, which show a message beside a line of a pull request.

use crate::spec::Diagnostic;

/// One command, on one line. `place` is a file with a line and a column.
pub(super) fn command(level: &str, place: Option<(&str, usize, usize)>, title: &str, message: &str) -> String {
    // These are the escapes that the runner undoes, in `ActionCommand.cs` of actions/runner.
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let place = place.map(|(file, line, column)| format!("file={},line={line},col={column},", property(file)));
    format!("::{level} {}title={}::{}", place.unwrap_or_default(), property(title), data(message))
}

/// The command that marks a diagnostic's place with its message, notes and help.
pub fn annotation(diagnostic: &Diagnostic) -> String {
    let problem = &diagnostic.problem;
    let lines: Vec<&str> =
        [&problem.message].into_iter().chain(&problem.notes).chain(&problem.help).map(String::as_str).collect();
    let place = (diagnostic.file(), diagnostic.line(), diagnostic.column());
    command(if diagnostic.is_error() { "error" } else { "warning" }, Some(place), diagnostic.code(), &lines.join("\n"))
}
