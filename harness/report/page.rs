//! Text for a terminal. Styles are ANSI escapes, which the command line drops where there is no terminal.

use super::Untrusted;
use super::words::padded;
use crate::check::DiagnosticRecord;
use anstyle::{AnsiColor, Style};

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::BrightRed.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();

/// The margin of what stands under a heading.
const INDENT: usize = 2;
/// The columns for the name of a field.
pub const FIELD_WIDTH: usize = 8;

/// Takes all that is written to it as [`Untrusted`], so that no writer has to know whose words it holds.
pub struct Page {
    out: String,
    /// Where the line that is being written starts.
    line_start: usize,
    is_styled: bool,
}

impl Page {
    pub fn new(is_styled: bool) -> Page {
        Page { out: String::new(), line_start: 0, is_styled }
    }

    /// Adds to the current line.
    pub fn write(&mut self, style: Style, text: impl Into<Untrusted>) -> &mut Page {
        let shown = text.into().behind_bars(INDENT);
        if self.is_styled && !shown.is_empty() {
            self.out += &format!("{style}{shown}{style:#}");
        } else {
            self.out += &shown;
        }
        self
    }

    pub fn indent(&mut self) -> &mut Page {
        self.write(PLAIN, " ".repeat(INDENT))
    }

    pub fn end_line(&mut self) {
        let length = self.out[self.line_start..].trim_end().len();
        self.out.truncate(self.line_start + length);
        self.out.push('\n');
        self.line_start = self.out.len();
    }

    /// Adds to the current line, and ends it.
    pub fn line(&mut self, text: impl Into<Untrusted>) {
        self.write(PLAIN, text).end_line();
    }

    /// As [`Page::line`], but further lines start at the margin. It is for syncrete's own words that quote a file or
    /// a case, which is meant to be copied.
    pub fn block(&mut self, text: impl Into<Untrusted>) {
        let lines: Vec<String> = text.into().lines().map(|line| line.behind_bars(0)).collect();
        self.out += &lines.join("\n");
        self.end_line();
    }

    /// A line with a label.
    pub fn field(&mut self, name: &str, value: impl Into<Untrusted>) {
        self.indent().write(DIM, padded(name, FIELD_WIDTH)).indent();
        self.out += &value.into().behind_bars(INDENT + FIELD_WIDTH);
        self.end_line();
    }

    pub fn diagnostic(&mut self, diagnostic: &DiagnosticRecord) {
        match &diagnostic.coloured {
            // The renderer that made the colours has replaced the control characters of the source.
            Some(coloured) if self.is_styled => {
                self.out += coloured;
                self.end_line();
            }
            _ => self.block(&diagnostic.rendered),
        }
    }

    /// An empty line, unless there is one already.
    pub fn gap(&mut self) {
        if !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.end_line();
        }
    }

    pub fn finish(self) -> String {
        self.out
    }
}
