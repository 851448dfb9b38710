//! What `cargo test` users meet: environment variables, the generator's cases, the suite and the criterion helper.

use crate::{Folder, Output};
use std::collections::HashSet;
use std::process::Command;
use syncrete::{Cases, Engine, Offer, Operation, Refusal, Reply, Spec, Term};

/// Runs one of the ignored tests below in a process of its own, with these variables.
fn in_process(test: &str, variables: &[(&str, &str)]) -> Output {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", &format!("library::{test}"), "--ignored", "--nocapture"]);
    for name in ["SYNCRETE_SEED", "SYNCRETE_CASES", "SYNCRETE_TIME", "SYNCRETE_JOBS"] {
        command.env_remove(name);
    }
    Output::of(command.envs(variables.iter().copied()))
}

/// It answers `simplify` with what its function gives.
struct Simplifier(fn(&Term) -> Reply<Term>);

impl Engine for Simplifier {
    fn offer(&self) -> Offer {
        Offer::new("simplifier", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.0(term)
    }
}

#[test]
#[ignore = "another test runs it"]
fn a_check_with_settings() {
    let threads = std::sync::Mutex::new(HashSet::new());
    let factory = || {
        threads.lock().unwrap().insert(std::thread::current().id());
        Simplifier(|term| Ok(term.clone()))
    };
    let report = syncrete::check(&Spec::bundled("while").unwrap()).engine(factory).seed(5).cases(200).jobs(1).run();
    println!("{report}on {} threads", threads.lock().unwrap().len());
    report.assert();
}

#[test]
fn the_environment_overrides_the_settings() {
    let run = |variables: &[(&str, &str)]| in_process("a_check_with_settings", variables);
    run(&[("SYNCRETE_SEED", "")]).expect(0, &["200 cases", "seed 5", "on 1 threads"]);
    run(&[("SYNCRETE_SEED", "77"), ("SYNCRETE_CASES", " 321 ")]).expect(0, &["321 cases", "seed 77"]);
    run(&[("SYNCRETE_JOBS", "3")]).expect(0, &["200 cases", "on 3 threads"]);
    run(&[("SYNCRETE_TIME", "600"), ("SYNCRETE_CASES", "150")])
        .expect(0, &["to repeat this run: --seed 5 --cases 150"]);
    run(&[("SYNCRETE_TIME", "0")]).expect(101, &["While: 0 cases", "nothing was checked"]);
    run(&[("SYNCRETE_CASES", "0")]).expect(101, &["nothing was checked"]);
    for name in ["SYNCRETE_SEED", "SYNCRETE_CASES", "SYNCRETE_TIME", "SYNCRETE_JOBS"] {
        run(&[(name, "-1")]).expect(101, &[&format!("{name} must be"), "not `-1`"]);
    }
}

#[test]
fn a_drawn_case_and_its_shrinks_are_corpus_cases() {
    let folder = Folder::new();
    for name in ["while", "arrays", "sampling", "division", "machine", "control", "observe"] {
        let spec = Spec::bundled(name).unwrap();
        let cases = Cases::new(&spec).unwrap();
        let bytes = [&[][..], &[255; 4000]].map(|bytes| cases.arbitrary(&mut arbitrary::Unstructured::new(bytes)));
        let drawn: Vec<_> = (0..20).map(|seed| cases.sample(seed)).chain(bytes.map(Result::unwrap)).collect();
        assert!(drawn.iter().map(|case| case.program()).collect::<HashSet<_>>().len() > 12);
        let all: Vec<_> =
            drawn.iter().flat_map(|case| case.shrink().step_by(25).take(3).chain([case.clone()])).collect();
        all.iter().enumerate().for_each(|(n, case)| folder.write(&format!("{name}/{n}.case"), case.to_string()));
        let report = syncrete::check(&spec).corpus(folder.path(name)).cases(1).run();
        assert!(report.ok() && report.to_string().contains(&format!("{} saved cases", all.len())), "{report}");
    }
}

#[test]
fn a_saved_case_that_an_engine_cannot_judge_is_named() {
    struct NoProducts;
    impl Engine for NoProducts {
        fn offer(&self) -> Offer {
            Offer::new("no products", [Operation::Simplify]).operators(["+", "<"])
        }

        fn simplify(&mut self, term: &Term) -> Reply<Term> {
            match term.to_string() {
                text if text.contains('*') => panic!("a product"),
                text if text.contains("123456789") => Err(Refusal::Unsupported("a large number".into())),
                _ => Ok(term.clone()),
            }
        }
    }
    let (folder, spec) = (Folder::new(), Spec::bundled("while").unwrap());
    folder.write("product.case", "syncrete-case 1\nterm: x * y");
    folder.write("refused.case", "syncrete-case 1\nlaw: simplify-sound\nterm: x + 123456789");
    let check = || syncrete::check(&spec).engine(|| NoProducts).seed(1).cases(200);
    let report = check().corpus(folder.path("")).run();
    let text = report.to_string();
    assert!(report.ok() && text.contains("product.case` uses `*`") && text.contains("now leaves undecided"), "{text}");
    assert!(!check().replay(folder.path("product.case")).run().ok());
}

#[test]
#[ignore = "another test runs it"]
fn the_specs_of_a_folder() {
    let code = syncrete::suite("languages", |name, spec| {
        let check = syncrete::check(spec).seed(1).cases(200);
        match name {
            "specs-right" => check.engine(|| Simplifier(|term| Ok(term.clone()))),
            "specs-wrong" => check.engine(|| Simplifier(|term| Ok(term.args().first().unwrap_or(term).clone()))),
            "specs-absent" => check.command("./no-such-engine"),
            _ => check,
        }
    });
    assert_eq!(code, std::process::ExitCode::SUCCESS);
}

#[test]
fn a_suite_names_each_law_and_hides_no_failure() {
    let folder = Folder::new();
    // Both test runners read these arguments, so the filter is in the name of the test above and of each spec.
    let run = || {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["specs", "--include-ignored", "--nocapture"]).current_dir(folder.path(""));
        let output = Output::of(&mut command);
        Output { stdout: output.stdout.split_whitespace().collect::<Vec<_>>().join(" "), ..output }
    };
    folder.write("languages/notes.txt", "");
    run().expect(101, &["holds no .sos file"]);
    let extension = "language Mine\nextends \"while\"";
    folder.write("languages/specs-right.sos", extension);
    let passed = run().expect(0, &["specs-right::simplify-sound ... ok", "specs-right::claim ... ok"]);
    assert!(!passed.stdout.contains("step-correct"));
    folder.write("languages/specs-wrong.sos", extension);
    folder.write("languages/specs-absent.sos", extension);
    folder.write("languages/specs-gap.sos", format!("{extension} without if-F"));
    folder.write("languages/specs-typo.sos", "langauge Mine");
    let failed = ["wrong::simplify-sound", "absent::laws", "gap::format", "typo::format"];
    let failed = failed.map(|test| format!("specs-{test} ... FAILED"));
    run().expect(101, &failed.each_ref().map(String::as_str)).expect(101, &["specs-wrong::claim ... ok"]);
}

