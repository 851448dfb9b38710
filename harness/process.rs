//! Supervising a child that talks in lines: a solver or an engine.
//!
//! Whatever the child does, a call here returns in bounded time and memory, and neither the child nor anything
//! in its process group outlives this process.

use crate::cancel::Cancel;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The longest line that a child may write, in bytes.
pub const MAX_LINE: usize = 16 << 20;
const STDERR_TAIL: usize = 2000;
/// How long a child gets to end by itself once it has closed its output.
const GRACE: Duration = Duration::from_millis(300);
/// The same once its input has been closed. It may have a profile or a log to write.
const FAREWELL: Duration = Duration::from_secs(1);
/// How often a wait for a line looks whether the child has ended or the run is cancelled.
const PATROL: Duration = Duration::from_millis(50);
/// Standard error has a pipe and a thread of its own, so it may lag behind a line by about this much.
const STDERR_LAG: Duration = Duration::from_millis(20);
/// How often a wait for a child to end looks again.
const NAP: Duration = Duration::from_micros(200);
const BUFFER: usize = 1 << 16;
const HELPER_STACK: usize = 128 << 10;

/// Why no line came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Silence {
    /// The child closed its output; this says how it ended.
    Ended(String),
    TimedOut,
    TooLong,
    Interrupted,
}

/// What to start.
#[derive(Clone, Default)]
pub struct Program {
    /// The program and its arguments. No shell reads them.
    pub words: Vec<OsString>,
    pub environment: Vec<(&'static str, String)>,
    /// Lines that it is sent before any other.
    pub prelude: Vec<String>,
    /// If its output holds other text too: what each line that counts begins with. The rest joins its standard error.
    pub mark: &'static str,
}

impl Program {
    pub fn new(words: impl IntoIterator<Item = impl Into<OsString>>) -> Program {
        Program { words: words.into_iter().map(Into::into).collect(), ..Program::default() }
    }
}

type Tail = Mutex<VecDeque<u8>>;

pub struct Process {
    child: Child,
    keeper: Option<Child>,
    input: Option<Sender<Vec<u8>>>,
    lines: Receiver<Result<Vec<u8>, Silence>>,
    /// What has been taken from `lines` to see whether it was there.
    peeked: Option<Result<Vec<u8>, Silence>>,
    stderr: Arc<Tail>,
    drain: JoinHandle<()>,
    healthy: bool,
    cancel: Cancel,
}

/// Starts a shell that leads the child's process group, and kills the group when its own input closes. That happens
/// however this process ends, even by `SIGKILL`. It is told the child's id, in case the child makes a group of its
/// own, as `timeout` and `setsid` do. Without a shell there is only the kill in `Drop`.
#[cfg(unix)]
fn keep(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    let mut keeper = Command::new("/bin/sh");
    keeper
        .args(["-c", r#"trap '' INT TERM HUP; read -r id && { read -r end; kill -s KILL -- "-$id"; }; kill -s KILL 0"#])
        .process_group(0);
    let keeper = keeper.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    command.process_group(keeper.id().try_into().ok()?);
    Some(keeper)
}

#[cfg(not(unix))]
fn keep(_: &mut Command) -> Option<Child> {
    None
}

/// Passes on each line that has the mark, until the output ends, a line is too long or nobody listens.
fn forward_lines(output: impl Read, mark: &str, tail: &Tail, lines: &SyncSender<Result<Vec<u8>, Silence>>) {
    let mut output = BufReader::with_capacity(BUFFER, output);
    loop {
        let mut line = Vec::new();
        let length = (&mut output).take(MAX_LINE as u64 + 1).read_until(b'\n', &mut line).unwrap_or(0);
        if length > 0 && !line.starts_with(mark.as_bytes()) {
            if line != b"\n" {
                add_to_tail(tail, &line);
            }
            continue;
        }
        line.drain(..mark.len().min(length));
        let is_whole = line.pop_if(|last| *last == b'\n').is_some();
        if !is_whole && length > MAX_LINE {
            let _ = lines.send(Err(Silence::TooLong));
            return;
        }
        if length == 0 || lines.send(Ok(line)).is_err() {
            return;
        }
    }
}

/// Reads all of `output`, and keeps its last bytes.
fn keep_tail(mut output: impl Read, tail: &Tail) {
    let mut buffer = vec![0; BUFFER];
    while let Ok(length @ 1..) = output.read(&mut buffer) {
        add_to_tail(tail, &buffer[..length]);
    }
}

fn add_to_tail(tail: &Tail, bytes: &[u8]) {
    let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
    tail.extend(&bytes[bytes.len().saturating_sub(STDERR_TAIL)..]);
    let excess = tail.len().saturating_sub(STDERR_TAIL);
    tail.drain(..excess);
}

impl Process {
    pub fn start(program: &Program, cancel: &Cancel) -> io::Result<Process> {
        let (name, args) = program.words.split_first().ok_or_else(|| io::Error::other("the command is empty"))?;
        let mut command = Command::new(name);
        command.envs(program.environment.iter().cloned());
        let mut keeper = keep(&mut command);
        let spawned = command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        // Waiting closes the keeper's input first, which ends it.
        let mut child = spawned.inspect_err(|_| drop(keeper.as_mut().map(Child::wait)))?;
        if let Some(input) = keeper.as_mut().and_then(|keeper| keeper.stdin.as_mut()) {
            let _ = writeln!(input, "{}", child.id());
        }
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(errors)) = pipes else {
            return Err(io::Error::other("its pipes could not be opened"));
        };
        let helper = || thread::Builder::new().stack_size(HELPER_STACK);

        // Writing blocks if the child does not read, so it has a thread too.
        let (input, requests) = mpsc::channel::<Vec<u8>>();
        helper().spawn(move || requests.iter().try_for_each(|bytes| stdin.write_all(&bytes)))?;

        let stderr = Arc::<Tail>::default();
        let (replies, lines) = mpsc::sync_channel(1);
        let (mark, tail) = (program.mark, stderr.clone());
        helper().spawn(move || forward_lines(stdout, mark, &tail, &replies))?;

        let tail = stderr.clone();
        let drain = helper().spawn(move || keep_tail(errors, &tail))?;
        let cancel = cancel.clone();
        let process =
            Process { child, keeper, input: Some(input), lines, peeked: None, stderr, drain, healthy: true, cancel };
        for line in &program.prelude {
            process.send(line);
        }
        Ok(process)
    }

    /// Sends `text` and a line break. If the child has ended, [`Process::line`] says so.
    pub fn send(&self, text: &str) {
        if let Some(input) = &self.input {
            let _ = input.send([text.as_bytes(), b"\n"].concat());
        }
    }

    /// The next line, without its break.
    pub fn line(&mut self, deadline: Instant) -> Result<Vec<u8>, Silence> {
        let result = loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let received = self.receive(left.min(PATROL));
            if self.cancel.is_set() {
                break Err(Silence::Interrupted);
            }
            if left.is_zero() {
                break Err(Silence::TimedOut);
            }
            match received {
                Ok(line) => break line,
                // Something that the child started may still hold its output open.
                Err(RecvTimeoutError::Timeout) if !self.has_failed() => {}
                Err(_) => break Err(Silence::Ended(self.ending())),
            }
        };
        self.healthy &= result.is_ok();
        result
    }

    fn receive(&mut self, time: Duration) -> Result<Result<Vec<u8>, Silence>, RecvTimeoutError> {
        match self.peeked.take() {
            Some(line) => Ok(line),
            None => self.lines.recv_timeout(time),
        }
    }

    /// Whether the child writes a line or ends within `time`. The line is left for [`Process::line`].
    pub fn stirs_within(&mut self, time: Duration) -> bool {
        match self.receive(time) {
            Ok(line) => {
                self.peeked = Some(line);
                true
            }
            Err(RecvTimeoutError::Timeout) => self.has_failed(),
            Err(RecvTimeoutError::Disconnected) => true,
        }
    }

    fn has_failed(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(Some(status)) if !status.success())
    }

