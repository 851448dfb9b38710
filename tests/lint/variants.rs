//! Specs and programs as people save them give the result of the clean file.

use crate::support::{project, syncrete_in};
use serde_json::Value;
use std::fs;

const PROGRAM: &str = "// Sums, and then gives up.
for x := 1 to 5 do y := y + x * 2;
if !(y = 0) && 0 < x then try throw y - 1 catch z then skip else skip;
assert z < 0
";

/// Each way to save `text`, by name.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let symbols =
        [("---", "—"), ("->", "→"), ("=>", "⇓"), ("&&", "∧"), ("!", "¬"), ("'", "′"), (" * ", " × "), (" - ", " − ")];
    let pasted = symbols.iter().fold(text.to_string(), |text, (plain, fancy)| text.replace(plain, fancy));
    let (marked, windows) = (format!("\u{feff}{text}"), format!("\u{feff}{}", pasted.replace('\n', "\r\n")));
    vec![
        ("byte-order mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no final newline", text.trim_end().into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        ("pasted symbols", pasted.into()),
        ("curly quotes", text.replace(" \"", " “").replace('"', "”").into()),
        ("trailing semicolon", format!("{};\n", text.trim_end()).into()),
        ("Latin-1 in a comment", [b"// caf\xe9\n", text.as_bytes()].concat()),
        ("UTF-16LE", wide(&marked, u16::to_le_bytes)),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", wide(text, u16::to_le_bytes)),
        ("all at once", wide(&windows, u16::to_le_bytes)),
    ]
}

/// What `lint`, `run` and `check` say of Control, the While that it extends and a program, under awkward paths.
fn results(control: &[u8], base: &[u8], program: &[u8]) -> [Value; 3] {
    let root = tempfile::tempdir().unwrap();
    let (spec, source) = ("mes spécs/язык 1.sos", "mes spécs/程序 1.while");
    fs::create_dir(root.path().join("mes spécs")).unwrap();
    for (name, bytes) in [(spec, control), ("mes spécs/à-la-base.sos", base), (source, program)] {
        fs::write(root.path().join(name), bytes).unwrap();
    }
    let check = ["check", spec, "--no-corpus", "--seed", "1", "--cases", "100"];
    [&["lint", spec][..], &["run", spec, source], &check].map(|args| {
        let output = syncrete_in(root.path(), &[args, &["--format", "json"]].concat());
        assert_eq!(output.status, 0, "{output:#?}");
        if args[0] == "check" { output.json()["laws"].take() } else { output.json() }
    })
}

#[test]
fn each_variant_gives_the_result_of_the_clean_file() {
    let read = |name: &str| fs::read_to_string(project(name)).unwrap();
    let (control, base) = (read("languages/control.sos"), read("languages/while.sos"));
    let control = control.replace("while.sos", "à-la-base.sos");
    let clean = results(control.as_bytes(), base.as_bytes(), PROGRAM.as_bytes());
    assert!(clean[1]["outcome"] == "failed" && clean[1]["state"]["z"] == "19", "{}", clean[1]);
    let specs = variants(&control).into_iter().zip(variants(&base));
    for (((name, control), (_, base)), (_, program)) in specs.zip(variants(PROGRAM)) {
        assert_eq!(results(&control, &base, &program), clean, "{name}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_its_cause() {
    let utf32: Vec<u8> = "\u{feff}language T".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for (bytes, cause) in [
        (&utf32[..], "it is UTF-32"),
        (b"language T vars \xe9: Int", "a byte that is not UTF-8"),
        (b"\x1b[1mlanguage\x1b[0m T", "a terminal's colour code"),
        (b"language T op f \"f", "a string that is never closed"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("t.sos"), bytes).unwrap();
        let output = syncrete_in(folder.path(), &["lint", "t.sos"]);
        assert!(output.status != 0 && format!("{}{}", output.stdout, output.stderr).contains(cause), "{output:#?}");
    }
}
