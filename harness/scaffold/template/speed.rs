//! Fails if the engine has become slower, or its results larger.

mod engine;

use syncrete::{Error, Spec};

/// `SYNCRETE_SAVE=1 cargo test --release --test speed` writes this. Commit it.
const BASELINE: &str = "speed.json";

#[test]
#[cfg_attr(debug_assertions, ignore = "times only an optimised engine: cargo test --release --test speed")]
fn the_engine_is_no_slower() -> Result<(), Error> {
    syncrete::bench(&Spec::load("@SPEC@")?).engine(engine::MyEngine::new).baseline(BASELINE).assert();
    Ok(())
}
