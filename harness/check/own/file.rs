//! The text of a saved case over an author's own types. `docs/corpus.md` has the format.

use super::source::Input;
use crate::term::Lanes;

/// It differs from that of a spec's case, so that neither reader sees the other's files.
pub const EXTENSION: &str = "own";
const HEADER: &str = "syncrete-own-case";
const VERSION: u64 = 1;
/// The line between a case of the history and the next case.
const THEN: &str = "then";
const JSON: &str = "json";
const GIVES: &str = " gives ";
/// A line of a damaged file is quoted up to this many characters.
const MOST_QUOTED: usize = 60;

#[derive(Debug, Default, PartialEq)]
pub struct CaseFile {
    /// The function that began the check.
    pub check: String,
    pub law: String,
    pub steps: usize,
    /// The last is the one that failed.
    pub story: Vec<CaseText>,
}

/// A [`Case`](super::case::Case).
#[derive(Debug, Default, PartialEq)]
pub struct CaseText {
    pub lead: Option<ItemText>,
    pub programs: Vec<ItemText>,
    pub states: Vec<ItemText>,
    pub skipped: usize,
}

#[derive(Debug, PartialEq)]
pub enum ItemText {
    Json(String),
    /// `gives` is the value's `Debug` form, by which a change of the generator shows.
    Drawn {
        library: String,
        input: Input,
        gives: String,
    },
}

impl CaseFile {
    pub fn write(&self, comment: &str) -> String {
        let CaseFile { check, law, steps, story } = self;
        let comment = one_line(comment);
        let head = format!("{HEADER} {VERSION}\n// {comment}\ncheck: {check}\nlaw: {law}\nsteps: {steps}\n");
        head + &story.iter().map(CaseText::write).collect::<Vec<_>>().join(&format!("{THEN}\n"))
    }

    /// An error names the line.
    pub fn read(text: &str) -> Result<CaseFile, String> {
        let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
        read_header(lines.next().map_or("", |(line, _)| line)).map_err(|flaw| format!("line 1: {flaw}"))?;
        let mut file = CaseFile::default();
        let mut case = CaseText::default();
        for (line, number) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with("//")) {
            if line == THEN {
                file.story.push(std::mem::take(&mut case));
            } else {
                file.read_field(line, &mut case).map_err(|flaw| format!("line {number}: {flaw}"))?;
            }
        }
        file.story.push(case);
        let required = [
            ("check", file.check.is_empty()),
            ("steps", file.steps == 0),
            ("program", file.story.iter().any(|case| case.programs.is_empty())),
        ];
        match required.into_iter().find(|&(_, is_missing)| is_missing) {
            Some((field, _)) => Err(format!("it has no `{field}`")),
            None => Ok(file),
        }
    }

    fn read_field(&mut self, line: &str, case: &mut CaseText) -> Result<(), String> {
        let (name, value) = line.split_once(':').ok_or_else(|| format!("{} is no field", quoted(line)))?;
        let value = value.trim();
        match name {
            "check" => self.check = value.into(),
            "law" => self.law = value.into(),
            "steps" => self.steps = number(value)?,
            "lead" => case.lead = Some(ItemText::read(value)?),
            "skip" => case.skipped = number(value)?,
            "program" => case.programs.push(ItemText::read(value)?),
            "state" if case.states.len() < Lanes::BITS as usize => case.states.push(ItemText::read(value)?),
            "state" => return Err(format!("a case has at most {} states", Lanes::BITS)),
            _ => return Err(format!("there is no field {}", quoted(name))),
        }
        Ok(())
    }
}

fn read_header(line: &str) -> Result<(), String> {
    let version = line.strip_prefix(HEADER).ok_or_else(|| format!("it does not start with `{HEADER} {VERSION}`"))?;
    match number(version.trim())? {
        VERSION => Ok(()),
        other => Err(format!("it has version {other} of the format, and this release reads version {VERSION}")),
    }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("{} is no whole number", quoted(text)))
}

fn quoted(text: &str) -> String {
    format!("`{}`", text.chars().take(MOST_QUOTED).collect::<String>())
}

impl CaseText {
    fn write(&self) -> String {
        let mut text = String::new();
        for (name, items) in [("lead", self.lead.as_slice()), ("program", &self.programs), ("state", &self.states)] {
            for item in items {
                text += &format!("{name}: {}\n", item.write());
            }
        }
        if self.skipped > 0 {
            text += &format!("skip: {}\n", self.skipped);
        }
        text
    }
}

impl ItemText {
    fn write(&self) -> String {
        match self {
            ItemText::Json(json) => format!("{JSON} {json}"),
            ItemText::Drawn { library, input, gives } => {
                let numbers: String = input.iter().map(|number| format!(" {number}")).collect();
                format!("{library}{numbers}{GIVES}{}", one_line(gives))
            }
        }
    }

