//! `let`: a rule's names for its subexpressions.

use super::ast::{ExprId, Name, RuleDecl, Shape};
use super::declare::Resolver;
use super::elaborate::{Context, Local, Locals};
use super::{Code, Problem};
use crate::term::grow;
use rustc_hash::FxHashMap;

/// The most nodes that a name may stand for. Each use repeats them, so a few `let`s can stand for very many.
const MAX_NODES: u64 = 10_000;

/// For each `let` of a rule, its nodes once it has been bound.
type Sizes<'r> = FxHashMap<&'r str, Option<u64>>;

impl Resolver<'_> {
    /// Adds the `let`s of a rule to its scope. Each sees the ones before it.
    pub(super) fn bind_lets(&mut self, decl: &RuleDecl, scope: &mut Locals) -> Result<(), Problem> {
        let mut sizes: Sizes<'_> = decl.lets.iter().map(|(name, _)| (&*name.text, None)).collect();
        for (Name { text, span }, body) in &decl.lets {
            if scope.contains_key(text) {
                return Err(Problem::new(Code::DuplicateName, *span, format!("the rule has another `{text}`")));
            }
            let size = self.size(*body, &sizes)?;
            if size > MAX_NODES {
                let message = format!("`{text}` stands for {size} nodes, and the limit is {MAX_NODES}");
                return Err(Problem::new(Code::Limit, *span, message));
            }
            // One whose sort does not depend on its place is checked even if nothing uses it.
            let mut elaborator = self.elaborator(Context::Trigger, scope);
            if let Some(sort) = elaborator.natural(*body) {
                elaborator.expr(*body, Some(sort))?;
            }
            sizes.insert(text, Some(size));
            scope.insert(text.clone(), Local::Let(*body));
        }
        Ok(())
    }

    fn size(&self, id: ExprId, sizes: &Sizes<'_>) -> Result<u64, Problem> {
        let expr = &self.exprs[id];
        if let Shape::Name(name) = &expr.shape
            && let Some(size) = sizes.get(&**name)
        {
            let message = format!("a `let` sees only those before it, and `{name}` is not one of them");
            return size.ok_or_else(|| Problem::new(Code::UnknownName, expr.span, message));
        }
        expr.args.iter().try_fold(1, |sum, &arg| Ok(sum + grow(|| self.size(arg, sizes))?))
    }
}
