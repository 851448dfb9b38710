//! The `functions` of a reply: what the uninterpreted functions of its SMT-LIB terms mean.

use super::Failure;
use super::decode::Decoder;
use super::json::Json;
use crate::solver::{Functions, SmtError};
use crate::term::{Arena, Id, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};

/// A body is read anew for each list of arguments, which gives its parameters their sorts. One reply may have this many
/// bytes read so.
const MOST_BYTES: usize = 1 << 24;

#[derive(Default)]
pub struct ReplyFunctions<'a> {
    by_name: FxHashMap<&'a str, Function<'a>>,
    bytes_read: Cell<usize>,
}

struct Function<'a> {
    params: Vec<&'a str>,
    body: &'a Json<'a>,
    bytes: usize,
    /// By their arguments.
    applications: RefCell<FxHashMap<Vec<Id>, Id>>,
}

impl<'a> ReplyFunctions<'a> {
    pub fn of(message: &'a Json<'a>) -> Result<ReplyFunctions<'a>, Failure> {
        let mut functions = ReplyFunctions::default();
        let Some(all) = message.get("functions") else { return Ok(functions) };
        let entries = all.entries().ok_or_else(|| format!("`functions` is an object, not `{}`", all.excerpt()))?;
        for (name, json) in entries {
            let function = Function::read(json).map_err(|flaw| format!("the function `{name}` {flaw}"))?;
            functions.by_name.insert(name, function);
        }
        Ok(functions)
    }
}

impl<'a> Function<'a> {
    fn read(json: &'a Json<'a>) -> Result<Function<'a>, &'static str> {
        let params = json.get("params").and_then(Json::list).filter(|params| !params.is_empty());
        let params: Option<Vec<&str>> = params.and_then(|params| params.iter().map(Json::text).collect());
        let params = params.ok_or("needs `params`, a list of one or more names")?;
        if params.iter().collect::<FxHashSet<_>>().len() < params.len() {
            return Err("has two `params` of one name");
        }
        let body = json.get("body").ok_or("needs a `body`")?;
        Ok(Function { params, body, bytes: body.to_string().len(), applications: RefCell::default() })
    }

    /// The body sees no other function, so none can be recursive.
    fn body_at(&self, arena: &mut Arena, args: &[Id]) -> Result<Id, Failure> {
        let locals = self.params.iter().copied().zip(args.iter().copied());
        let id = Decoder::with_locals(arena, locals).term(self.body, None)?;
        if arena.kind(id).and_then(Sort::scalar).is_none() {
            return Err("it is neither a number, a bit vector nor a condition".to_string().into());
        }
        Ok(id)
    }
}

impl Functions for ReplyFunctions<'_> {
    fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    fn apply(&self, arena: &mut Arena, name: &str, args: &[Id]) -> Result<Id, SmtError> {
        let function = self.by_name.get(name).ok_or_else(|| SmtError::UnknownOperator(name.into()))?;
        let arity = function.params.len();
        if args.len() != arity {
            return Err(SmtError::Malformed(format!("`{name}` has {arity} `params`, but is given {}", args.len())));
        }
        if let Some(&known) = function.applications.borrow().get(args) {
            return Ok(known);
        }
        self.bytes_read.set(self.bytes_read.get() + function.bytes);
        if self.bytes_read.get() > MOST_BYTES {
            return Err(SmtError::Unsupported("`functions` that expand to over 16 MB".into()));
        }
        let id = function.body_at(arena, args).map_err(|failure| match failure {
            Failure::Unsupported(why) => SmtError::Unsupported(why),
            failure => SmtError::Malformed(format!("in the body of `{name}`, {}", failure.flaw())),
        })?;
        function.applications.borrow_mut().insert(args.to_vec(), id);
        Ok(id)
    }
}
