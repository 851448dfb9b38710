//! `syncrete explore`.

use super::common::{ExitStatus, Program, ProgramArgs, SolverArg, open_spec};
use super::engine::seconds;
use crate::Error;
use crate::explore::{DEFAULT_PATHS, DEFAULT_STEPS, Options, chances, explore};
use crate::report::{Explored, Texts};
use crate::solver::Solver;
use crate::spec::{Dialect, LanguageDef, Source, Typed, did_you_mean};
use crate::term::{Id, Sort};
use clap::ValueEnum;
use std::io::{BufWriter, ErrorKind, Write};
use std::time::Duration;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// The execution tree as a picture
    Svg,
    /// The execution tree for Graphviz
    Dot,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Order {
    #[value(alias = "dfs")]
    Depth,
    #[value(alias = "bfs")]
    Breadth,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The most steps of one path
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    steps: u64,
    /// The most paths, cut ones included
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PATHS, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    paths: usize,
    /// Which fork to follow first [default: depth, but breadth with --find]
    #[arg(long, value_enum)]
    order: Option<Order>,
    /// A condition on the initial state, such as 'len(a) <= 4'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Look for an input that ends with this outcome, and stop at the first
    #[arg(long, value_name = "OUTCOME")]
    find: Option<String>,
    /// Give the probability of this condition on the final state, given that the run ends `done`
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with = "find")]
    query: Option<String>,
    #[command(flatten)]
    solver: SolverArg,
    /// The time for one question to the solver. Slow questions get twice this in all
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    timeout: Duration,
    /// The seed of the samples behind an estimate
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn outcome(language: &LanguageDef, name: &str) -> Result<Id, Error> {
    let names: Vec<&str> = language.arena.outcomes().iter().map(|name| &**name).collect();
    let known =
        language.outcomes.iter().map(|(id, _)| *id).find(|&id| language.arena.name(language.arena.head(id)) == name);
    known.ok_or_else(|| {
        let hint = did_you_mean(name, names.iter().copied()).unwrap_or_else(|| format!("it has {}", names.join(", ")));
        Error::Usage(format!("{} has no outcome `{name}`; {hint}", language.name))
    })
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.program.spec)?;
    let (language, Program { mut arena, id, set }) = (&*spec.0, args.program.read(&spec.0)?);
    let mut condition = |flag: &str, text: &String| {
        Typed::new(language, Source::text(flag, text), Dialect::Running).expression(&mut arena, Some(Sort::Bool))
    };
    let assumed: Vec<Id> = args.assume.iter().map(|text| condition("--assume", text)).collect::<Result<_, _>>()?;
    let query = args.query.as_ref().map(|text| condition("--query", text)).transpose()?;
    let options = Options {
        steps: args.steps,
        paths: args.paths,
        breadth_first: args.order.map_or(args.find.is_some(), |order| order == Order::Breadth),
        set,
        assume: assumed.into_iter().fold(Id::TRUE, |all, id| arena.and(all, id)),
        find: args.find.as_deref().map(|name| outcome(language, name)).transpose()?,
        tree: matches!(args.format, Format::Svg | Format::Dot),
    };
    let mut solver = Solver::start(args.solver.choice(), &Default::default())?;
    solver.iter_mut().for_each(|solver| solver.timeout = args.timeout);

    let result = explore(language, &mut arena, id, &options, solver);
    let chances = chances(&mut arena, &result, query, args.seed);
    let (query, texts) = (args.query.as_deref(), Texts::new(&mut arena));
    let mut explored = Explored { language, options: &options, result: &result, chances: &chances, query, texts };
    let out = &mut BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let written = match args.format {
        Format::Text => explored.write_text(out),
        Format::Json => explored.write_json(out),
        Format::Svg => writeln!(out, "{}", explored.svg()),
        Format::Dot => out.write_all(explored.dot().as_bytes()),
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::file("write", "standard output")(error)),
        _ => Ok(ExitStatus::Fine),
    }
}