#[test]
fn a_case_of_another_spec_is_refused() {
    let case = Cases::new(&Spec::bundled("arrays").unwrap()).unwrap().sample(1);
    let report = syncrete::check(&Spec::bundled("while").unwrap()).case(&case).run();
    assert!(!report.ok() && report.to_string().contains("another spec"), "{report}");
}

#[test]
fn the_criterion_helper_runs_an_engine_and_refuses_an_idle_or_failing_one() {
    static CALLS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    let run = |simplify: fn(&Term) -> Reply<Term>| {
        let (folder, spec) = (Folder::new(), Spec::bundled("while").unwrap());
        let criterion = criterion::Criterion::default().output_directory(&folder.path(""));
        let mut criterion = criterion.profile_time(Some(std::time::Duration::from_millis(1)));
        let work = std::panic::AssertUnwindSafe(|| syncrete::benchmark(&mut criterion, &spec, || Simplifier(simplify)));
        std::panic::catch_unwind(work).map_err(|panic| *panic.downcast::<String>().unwrap())
    };
    let counted = run(|term| {
        CALLS.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        Ok(term.clone())
    });
    assert!(counted.is_ok() && CALLS.load(std::sync::atomic::Ordering::Relaxed) >= 128);
    assert!(run(|_| Err(Refusal::Unsupported("no".into()))).unwrap_err().contains("answered no request"));
    assert!(run(|_| Err(Refusal::Error("broken".into()))).unwrap_err().contains("the engine failed: broken"));
}

/// A correct simplifier whose `Drop` panics.
struct Brittle;

impl Engine for Brittle {
    fn offer(&self) -> Offer {
        Offer::new("brittle", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(term.clone())
    }
}

impl Drop for Brittle {
    fn drop(&mut self) {
        panic!("a leak");
    }
}

#[test]
fn a_panic_in_the_drop_of_an_engine_is_one_finding() {
    for jobs in [1, 2] {
        let report = syncrete::check(&Spec::bundled("while").unwrap()).engine(|| Brittle).cases(200).jobs(jobs).run();
        let [finding] = report.findings() else { panic!("{report}") };
        assert!(!report.ok() && finding.law() == "engine-fault" && report.to_string().contains("a leak"), "{report}");
    }
}
