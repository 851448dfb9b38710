//! Serving the semantics that a spec gives.

use super::Server;
use crate::Spec;
use crate::engine::json::Json;
use crate::engine::{Backend, Derived, Failure};
use crate::spec::LanguageDef;
use crate::term::{Arena, Distribution};
use std::io::{self, BufRead, Write};

/// Answers requests until `input` closes. Its `hello` lists neither `reset` nor `evaluate`, and does not ask for
/// batches or concrete starts: wrappers pass it on as their own, and know only the requests of the first release.
pub fn serve_derived(language: &LanguageDef, input: impl BufRead, output: impl Write) -> io::Result<()> {
    let mut engine = Derived::served(language);
    let mut server = Server {
        offer: engine.offer().clone(),
        backend: &mut engine,
        arena: Some(language.arena.clone()),
        check_hello: &|hello| check_laws(&language.arena, hello),
    };
    server.run(input, output, "")
}

/// Refuses a `hello` that gives a variable of the spec another law. Nothing later would show that, since the draws
/// come with the requests.
fn check_laws(arena: &Arena, hello: &Json<'_>) -> Result<(), Failure> {
    let Some(laws) = hello.get("hidden") else { return Ok(()) };
    for (name, sort) in hello.get("vars").and_then(Json::entries).into_iter().flatten() {
        let Some(own) = arena.var_named(name).map(|var| &arena.vars()[var]) else { continue };
        let law = laws.get(name);
        let agrees = match (&own.distribution, law) {
            (Some(ours), Some(law)) => read_law(sort, law).as_ref() == Some(ours),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        if !agrees {
            let theirs = law.map_or("no law".into(), |law| format!("the law {}", law.excerpt()));
            let ours = own.distribution.as_ref().map_or("none".into(), |law| format!("\"{law}\""));
            return Err(Failure::Fault(format!(
                "`hello` gives `{name}` {theirs}, but the served spec gives it {ours}"
            )));
        }
    }
    Ok(())
}

/// Reads a law as a spec would, so that its spelling does not matter.
fn read_law(sort: &Json<'_>, law: &Json<'_>) -> Option<Distribution> {
    let (sort, law) = (sort.text()?, law.text()?);
    let spec =
        Spec::parse(&format!("language Hello hidden drawn: {sort} ~ {law}\nop idle rule idle: (idle, s) => s")).ok()?;
    spec.0.arena.vars().first()?.distribution.clone()
}
