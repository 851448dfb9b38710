//! One criterion benchmark for each operation of the engine. It fails no build; `tests/speed.rs` does.

#[cfg(feature = "criterion")]
#[path = "../tests/engine/mod.rs"]
mod engine;

#[cfg(feature = "criterion")]
fn main() -> Result<(), syncrete::Error> {
    let spec = syncrete::Spec::load("@SPEC@")?;
    let mut criterion = criterion::Criterion::default().configure_from_args();
    syncrete::benchmark(&mut criterion, &spec, engine::MyEngine::new);
    criterion.final_summary();
    Ok(())
}

#[cfg(not(feature = "criterion"))]
fn main() {
    eprintln!("to time the engine, run `cargo bench --features criterion`");
}
