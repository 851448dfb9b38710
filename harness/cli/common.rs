//! What the commands share: arguments, output and exit status.

use crate::lint::{LintOptions, lint_spec};
use crate::report::without_runner_commands;
use crate::run::Setup;
use crate::solver::Choice;
use crate::spec::{Dialect, LanguageDef, Source, Typed, read_text};
use crate::term::{Arena, Id, RUN_BITS};
use crate::{Error, Spec};
use anstyle::{AnsiColor, Style};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExitStatus {
    Fine = 0,
    Finding = 1,
    /// The command could not do its work.
    Unable = 2,
}

impl ExitStatus {
    pub fn of(ok: bool) -> ExitStatus {
        if ok { ExitStatus::Fine } else { ExitStatus::Finding }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

impl Format {
    /// Prints a result with the one of its two writers that is asked for.
    pub fn print<T>(self, result: &T, text: impl Fn(&T) -> String, json: impl Fn(&T) -> serde_json::Value) {
        match self {
            Format::Text => print(&text(result)),
            Format::Json => print_json(&json(result)),
        }
    }
}

/// The formats of a command whose results have places in files.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum CiFormat {
    #[default]
    Text,
    Json,
    /// Annotations for GitHub Actions, and the text
    Github,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum SolverName {
    None,
    Z3,
    Cvc5,
}

#[derive(clap::Args, Clone, Copy)]
pub struct SolverArg {
    /// The SMT solver [default: z3 or cvc5 if one is on the PATH]
    #[arg(long)]
    solver: Option<SolverName>,
}

impl SolverArg {
    pub fn choice(self) -> Choice {
        match self.solver {
            None => Choice::Any,
            Some(SolverName::None) => Choice::None,
            Some(SolverName::Z3) => Choice::Z3,
            Some(SolverName::Cvc5) => Choice::Cvc5,
        }
    }
}

/// A program, and values for its variables.
#[derive(clap::Args)]
pub struct ProgramArgs {
    /// A .sos file, or a bundled language
    pub spec: PathBuf,
    /// A file with the program, or - for standard input
    #[arg(required_unless_present_any = ["text", "bytes"])]
    program: Option<PathBuf>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "program", allow_hyphen_values = true)]
    text: Option<String>,
    /// The program's code in hex, for a language whose instructions have encodings
    #[arg(long, value_name = "HEX", conflicts_with_all = ["program", "text"])]
    bytes: Option<String>,
    /// A variable's initial value, such as x=-42 or 'a=[1, 2]'
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl ProgramArgs {
    pub fn read(&self, language: &LanguageDef) -> Result<Setup, Error> {
        let mut arena = language.arena.clone();
        arena.heap.max_bits = RUN_BITS;
        let program = match &self.bytes {
            Some(hex) => from_hex(hex)
                .and_then(|bytes| language.program_of(&mut arena, &bytes))
                .map_err(|why| Error::Usage(format!("--bytes: {why}")))?,
            None => self.read_text(language, &mut arena)?,
        };
        let mut set = Vec::new();
        for text in &self.set {
            set.extend(Typed::new(language, Source::text("--set", text), Dialect::Running).values(&mut arena)?);
        }
        Ok(Setup::new(arena, program, set))
    }

    fn read_text(&self, language: &LanguageDef, arena: &mut Arena) -> Result<Id, Error> {
        let source = match (&self.text, self.program.as_deref()) {
            (Some(text), _) => Source::text("-e", text),
            (_, Some(path)) if path != Path::new("-") => Source::read(path)?,
            _ => Source::text("<stdin>", &read_text(std::io::stdin()).map_err(Error::file("read", "-"))?),
        };
        let typed = Typed::new(language, source, Dialect::Source);
        let program = typed.program(arena)?;
        for warning in typed.wrapped_literals(arena) {
            note(&format!("warning: {warning}"));
        }
        Ok(program)
    }
}

/// Pairs of hex digits, with any spaces between them and perhaps `0x` before.
fn from_hex(text: &str) -> Result<Vec<u8>, String> {
    let text = text.trim_start();
    let mut digits = Vec::new();
    for letter in text.strip_prefix("0x").unwrap_or(text).chars().filter(|letter| !letter.is_whitespace()) {
        let not_hex = || format!("`{}` after {} digits is no hex digit", letter.escape_debug(), digits.len());
        digits.push(letter.to_digit(16).ok_or_else(not_hex)? as u8);
    }
    if !digits.len().is_multiple_of(2) {
        return Err(format!("a byte has two hex digits, and these are {}", digits.len()));
    }
    Ok(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}

/// A spec that is in the format, for a command that goes on to use it.
pub fn open_spec(name: &Path) -> Result<Spec, Error> {
    let (spec, lint) = lint_spec(name, LintOptions::default())?;
    spec.ok_or(Error::Spec(lint.diagnostics))
}

/// Writes to standard output. Colours are dropped unless it is a terminal, and a closed pipe ends the command quietly.
pub fn print(text: &str) {
    let mut out = anstream::stdout().lock();
    let ending = if text.ends_with('\n') || text.is_empty() { "" } else { "\n" };
    let written =
        out.write_all(text.as_bytes()).and_then(|()| out.write_all(ending.as_bytes())).and_then(|()| out.flush());
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => CLOSED.store(true, Ordering::Relaxed),
        Err(error) => std::process::exit(print_error(&Error::file("write", "standard output")(error)) as i32),
        Ok(()) => {}
    }
}

impl CiFormat {
    /// Prints text for people. Where a runner reads it too, nothing in it is a command.
    pub fn print_text(self, text: &str) {
        if self == CiFormat::Github { print(&without_runner_commands(text)) } else { print(text) }
    }
}

static CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether nobody reads standard output any more, so that a command which prints as it goes can stop.
pub fn output_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

pub fn print_json(value: &serde_json::Value) {
    print(&format!("{value:#}"));
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    let _ = writeln!(anstream::stderr(), "{}", without_runner_commands(text));
}

/// Explains an error, and gives the exit status for it.
pub fn print_error(error: &Error) -> ExitStatus {
    const RED: Style = AnsiColor::BrightRed.on_default().bold();
    match error {
        Error::Spec(diagnostics) => diagnostics.iter().for_each(|diagnostic| note(&diagnostic.render(true))),
        Error::Input(diagnostic) => note(&diagnostic.render(true)),
        _ => note(&format!("{RED}error{RED:#}: {error}")),
    }
    if matches!(error, Error::Spec(_)) { ExitStatus::Finding } else { ExitStatus::Unable }
}

/// A line on a terminal that counts `things` as they are done, after its message if it is given one.
pub fn counter(total: Option<u64>, things: &str) -> ProgressBar {
    let template = match total {
        Some(_) => format!("{{msg}}[{{bar:30}}] {{human_pos}}/{{human_len}} {things}, {{eta}} left"),
        None => format!("{{msg}}{{human_pos}} {things} in {{elapsed}}"),
    };
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    total.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style.progress_chars("=> "))
}
