//! What `explain` prints. Its text is the manual's page, so the two cannot drift apart.

use crate::Error;
use crate::spec::did_you_mean;

const PAGE: &str = include_str!("../../docs/diagnostics.md");

/// What the page says of one code or law.
struct Article {
    name: &'static str,
    /// An empty line, a summary on one line, and the rest.
    lines: Vec<&'static str>,
}

fn articles() -> impl Iterator<Item = Article> {
    PAGE.split("\n### ").skip(1).filter_map(|article| {
        let mut lines = article.lines().take_while(|line| !line.starts_with("## "));
        Some(Article { name: lines.next()?, lines: lines.collect() })
    })
}

/// A line for each code and law.
pub fn explanations() -> String {
    articles().map(|Article { name, lines }| format!("{name:<20}{}\n", lines.get(1).unwrap_or(&""))).collect()
}

pub fn explanation(code: &str) -> Result<String, Error> {
    // People paste the code as a message shows it: `error[rule-gap]:`.
    let inner = code.rsplit('[').next().unwrap_or(code).trim_matches(|letter: char| !letter.is_alphanumeric());
    let wanted = inner.to_lowercase().replace('_', "-");
    let Some(article) = articles().find(|article| article.name == wanted) else {
        let hint = did_you_mean(&wanted, articles().map(|article| article.name));
        let hint = hint.unwrap_or_else(|| "`syncrete explain` lists them".into());
        return Err(Error::Usage(format!("there is no code or law `{code}`; {hint}")));
    };
    Ok(format!("{}\n{}", article.name, unfenced(&article.lines)))
}

/// For a terminal, code is indented and not fenced.
fn unfenced(lines: &[&str]) -> String {
    let mut text = String::new();
    let mut is_code = false;
    for line in lines {
        if line.starts_with("```") {
            is_code = !is_code;
        } else if is_code && !line.is_empty() {
            text += &format!("    {line}\n");
        } else {
            text += &format!("{line}\n");
        }
    }
    text.trim_end().into()
}
