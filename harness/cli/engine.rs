//! The options of the commands that can talk to an engine.

use crate::Check;
use std::path::PathBuf;
use std::time::Duration;

/// In seconds, rounded up.
const YEAR: f64 = 3.2e7;

#[derive(clap::Args)]
pub struct EngineArgs {
    /// An engine to test in place of the derived one: a command that speaks the protocol
    #[arg(long = "engine", value_name = "COMMAND")]
    pub command: Option<String>,
    /// How long the engine may take for one request
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Write the engine's traffic to this file
    #[arg(long, value_name = "FILE", requires = "command")]
    pub transcript: Option<PathBuf>,
}

/// Reads a time that is above zero and at most a year.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.parse::<f64>().ok().filter(|number| *number > 0.0 && *number <= YEAR);
    number.map(Duration::from_secs_f64).ok_or_else(|| "write a number of seconds above 0".into())
}

impl EngineArgs {
    pub fn apply<'a>(&self, check: Check<'a>) -> Check<'a> {
        let check = check.timeout(self.timeout).transcript(self.transcript.clone());
        match &self.command {
            Some(command) => check.command(command),
            None => check,
        }
    }
}