    fn read(text: &str) -> Result<ItemText, String> {
        if let Some(json) = text.strip_prefix(JSON) {
            return Ok(ItemText::Json(json.trim().into()));
        }
        let expected = || format!("expected `{JSON} VALUE` or `LIBRARY NUMBERS{GIVES}VALUE`");
        let (recipe, gives) = text.split_once(GIVES).ok_or_else(expected)?;
        let mut words = recipe.split_whitespace();
        let library = words.next().ok_or_else(expected)?.into();
        Ok(ItemText::Drawn { library, input: words.map(number).collect::<Result<_, _>>()?, gives: gives.into() })
    }
}

fn one_line(text: &str) -> String {
    text.trim().replace('\n', "\\n").replace('\r', "\\r")
}

/// Whether two `Debug` forms show one value.
pub fn is_same_text(first: &str, second: &str) -> bool {
    sorted(&one_line(first)) == sorted(&one_line(second))
}

/// The text with the entries between each pair of braces in order, since a hash map shows its own in any.
fn sorted(text: &str) -> String {
    // For each open bracket, the entries before the one at hand. That is in `entry`.
    let mut open: Vec<(String, Vec<String>)> = Vec::new();
    let mut entry = String::new();
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match (letter, open.last_mut()) {
            ('"', _) => copy_string(&mut letters, &mut entry),
            ('{' | '[' | '(', _) => open.push((format!("{}{letter}", std::mem::take(&mut entry)), Vec::new())),
            (',', Some((_, entries))) => entries.push(std::mem::take(&mut entry).trim().into()),
            ('}' | ']' | ')', Some((before, entries))) => {
                entries.push(entry.trim().into());
                if letter == '}' {
                    entries.sort();
                }
                entry = format!("{before}{}{letter}", entries.join(","));
                open.pop();
            }
            _ => entry.push(letter),
        }
    }
    let unclosed: String = open.into_iter().map(|(before, entries)| before + &entries.join(",")).collect();
    unclosed + &entry
}

/// Copies a string literal whose first quote has been read.
fn copy_string(letters: &mut std::str::Chars<'_>, into: &mut String) {
    into.push('"');
    while let Some(letter) = letters.next() {
        into.push(letter);
        match letter {
            '"' => return,
            '\\' => into.extend(letters.next()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> CaseFile {
        let drawn =
            |gives: &str| ItemText::Drawn { library: "proptest".into(), input: vec![7, 0], gives: gives.into() };
        let earlier = CaseText { programs: vec![ItemText::Json("{\"a\":1}".into())], ..CaseText::default() };
        let last = CaseText {
            lead: Some(drawn("Say(\" gives \")")),
            programs: vec![drawn("Skip"), drawn("Halt")],
            states: vec![drawn("[0, 1]")],
            skipped: 2,
        };
        CaseFile { check: "check_executor".into(), law: "pc-coverage".into(), steps: 12, story: vec![earlier, last] }
    }

    #[test]
    fn a_file_reads_back_with_any_line_endings() {
        let text = example().write("two\nlines");
        assert_eq!(CaseFile::read(&text), Ok(example()));
        assert_eq!(CaseFile::read(&text.replace('\n', "\r\n")), Ok(example()));
    }

    #[test]
    fn a_damaged_file_is_refused_with_the_place() {
        let text = example().write("");
        for (from, to, error) in [
            ("case 1", "case 2", "line 1: it has version 2 of the format, and this release reads version 1"),
            ("syncrete-own", "syncrete", "line 1: it does not start with `syncrete-own-case 1`"),
            ("steps: 12", "steps: many", "line 5: `many` is no whole number"),
            ("steps: 12", "", "it has no `steps`"),
            ("skip:", "jump:", "line 12: there is no field `jump`"),
            ("program: json", "// json", "it has no `program`"),
            ("0 gives Skip", "0", "line 9: expected `json VALUE` or `LIBRARY NUMBERS gives VALUE`"),
        ] {
            assert_eq!(CaseFile::read(&text.replace(from, to)), Err(error.into()));
        }
    }

    #[test]
    fn only_the_order_between_braces_does_not_matter() {
        assert!(is_same_text(r#"S({"a": [1, 2], "b,}": {3, 4}})"#, r#"S({"b,}": {4, 3}, "a": [1, 2]})"#));
        for (first, second) in [("[1, 2]", "[2, 1]"), ("{a: 1, b: 2}", "{a: 2, b: 1}"), (r#""{a,b}""#, r#""{b,a}""#)] {
            assert!(!is_same_text(first, second), "{first}");
        }
        assert!(!is_same_text("('(', 1", "('(', 2"));
    }
}
