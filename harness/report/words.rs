//! Numbers and long texts, as people read them.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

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

/// The columns that `text` takes on a terminal: two for a Chinese character, and none for a combining accent.
pub fn width(text: &str) -> usize {
    text.width()
}

/// `text`, with spaces after it to fill `columns`. A width in a format string would count characters.
pub fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

/// At most `columns` of `text`, with `…` for the rest.
pub fn clip(text: &str, columns: usize) -> String {
    let mut used = 0;
    for (start, letter) in text.char_indices() {
        // Even a character with no width counts, so that the length of the result is bounded.
        used += letter.width().unwrap_or(1).max(1);
        if used > columns {
            return format!("{}…", &text[..start]);
        }
    }
    text.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_in_columns() {
        assert_eq!(["x", "字", "e\u{301}"].map(|text| padded(text, 3)), ["x  ", "字 ", "e\u{301}  "]);
        assert_eq!(
            ["abcd", "abcde", "字字", "字字字", "a字字"].map(|text| clip(text, 4)),
            ["abcd", "abcd…", "字字", "字字…", "a字…"]
        );
    }
}
