//! Numbers and long texts, as people read them.

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `2,000 steps`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// At most `width` characters of `text`, with `…` for the rest.
pub fn clip(text: &str, width: usize) -> String {
    text.char_indices().nth(width).map_or(text.to_string(), |(end, _)| format!("{}…", &text[..end]))
}

/// `text` with a visible stand-in for each character that XML forbids or a terminal would obey.
#[cfg(feature = "cli")]
pub fn printable(text: &str) -> String {
    text.replace(
        |c: char| (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}
