//! The spec language: from the text of a `.sos` file to a resolved, well-sorted [`Spec`].

#[cfg(feature = "cli")]
mod as_written;
pub mod ast;
mod behaviour;
mod bundled;
mod choice;
mod code;
pub mod cursor;
mod declare;
mod definitions;
mod diagnostic;
mod elaborate;
mod expression;
mod grouping;
mod infer;
mod infix;
mod lets;
pub mod lexer;
mod load;
mod maps;
mod meta;
mod model;
mod notation;
mod parser;
mod print;
mod program;
mod range;
mod rule;
mod rule_syntax;
#[cfg(test)]
pub mod samples;
mod shorthand;
mod sorts;
mod source;
mod spelling;
mod statement;
mod table;
#[cfg(test)]
mod tests;
mod typed;
mod variables;
mod without;

pub use bundled::BUNDLED;
#[cfg(feature = "cli")]
pub use bundled::bundled_names;
pub use code::{Encoding, FlatCode, hex};
pub use diagnostic::{Code, Diagnostic, Problem, Severity, did_you_mean};
pub use load::{load, load_chain, load_without_examples};
pub use meta::{Address, Meta, RuleState};
pub use model::{Claim, ClaimId, Ending, Example, Hole, LanguageDef, Operator, Param, Premise, Rule, RuleId, Update};
pub use notation::Piece;
pub use parser::MAX_ERRORS;
pub use range::Range;
pub use source::{Source, Span, read_text};
pub use spelling::quoted;
pub use typed::{Dialect, Typed};

use crate::Error;
use crate::term::{Exporter, Importer, Sort, Term};
use std::path::Path;
use std::sync::Arc;

/// A language: its variables, operators, notation and rules. Cloning shares it.
///
/// A `Spec` that exists has been resolved and sorted. Whether its rules leave a gap or overlap is a further question,
/// which [`Spec::lint`] and [`check`](crate::check()) ask.
#[derive(Clone)]
pub struct Spec(pub(crate) Arc<LanguageDef>);

impl Spec {
    /// Reads a `.sos` file, and those that it extends.
    pub fn load(path: impl AsRef<Path>) -> Result<Spec, Error> {
        load(Source::read(path.as_ref())?).spec()
    }

    /// One of the languages that ship with syncrete, such as `while` or `evm`. The error for any other name lists them.
    pub fn bundled(name: &str) -> Result<Spec, Error> {
        load(Source::bundled(name).ok_or_else(|| bundled::unknown(name, "there is no bundled language"))?).spec()
    }

    /// Reads a spec from text. Its `extends` names a bundled language, or a path from the current directory.
    pub fn parse(text: &str) -> Result<Spec, Error> {
        load(Source::text("<spec>", text)).spec()
    }

    /// The name after `language`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Every variable with its sort, hidden ones too, in the order of declaration.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Sort)> {
        self.0.arena.vars().iter().map(|var| (&*var.name, var.sort))
    }

    /// Parses a program in the language's notation.
    pub fn program(&self, text: &str) -> Result<Term, Error> {
        let mut arena = self.0.arena.clone();
        let program = Typed::new(&self.0, Source::text("<program>", text), Dialect::Source).program(&mut arena)?;
        Ok(Exporter::default().term(&arena, program))
    }

    /// The program of flat code that these bytes encode.
    ///
    /// ```
    /// let spec = syncrete::Spec::bundled("evm")?;
    /// let program = spec.decode(&[0x60, 0x02, 0x80, 0x01])?;
    /// assert_eq!(spec.show(&program), "PUSH1 2; DUP1; ADD");
    /// assert_eq!(spec.encode(&program)?, [0x60, 0x02, 0x80, 0x01]);
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    pub fn decode(&self, bytes: &[u8]) -> Result<Term, Error> {
        let mut arena = self.0.arena.clone();
        let program = self.0.program_of(&mut arena, bytes).map_err(Error::Usage)?;
        Ok(Exporter::default().term(&arena, program))
    }

    /// The bytes of a program of flat code, wherever control is in it.
    pub fn encode(&self, program: &Term) -> Result<Vec<u8>, Error> {
        let unfit = |why: String| Error::Usage(format!("the program has no bytes in {}: {why}", self.name()));
        if !self.0.has_encodings() {
            return Err(unfit("its statements have no `bits`".into()));
        }
        let mut arena = self.0.arena.clone();
        let program = Importer::default().term(&mut arena, program).map_err(unfit)?;
        let why = || self.0.out_of_range(&arena, program).unwrap_or("it is no code of variables and literals".into());
        self.0.bytes_of(&arena, program).ok_or_else(|| unfit(why()))
    }

    /// A term as text, with statements in the language's notation. If that cannot tell a program from another, the text
    /// is `"operator(arguments)"`, with the quotes. [`Spec::program`] reads both.
    pub fn show(&self, term: &Term) -> String {
        self.0.show_term(term)
    }
}

impl std::fmt::Debug for Spec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Spec({})", self.name())
    }
}
