//! What `--prove` has proved, and what that rests on.

use crate::check::Report;

/// Nothing, unless a solver was asked for proofs.
pub fn lines(report: &Report) -> Vec<String> {
    let Some(solver) = &report.coverage.prover else { return Vec::new() };
    let rows: Vec<_> = report.coverage.proofs.iter().filter(|row| row.proved > 0 || row.tested > 0).collect();
    if rows.is_empty() {
        return vec!["none: there was no symbolic reply, claim or run to ask about".into()];
    }
    let names =
        rows.iter().map(|row| if row.kind == "claim" { format!("claim {}", row.name) } else { row.name.clone() });
    let names: Vec<String> = names.collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let mut lines = vec![format!("{:width$}  in all states  only tested", "")];
    for (name, row) in names.iter().zip(rows) {
        lines.push(format!("{name:width$}  {:>13}  {:>11}", row.proved, row.tested));
    }
    lines.push("Each proof is of one program, and says nothing of other operands.".into());
    lines.push(format!("It trusts the spec, syncrete's symbolic semantics and its SMT-LIB, and {solver}."));
    lines
}
