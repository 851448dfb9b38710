//! SYNCRETE_SEED, SYNCRETE_CASES and SYNCRETE_TIME change what these tests try.

mod engine;

use syncrete::{Error, Spec};

const SPEC: &str = "@SPEC@";
/// A finding is saved here, and replayed first from then on. Commit this folder.
const CORPUS: &str = "@CORPUS@";

#[test]
fn the_rules_are_sound() -> Result<(), Error> {
    syncrete::check(&Spec::load(SPEC)?).corpus(CORPUS).fail_partial(true).assert();
    Ok(())
}

#[test]
fn the_engine_conforms() -> Result<(), Error> {
    syncrete::check(&Spec::load(SPEC)?).engine(engine::MyEngine::new).corpus(CORPUS).fail_partial(true).assert();
    Ok(())
}
