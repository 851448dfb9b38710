//! Every bundled language and its corpus, as one test for each spec and law.

fn main() -> std::process::ExitCode {
    syncrete::suite("languages", |name, spec| {
        syncrete::check(spec).corpus(format!("corpus/{name}")).seed(1).cases(1_000)
    })
}
