//! A program and the values of its variables, made ready to run or to explore.

use crate::spec::{Diagnostic, Hole, LanguageDef, did_you_mean};
use crate::term::{
    Arena, Head, Id, Importer, MAX_WIDTH, OperatorId, RUN_BITS, Sort, State, Term, Val, Value, Variable, View,
};
use crate::{Error, Spec};

pub struct Setup {
    /// It also declares the variables that only the program names.
    pub arena: Arena,
    pub program: Id,
    /// Initial values. Of two for one variable, the later holds.
    pub set: Vec<(usize, Val)>,
}

impl Setup {
    /// A variable with an initial value is set to that, unless it is given another.
    pub fn new(arena: Arena, program: Id, mut set: Vec<(usize, Val)>) -> Setup {
        for (var, variable) in arena.vars().iter().enumerate() {
            if let Some(initial) = &variable.initial
                && set.iter().all(|(given, _)| *given != var)
            {
                set.push((var, initial.clone()));
            }
        }
        Setup { arena, program, set }
    }

    /// Takes terms that anyone may have built, and so checks all that the parser would.
    pub fn import(spec: &Spec, program: &Term, set: &State<Value>) -> Result<Setup, Error> {
        if spec.lint().iter().any(Diagnostic::is_error) {
            return Err(Error::Spec(spec.lint().to_vec()));
        }
        let mut arena = spec.0.arena.clone();
        arena.heap.max_bits = RUN_BITS;
        let misfit = |why| Error::Usage(format!("the program does not fit {}: {why}", spec.name()));
        let program = import_program(&spec.0, &mut arena, program).map_err(misfit)?;
        let setting = |(name, value): (&str, &Value)| match variable_to_set(&arena, name, value) {
            Ok(var) => Ok((var, value.0.clone())),
            Err(why) => Err(Error::Usage(format!("cannot set `{name}`: {why}"))),
        };
        let set = set.iter().map(setting).collect::<Result<_, _>>()?;
        Ok(Setup::new(arena, program, set))
    }

    pub fn import_assumption(&mut self, condition: &Term) -> Result<Id, Error> {
        import_condition(&mut self.arena, condition).map_err(|why| Error::Usage(format!("cannot assume this: {why}")))
    }

    /// The variables that have a distribution and are not set.
    pub(super) fn drawn_variables(&self) -> Vec<usize> {
        let is_set = |var: usize| self.set.iter().any(|(set, _)| *set == var);
        let vars = self.arena.vars();
        (0..vars.len()).filter(|&var| vars[var].distribution.is_some() && !is_set(var)).collect()
    }
}

/// Applies `check` to each node, arguments first, until it fails.
fn check_nodes(term: &Term, mut check: impl FnMut(&Term) -> Result<(), String>) -> Result<(), String> {
    let mut result = Ok(());
    term.fold(|node, _: &[()]| {
        if result.is_ok() {
            result = check(node);
        }
    });
    result
}

/// Refuses what can be built as a [`Term`], but cannot be written.
fn check_writable(node: &Term) -> Result<(), String> {
    if let View::Op(op, _) = node.view()
        && !op.in_specs()
    {
        return Err(format!("`{}` stands only in the replies of engines", op.name()));
    }
    let scalars = node.sort().map(|sort| sort.entry().unwrap_or([sort.element().unwrap_or(sort); 2]));
    match scalars.into_iter().flatten().find(|sort| sort.width().is_some_and(|width| Sort::bv(width).is_none())) {
        Some(sort) => Err(format!("`{sort}` is no sort: a width is from 1 to {MAX_WIDTH}")),
        None => Ok(()),
    }
}

fn import_condition(arena: &mut Arena, condition: &Term) -> Result<Id, String> {
    check_nodes(condition, check_writable)?;
    let id = Importer::default().term(arena, condition)?;
    match arena.kind(id) {
        Some(Sort::Bool) => Ok(id),
        Some(sort) => Err(format!("expected a `Bool`, found an expression of `{sort}`")),
        None => Err("expected a `Bool`, found a statement".into()),
    }
}

fn import_program(language: &LanguageDef, arena: &mut Arena, program: &Term) -> Result<Id, String> {
    check_nodes(program, check_writable)?;
    check_nodes(program, |node| declare_if_new(arena, node))?;
    let id = Importer::default().term(arena, program)?;
    match arena.head(id) {
        _ if language.code.is_some() && !arena.is_at_start(id) => {
            return Err("expected `at(address, code(instruction, …))`, with the first address of the code".into());
        }
        Head::Stmt(_) | Head::Flat(_) => {}
        outcome @ Head::Outcome(_) => {
            return Err(format!("expected a statement, found the outcome `{}`", arena.name(outcome)));
        }
        _ => return Err("expected a statement, found an expression".into()),
    }
    for node in arena.subterms(&[id]) {
        check_source(language, arena, node)?;
    }
    language.out_of_range(arena, id).map_or(Ok(id), Err)
}

/// A program may name variables beyond those of its spec. Any other use of a name is left for the importer to refuse.
fn declare_if_new(arena: &mut Arena, node: &Term) -> Result<(), String> {
    if let View::Var(name) = node.view()
        && let Some(sort) = node.sort()
        && arena.lookup(name).is_none()
    {
        if sort.is_stream() {
            return Err(format!("`{name}` is a stream, and only a spec can declare one"));
        }
        arena.declare_var(Variable::new(name.into(), sort));
    }
    Ok(())
}

/// Refuses a node that a source program cannot hold. The lint has vouched for source programs only.
fn check_source(language: &LanguageDef, arena: &Arena, node: Id) -> Result<(), String> {
    let head = arena.head(node);
    let name = arena.name(head);
    match head {
        Head::Var(var) if arena.vars()[var as usize].hidden => Err(format!("`{name}` is hidden from programs")),
        Head::Op(_) | Head::Call(_) if !language.uses.contains(&head) => {
            Err(format!("its programs cannot use `{name}`"))
        }
        Head::Stmt(operator) if language.operators[operator].internal => {
            Err(format!("`{name}` is internal: it appears only in running programs"))
        }
        Head::Stmt(operator) => check_holes(language, arena, operator, arena.args(node)),
        _ => Ok(()),
    }
}

fn check_holes(language: &LanguageDef, arena: &Arena, operator: OperatorId, args: &[Id]) -> Result<(), String> {
    let operator = &language.operators[operator];
    for (param, &arg) in operator.params.iter().zip(args) {
        let wanted = match param.hole {
            Hole::Var(_) if !matches!(arena.head(arg), Head::Var(_)) => "a variable",
            Hole::Const(_) if arena.head(arg) != Head::Lit => "a literal",
            Hole::Var(_) | Hole::Const(_) | Hole::Expr(_) | Hole::Stmt => continue,
        };
        return Err(format!("the argument `{}` of `{}` must be {wanted}", param.name, operator.name));
    }
    Ok(())
}

fn variable_to_set(arena: &Arena, name: &str, value: &Value) -> Result<usize, String> {
    let Some(var) = arena.var_named(name) else {
        let hint = did_you_mean(name, arena.vars().iter().map(|variable| &*variable.name));
        let hint = hint.map_or(String::new(), |hint| format!("; {hint}"));
        return Err(format!("neither the spec nor the program has such a variable{hint}"));
    };
    let variable = &arena.vars()[var];
    if value.sort() != variable.sort {
        return Err(format!("it is `{}`, not `{}`", variable.sort, value.sort()));
    }
    variable.refuses(&value.0).map_or(Ok(var), |why| Err(format!("it {why}")))
}
