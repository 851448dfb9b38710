//! Printing and writing the reports of checks.

use super::common::{CiFormat, ExitStatus, Format, note, print, print_error, print_json};
use crate::check::{Finding, Report};
use crate::{Error, report};
use std::path::{Path, PathBuf};

/// Where and how reports are written.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: CiFormat,
    /// Also write the report as one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write the report as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Also write the report as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

impl OutputArgs {
    /// Prints a finding while its run goes on. Where standard output is for JSON, it goes to standard error.
    pub fn print_finding(&self, finding: &Finding) {
        let text = report::finding_text(finding, true);
        if self.format == CiFormat::Json { note(&text) } else { self.format.print_text(&format!("{text}\n")) }
    }

    /// Prints one report as soon as it is there, if the format allows. Findings that have been printed get a line each.
    pub fn print_early(&self, report: &Report, is_first: bool, findings_are_printed: bool) {
        if self.format != CiFormat::Json {
            let gap = if is_first { "" } else { "\n" };
            let text =
                if findings_are_printed { report::closing_text(report, true) } else { report::text(report, true) };
            self.format.print_text(&format!("{gap}{text}"));
        }
        if self.format == CiFormat::Github {
            print(&report::annotations(report).join("\n"));
        }
    }

    /// Writes what needs all reports, and gives the exit status. A file that cannot be written costs no other.
    pub fn finish(&self, reports: &[Report]) -> ExitStatus {
        if self.format == CiFormat::Json {
            print_json(&report::json(reports));
        }
        let mut status = ExitStatus::of(reports.iter().all(Report::ok));
        if let Some(path) = &self.html {
            status = status.max(write(path, Ok(report::html(reports))));
        }
        if let Some(path) = &self.json {
            status = status.max(write(path, Ok(format!("{:#}\n", report::json(reports)))));
        }
        if let Some(path) = &self.junit {
            status = status.max(write(path, report::junit(reports)));
        }
        status
    }

    /// All the output of a command that has one report.
    pub fn finish_one(&self, report: Report) -> ExitStatus {
        self.print_early(&report, true, false);
        self.finish(&[report])
    }
}

/// As [`OutputArgs::finish_one`], for a command that writes no files.
pub fn print_report(report: Report, format: Format) -> ExitStatus {
    format.print(&report, |report| report::text(report, true), |report| report::json(std::slice::from_ref(report)));
    ExitStatus::of(report.ok())
}

/// Writes a file, and makes its folder if there is none.
fn write(path: &Path, text: std::io::Result<String>) -> ExitStatus {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let written = folder.and(text).and_then(|text| std::fs::write(path, text));
    written.map_or_else(|error| print_error(&Error::file("write", path)(error)), |()| ExitStatus::Fine)
}
