//! `syncrete explain`. Its text is the manual's page, so the two cannot drift apart.

use super::common::{ExitStatus, print};
use crate::Error;
use crate::spec::did_you_mean;

const PAGE: &str = include_str!("../../docs/diagnostics.md");

#[derive(clap::Args)]
pub struct Args {
    /// A diagnostic code such as rule-gap, or a law such as step-correct. Without one, they are listed
    code: Option<String>,
}

/// The name and the lines of each entry of the page.
fn entries() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
    PAGE.split("\n### ").skip(1).filter_map(|entry| {
        let mut lines = entry.lines().take_while(|line| !line.starts_with("## "));
        Some((lines.next()?, lines.collect()))
    })
}

/// For a terminal, code is indented and not fenced.
fn plain(lines: &[&str]) -> String {
    let (mut text, mut fenced) = (String::new(), false);
    for line in lines {
        if line.starts_with("```") {
            fenced = !fenced;
        } else {
            text += &format!("{}{line}\n", if fenced && !line.is_empty() { "    " } else { "" });
        }
    }
    text.trim_end().into()
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let Some(code) = args.code else {
        let line = |(name, lines): (&str, Vec<&str>)| format!("{name:<20}{}\n", lines.get(1).unwrap_or(&""));
        print(&entries().map(line).collect::<String>());
        return Ok(ExitStatus::Fine);
    };
    // People paste the code as a message shows it: `error[rule-gap]:`.
    let inner = code.rsplit('[').next().unwrap_or(&code).trim_matches(|c: char| !c.is_alphanumeric());
    let wanted = inner.to_lowercase().replace('_', "-");
    let (name, lines) = entries().find(|(name, _)| *name == wanted).ok_or_else(|| {
        let hint = did_you_mean(&wanted, entries().map(|(name, _)| name));
        let hint = hint.unwrap_or_else(|| "`syncrete explain` lists them".into());
        Error::Usage(format!("there is no code or law `{code}`; {hint}"))
    })?;
    print(&format!("{name}\n{}", plain(&lines)));
    Ok(ExitStatus::Fine)
}
