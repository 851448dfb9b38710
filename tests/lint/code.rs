//! What the lint says of flat code, encodings and ranges.

use syncrete::{Error, Spec};

const MACHINE: &str = "language T  vars a, b, c: Bv<8>  final lost  code at 0#8 else lost\n";

/// Each error of a spec, as its code and its text.
fn errors(text: &str) -> Vec<(String, String)> {
    let diagnostics = match Spec::parse(text) {
        Ok(spec) => spec.lint().to_vec(),
        Err(Error::Spec(diagnostics)) => diagnostics,
        Err(other) => panic!("{other}"),
    };
    diagnostics.iter().map(|diagnostic| (diagnostic.code().to_string(), diagnostic.to_string())).collect()
}

#[track_caller]
fn assert_only_error(text: &str, code: &str, words: &str) {
    let errors = errors(text);
    assert!(matches!(&errors[..], [(own, shown)] if own == code && shown.contains(words)), "{text}\n{errors:#?}");
}

#[test]
fn an_encoding_must_keep_every_bit_in_whole_bytes() {
    for (param, bits, words) in [
        ("const Bv<8>", "1#8", "loses the parameter `n`"),
        ("const Bv<8>", "1#4 n#4", "loses the high bits of `n`"),
        ("const Bv<8>", "1#1 n[7:3] n[1:0]", "loses bit 2 of `n`"),
        ("const Bv<8> in 0..30 by 2", "1#5 n[4:2]", "loses bit 1 of `n`"),
        ("const Int in 1..16", "1#4 n#4", "loses the high bits of `n`"),
        ("var Bv<8>", "1#7 n#1", "one of 3 variables"),
        ("const Bv<8>", "1#4 n", "12 bits"),
        ("const Bv<8>", "256#8 n", "256 does not fit in 8 bits"),
        ("const Int", "1#8 n#8", "`n` has no bits"),
        ("Bv<8>", "1#8 n", "`n` has no bits"),
    ] {
        let text = format!("{MACHINE} op f(n: {param}) bits {bits}\n rule f: (f(n), s) => s");
        assert_only_error(&text, "bad-encoding", words);
    }
    for (param, bits) in [("const Int in 1..16", "1#4 (n - 1)#4"), ("const Bv<8> in -16..14 by 2", "1#4 n[4:1]")] {
        assert_eq!(errors(&format!("{MACHINE} op f(n: {param}) bits {bits}\n rule f: (f(n), s) => s")), []);
    }
}

#[test]
fn encodings_overlap_only_where_some_bytes_start_both() {
    let pair = |first: &str, second: &str| {
        format!("{MACHINE} op f{first}\n op g{second}\n rule f: (f(n), s) => s\n rule g: (g(n), s) => s")
    };
    let low = "(n: const Bv<8> in 0..7) bits 1#4 n#4";
    assert_only_error(&pair(low, "(n: const Bv<8> in 7..15) bits 1#4 n#4"), "encoding-overlap", "`17`");
    assert_only_error(&pair(low, "(n: const Bv<8>) bits 0x13#8 n"), "encoding-overlap", "start both a `f` and a `g`");
    assert_eq!(errors(&pair(low, "(n: const Bv<8> in 8..15) bits 1#4 n#4")), []);
    assert_only_error(&pair(low, "(n: const Bv<8>)"), "bad-encoding", "`g` has no `bits`");
}

#[test]
fn an_instruction_goes_on_jumps_or_ends() {
    for (items, code, words) in [
        ("op f(p: Stmt) rule f: (f(p), s) => s", "bad-code", "holds no statement"),
        ("internal op f rule f: (f, s) => s", "bad-code", "`internal`"),
        ("op f rule f: (f, s) -> (f, s)", "bad-code", "`next`, `goto(address)` or an outcome"),
        ("op f rule f: (f, s) -> (goto(true), s)", "sort-mismatch", "Bv<8>"),
        ("op f(to: relative Int) rule f: (f(to), s) => s", "sort-mismatch", "the sort of an address"),
        ("op f rule f: (f, s) => s  code at 4#8 else lost", "bad-code", "one `code`"),
        ("op f rule f: (f, s) => s when here != 7", "rule-gap", "`f`"),
    ] {
        assert_only_error(&format!("{MACHINE} {items}"), code, words);
    }
    assert_only_error("language T vars x: Int op f bits 1#8 rule f: (f, s) => s", "bad-code", "with flat code");
}

#[test]
fn rules_need_to_cover_only_the_range() {
    let spec = |range: &str| format!("{MACHINE} op f(n: const Int in {range}) rule f: (f(n), s) => s when 0 < n");
    assert_eq!(errors(&spec("1..16")), []);
    assert_only_error(&spec("0..16"), "rule-gap", "f(0)");
}