    fn ending(&mut self) -> String {
        let Some(status) = self.linger(GRACE) else { return "closed its output".into() };
        self.await_stderr();
        format!("ended ({status})")
    }

    /// Waits for the rest of what a child that has ended wrote to standard error.
    fn await_stderr(&self) {
        let deadline = Instant::now() + GRACE;
        while !self.drain.is_finished() && Instant::now() < deadline {
            thread::sleep(NAP);
        }
    }

    fn kill(&mut self) {
        let _ = self.child.kill();
        if let Some(keeper) = &mut self.keeper {
            let _ = keeper.wait();
        }
        let _ = self.child.wait();
    }

    /// Kills the child, and gives the end of its standard error with nothing still under way.
    pub fn last_words(mut self) -> String {
        self.kill();
        self.await_stderr();
        self.stderr_tail()
    }

    fn linger(&mut self, time: Duration) -> Option<std::process::ExitStatus> {
        let deadline = Instant::now() + time;
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => thread::sleep(NAP),
                status => return status.ok().flatten(),
            }
        }
    }

    /// Makes `Drop` kill the child at once, without waiting for it to see its input close.
    pub fn condemn(&mut self) {
        self.healthy = false;
    }

    /// As [`Process::stderr_tail`], with what a living child wrote just before its last line.
    pub fn settled_stderr_tail(&self) -> String {
        let deadline = Instant::now() + GRACE;
        let mut tail = self.stderr_tail();
        loop {
            thread::sleep(STDERR_LAG);
            let later = self.stderr_tail();
            if later == tail || Instant::now() >= deadline {
                return later;
            }
            tail = later;
        }
    }

    /// Forgets what the child has written to standard error so far.
    pub fn clear_stderr(&self) {
        self.stderr.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The last of what the child wrote to standard error.
    pub fn stderr_tail(&self) -> String {
        let mut tail = self.stderr.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(tail.make_contiguous()).trim().to_string()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.input = None;
        if self.healthy {
            self.linger(FAREWELL);
        }
        self.kill();
    }
}
