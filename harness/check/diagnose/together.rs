//! Making one change to a case and its history alike, since a cache confuses them only while they stay alike.

use crate::case::{Editor, Input, Parts, Saved};
use crate::check::session::Session;
use crate::engine::{Request, Stored};
use crate::term::{Arena, Id};

/// The subterms of one term that are tried in place of their parents.
const MOST_PLACES: usize = 100;

/// A request of the history, or the case itself, in the form of a case, so that the same edits apply to each.
struct Member<'s> {
    input: Input,
    editor: Editor<'s>,
}

/// An input for each member.
type Inputs = Vec<Input>;

/// A case and its history.
pub struct Ensemble<'s> {
    saved: Saved,
    /// The requests of the history, without their σ.
    requests: Vec<Request<'static>>,
    /// One for each request, and then the case.
    members: Vec<Member<'s>>,
    identity: &'s [Id],
}

/// One of a case's terms.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TermOfCase {
    /// Its program or its term.
    Subject,
    Pc,
    Sigma(usize),
}

impl TermOfCase {
    fn of(self, input: &mut Input, parts: Parts) -> &mut Id {
        match self {
            TermOfCase::Subject if parts.term => &mut input.term,
            TermOfCase::Subject => &mut input.program,
            TermOfCase::Pc => &mut input.pc,
            TermOfCase::Sigma(var) => &mut input.sigma[var],
        }
    }
}

impl<'s> Ensemble<'s> {
    /// `None` if a request does not fit the arena.
    pub fn new(session: &'s Session<'_, '_>, arena: &mut Arena, saved: &Saved) -> Option<Ensemble<'s>> {
        let editor = |parts| Editor { language: session.language, grammar: &session.grammar, parts };
        let mut requests = Vec::new();
        let mut members = Vec::new();
        for stored in &saved.history {
            stored.with(arena, |_, request| {
                requests.push(Request { sigma: &[], ..*request });
                members.push(Member { input: as_input(request, &saved.input), editor: editor(parts_of(request)) });
            })?;
        }
        members.push(Member { input: saved.input.clone(), editor: editor(saved.parts) });
        Some(Ensemble { saved: saved.clone(), requests, members, identity: &session.grammar.identity })
    }

    /// The legal changes that make the whole smaller, the smallest result first.
    pub fn simplifications(&self, arena: &mut Arena) -> Vec<Inputs> {
        let mut candidates = vec![self.each(|_, input| input.pc = Id::TRUE)];
        candidates.extend(self.without_entries_of_sigma());
        candidates.extend(self.with_terms_replaced(arena));
        candidates.extend(self.with_subterms_hoisted(arena));
        let before = self.nodes(arena, &self.each(|_, _| {}));
        candidates.retain(|inputs| self.nodes(arena, inputs) < before && self.is_legal(arena, inputs));
        candidates.sort_by_key(|inputs| self.nodes(arena, inputs));
        candidates.dedup();
        candidates
    }

    /// The case and the history that changed inputs stand for.
    pub fn saved(&self, arena: &Arena, mut inputs: Inputs) -> Saved {
        let input = inputs.pop().unwrap_or_default();
        let store = |(request, input): (&Request<'_>, &Input)| {
            let subject = if request.operation.takes_term() { input.term } else { input.program };
            Stored::new(arena, &Request { subject, sigma: &input.sigma, pc: input.pc, ..*request })
        };
        let history = self.requests.iter().zip(&inputs).map(store).collect();
        Saved { input, history, ..self.saved.clone() }
    }

    fn each(&self, mut change: impl FnMut(&Editor<'_>, &mut Input)) -> Inputs {
        let changed = |member: &Member<'_>| {
            let mut input = member.input.clone();
            change(&member.editor, &mut input);
            input
        };
        self.members.iter().map(changed).collect()
    }

    fn without_entries_of_sigma(&self) -> Vec<Inputs> {
        let without = |(var, &itself): (usize, &Id)| {
            self.each(|editor, input| {
                if editor.parts.sigma {
                    input.sigma[var] = itself;
                }
            })
        };
        self.identity.iter().enumerate().map(without).collect()
    }

    fn with_terms_replaced(&self, arena: &mut Arena) -> Vec<Inputs> {
        let mut candidates = Vec::new();
        for member in &self.members {
            for change in member.editor.reductions(arena, &member.input) {
                candidates.push(self.each(|editor, input| *input = editor.replace_all(arena, input, &[change])));
            }
        }
        candidates
    }

    /// Two requests that a cache confuses differ in some subterm, so they also shrink by place.
    fn with_subterms_hoisted(&self, arena: &mut Arena) -> Vec<Inputs> {
        let entries = (0..self.identity.len()).map(TermOfCase::Sigma);
        let mut own = self.saved.input.clone();
        let mut candidates = Vec::new();
        for root in [TermOfCase::Subject, TermOfCase::Pc].into_iter().chain(entries) {
            let mut places = Vec::new();
            list_places(arena, *root.of(&mut own, self.saved.parts), &mut Vec::new(), &mut places);
            for place in places {
                candidates.push(self.each(|editor, input| {
                    let term = root.of(input, editor.parts);
                    *term = hoist(arena, *term, &place, root == TermOfCase::Subject).unwrap_or(*term);
                }));
            }
        }
        candidates
    }

    fn nodes(&self, arena: &Arena, inputs: &[Input]) -> u64 {
        inputs.iter().zip(&self.members).map(|(input, member)| input.nodes(arena, member.editor.parts)).sum()
    }

    fn is_legal(&self, arena: &Arena, inputs: &[Input]) -> bool {
        let mut changes = inputs.iter().zip(&self.members);
        changes.all(|(new, member)| *new == member.input || member.editor.is_legal(arena, new, &member.input))
    }
}

/// A request as a case, with the state of `like`.
fn as_input(request: &Request<'_>, like: &Input) -> Input {
    Input {
        program: request.subject,
        term: request.subject,
        sigma: request.sigma.to_vec(),
        pc: request.pc,
        ..like.clone()
    }
}

fn parts_of(request: &Request<'_>) -> Parts {
    let term = request.operation.takes_term();
    Parts { program: !term, term, sigma: !request.operation.is_concrete(), pc: true, claim: false, concrete: false }
}

/// The ways from `id` down to its subterms, each as the numbers of the arguments to go into.
fn list_places(arena: &Arena, id: Id, here: &mut Vec<usize>, places: &mut Vec<Vec<usize>>) {
    for (number, &arg) in arena.args(id).iter().enumerate().take(arena.operand_count(id)) {
        if places.len() < MOST_PLACES {
            here.push(number);
            places.push(here.clone());
            list_places(arena, arg, here, places);
            here.pop();
        }
    }
}

/// `id` with the subterm at `place` instead of its parent. Only a whole expression may change its sort.
fn hoist(arena: &mut Arena, id: Id, place: &[usize], is_subject: bool) -> Option<Id> {
    let (&number, rest) = place.split_first()?;
    let mut args = arena.args(id).to_vec();
    let arg = *args.get(number)?;
    if rest.is_empty() {
        let is_whole_expression = is_subject && arena.kind(id).is_some();
        return (is_whole_expression || arena.kind(id) == arena.kind(arg)).then_some(arg);
    }
    args[number] = hoist(arena, arg, rest, false)?;
    Some(arena.with_args(id, &args))
}
