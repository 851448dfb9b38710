//! `syncrete explore`.

use super::common::{ExitStatus, ProgramArgs, SolverArg, open_spec};
use super::engine::seconds;
use crate::Error;
use crate::explore::{ExploreSettings, PathLimits, PosteriorQuery, TreeRecorder, explore};
use crate::report::paths::tree::ExecutionTree;
use crate::report::paths::{dot, json, svg};
use crate::semantics::Order;
use crate::spec::{Dialect, LanguageDef, Source, Typed};
use crate::term::{Arena, Sort};
use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use std::io::{BufWriter, ErrorKind, Write};
use std::time::Duration;

const OUTPUT_BUFFER: usize = 1 << 16;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum ExploreFormat {
    #[default]
    Text,
    Json,
    /// The execution tree as a picture
    Svg,
    /// The execution tree for Graphviz
    Dot,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum OrderArg {
    #[value(alias = "dfs")]
    Depth,
    #[value(alias = "bfs")]
    Breadth,
}

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    program: ProgramArgs,
    /// The most steps of one path
    #[arg(long, value_name = "N", default_value_t = PathLimits::DEFAULT.steps)]
    steps: u64,
    /// The most paths, cut ones included
    #[arg(long, value_name = "N", default_value_t = PathLimits::DEFAULT.paths)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    paths: usize,
    /// Which fork to follow first [default: depth, but breadth with --find]
    #[arg(long, value_enum)]
    order: Option<OrderArg>,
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
    format: ExploreFormat,
}

impl Flags {
    /// Reads the conditions into the program's arena.
    fn settings(&self, language: &LanguageDef, arena: &mut Arena) -> Result<ExploreSettings, Error> {
        let mut condition = |flag: &str, text: &str| {
            Typed::new(language, Source::text(flag, text), Dialect::Running).expression(arena, Some(Sort::Bool))
        };
        let assume = self.assume.iter().map(|text| condition("--assume", text)).collect::<Result<_, _>>()?;
        let query = match &self.query {
            Some(text) => Some(PosteriorQuery { condition: condition("--query", text)?, text: text.clone() }),
            None => None,
        };
        let order = self.order.map(|order| match order {
            OrderArg::Depth => Order::DepthFirst,
            OrderArg::Breadth => Order::BreadthFirst,
        });
        Ok(ExploreSettings {
            limits: PathLimits { steps: self.steps, paths: self.paths },
            order,
            assume,
            find: self.find.clone(),
            query,
            solver: self.solver.choice(),
            timeout: self.timeout,
            seed: self.seed,
        })
    }
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.program.spec)?;
    let mut setup = args.program.read(&spec.0)?;
    let settings = args.settings(&spec.0, &mut setup.arena)?;
    let mut tree = ExecutionTree::new(setup.program);
    let recorder: Option<&mut dyn TreeRecorder> = match args.format {
        ExploreFormat::Svg | ExploreFormat::Dot => Some(&mut tree),
        ExploreFormat::Text | ExploreFormat::Json => None,
    };
    let exploration = explore(&spec, setup, settings, recorder)?;
    let out = &mut BufWriter::with_capacity(OUTPUT_BUFFER, std::io::stdout().lock());
    let written = match args.format {
        ExploreFormat::Text => write!(out, "{exploration}"),
        ExploreFormat::Json => json::write(&exploration, out),
        ExploreFormat::Svg => writeln!(out, "{}", svg::picture(&exploration, &tree)),
        ExploreFormat::Dot => dot::write(&exploration, &tree, out),
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::file("write", "standard output")(error)),
        _ => Ok(ExitStatus::Fine),
    }
}
