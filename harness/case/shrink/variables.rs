//! Groups of variables that are reset together, since a case with many cannot afford a request for each.

use super::Editor;
use super::language::nodes;
use crate::case::Input;
use crate::term::Arena;

impl Editor<'_> {
    /// Those of `vars` that no term of the case names. The rules may read them all the same.
    pub(super) fn unmentioned(&self, arena: &Arena, input: &Input, vars: &[usize]) -> Vec<usize> {
        let named = nodes(arena, input.terms(arena, self.parts));
        vars.iter().copied().filter(|&var| !named.contains(&self.grammar.identity[var])).collect()
    }
}

/// Each half of `vars`, followed by its own halves, down to single variables.
pub(super) fn halves(vars: &[usize]) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    if vars.len() > 1 {
        let (first, second) = vars.split_at(vars.len() / 2);
        for half in [first, second] {
            groups.push(half.to_vec());
            groups.extend(halves(half));
        }
    }
    groups
}
