//! The plan of the sweep: what is tried for its own sake, and in which case. It depends on the grammar alone.

use super::{BOOL, Blank, CategoryId, FormId, Grammar, Production, ProductionId};
use crate::case::weights::sweep as weights;
use crate::term::{Head, Op};

/// Productions of a category and forms past these are not paired, since pairs grow with the square of their number.
const MOST_PAIRED: usize = 128;
const MOST_PAIRED_FORMS: usize = 64;
/// The pairs in one case. An undefined one has a whole state discarded, so fewer of those that can be go together.
const PAIRS_IN_CASE: usize = 48;
const PARTIAL_PAIRS_IN_CASE: usize = 4;

/// What a case is there to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// An operator with all kinds of operands.
    Operator(ProductionId),
    /// A statement or an instruction, likewise. It comes again in each round.
    Form { form: FormId, round: u64 },
    /// Many pairs of an operator in another, all filled in one way.
    Pairs { group: usize, filling: usize },
    /// A statement that writes a variable, and one that reads it.
    Feeding { feed: Feed, round: u64 },
    /// A loop of many rounds, or one statement many times.
    Long { round: u64 },
    /// Variations of what the engine was seen to rewrite.
    Lesson,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feed {
    pub writer: FormId,
    pub reader: FormId,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The writer, and then the reader.
    InSequence,
    /// In each arm of the reader: the writer, and the same reader again.
    ReadAgain,
    /// The arms of the reader are near copies: the writer twice, and once.
    InArms,
}

/// Pairs whose outer operators give one category, and have the inner one at one place.
#[derive(Clone, Debug)]
pub struct PairGroup {
    pub place: usize,
    /// Otherwise an operator of theirs may stand only in symbolic terms.
    pub fit_programs: bool,
    /// The outer and the inner production.
    pub pairs: Vec<[ProductionId; 2]>,
}

/// The parts of the sweep whose progress a report shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Singles,
    Pairs,
}

impl Stage {
    pub const ALL: [Stage; 2] = [Stage::Singles, Stage::Pairs];
}

#[derive(Clone, Debug, Default)]
pub struct Sweep {
    is_flat: bool,
    singles: Vec<Task>,
    /// The operators that give a `Bool`. Two wrong ones can cancel in a case, so these come again.
    conditions: Vec<ProductionId>,
    pub(in crate::case) groups: Vec<PairGroup>,
    feeds: Vec<Feed>,
}

impl Sweep {
    pub(super) fn new(grammar: &Grammar) -> Sweep {
        let forms = grammar.forms.keys().map(|form| Task::Form { form, round: 0 });
        if grammar.machine.is_some() {
            return Sweep { is_flat: true, singles: forms.collect(), ..Sweep::default() };
        }
        let operators: Vec<ProductionId> = grammar.productions.keys().filter(|&id| is_swept(grammar, id)).collect();
        Sweep {
            is_flat: false,
            singles: forms.chain(operators.iter().copied().map(Task::Operator)).collect(),
            conditions: operators.into_iter().filter(|&id| grammar.productions[id].result == BOOL).collect(),
            groups: pair_groups(grammar),
            feeds: feeds(grammar),
        }
    }

    /// The cases that one round of a stage takes.
    pub fn length(&self, stage: Stage) -> u64 {
        match stage {
            Stage::Singles => self.singles.len() as u64,
            Stage::Pairs => (self.groups.len() * weights::FILLINGS.len()) as u64,
        }
    }

    /// Whether this case is one of the first of flat code, which go through the instructions and do nothing else.
    pub fn is_opening(&self, number: u64) -> bool {
        self.is_flat && number < weights::opening_cases(self.length(Stage::Singles))
    }

    /// The task of the case with this number, if it has one, and the stage whose first round that belongs to.
    pub fn task(&self, number: u64) -> Option<(Task, Option<Stage>)> {
        if self.is_flat {
            return self.task_of_flat_code(number);
        }
        let family = (number / weights::FAMILY).checked_sub(1)?;
        let place = number % weights::FAMILY;
        let per_family = weights::SINGLE_PLACES.len() as u64;
        let Some(family) = family.checked_sub(self.length(Stage::Singles).div_ceil(per_family)) else {
            let single = self.singles.get(turn(weights::SINGLE_PLACES, family, place)? as usize)?;
            return Some((*single, Some(Stage::Singles)));
        };
        if let Some(turn) = turn(weights::PAIR_PLACES, family, place) {
            return self.pairs_task(turn);
        }
        self.recurring_task(family, place).map(|task| (task, None))
    }

    fn task_of_flat_code(&self, number: u64) -> Option<(Task, Option<Stage>)> {
        let forms = self.length(Stage::Singles);
        let turn = match number.checked_sub(weights::opening_cases(forms)) {
            None => number,
            Some(_) if number % weights::FAMILY == weights::LESSON_PLACE => return Some((Task::Lesson, None)),
            Some(later) => {
                let family = later / weights::FAMILY;
                weights::opening_cases(forms) + turn(weights::INSTRUCTION_PLACES, family, number % weights::FAMILY)?
            }
        };
        let round = turn.checked_div(forms)?;
        Some((Task::Form { form: ((turn % forms) as usize).into(), round }, (round == 0).then_some(Stage::Singles)))
    }

    /// Each filling goes through all groups before the next does.
    fn pairs_task(&self, turn: u64) -> Option<(Task, Option<Stage>)> {
        let length = self.length(Stage::Pairs);
        let round = turn.checked_div(length).filter(|&round| round < weights::pair_rounds(length))?;
        let place = (turn % length) as usize;
        let task = Task::Pairs { group: place % self.groups.len(), filling: place / self.groups.len() };
        Some((task, (round == 0).then_some(Stage::Pairs)))
    }

    fn recurring_task(&self, family: u64, place: u64) -> Option<Task> {
        let is_early = family < weights::EARLY_FAMILIES;
        let rarity = if family < weights::SETTLED_FAMILIES { 1 } else { weights::SETTLED_EVERY };
        match place {
            weights::CONDITION_PLACE if is_early => in_turn(&self.conditions, family).map(|(id, _)| Task::Operator(id)),
            weights::FEEDING_PLACE => in_turn(&self.feeds, family).map(|(feed, round)| Task::Feeding { feed, round }),
            weights::LESSON_PLACE if family.is_multiple_of(rarity) => Some(Task::Lesson),
            weights::LONG_PLACE => {
                let every = if is_early { weights::EARLY_LONG_EVERY } else { rarity * weights::LATE_LONG_EVERY };
                family.is_multiple_of(every).then_some(Task::Long { round: family / every })
            }
            _ => None,
        }
    }
}

/// How many cases at one of `places` come before this one, if it is at one.
fn turn(places: &[u64], family: u64, place: u64) -> Option<u64> {
    Some(family * places.len() as u64 + places.iter().position(|&own| own == place)? as u64)
}

/// The item whose turn it is, and how often it has had one.
fn in_turn<T: Copy>(items: &[T], turn: u64) -> Option<(T, u64)> {
    let round = turn.checked_div(items.len() as u64)?;
    Some((items[(turn % items.len() as u64) as usize], round))
}

/// No literal or variable of a program can stand for a stream.
fn is_swept(grammar: &Grammar, production: ProductionId) -> bool {
    grammar.productions[production].operands.iter().all(|&operand| !grammar.sort(operand).is_stream())
}

fn pair_groups(grammar: &Grammar) -> Vec<PairGroup> {
    let paired = |category: CategoryId| {
        let all = grammar.categories[category].productions.iter().copied();
        all.filter(|&id| is_swept(grammar, id)).take(MOST_PAIRED)
    };
    let is_partial = |&id: &ProductionId| grammar.partial && grammar.arena.is_partial(grammar.productions[id].head);
    let kind = |pair: &[ProductionId; 2]| {
        (pair.iter().any(is_partial), pair.iter().all(|&id| grammar.productions[id].in_programs))
    };
    let mut groups = Vec::new();
    for category in grammar.categories.keys() {
        let places = paired(category).map(|outer| grammar.productions[outer].operands.len()).max().unwrap_or(0);
        for place in 0..places {
            let mut pairs = Vec::new();
            for outer in paired(category) {
                let operand = grammar.productions[outer].operands.get(place).copied();
                pairs.extend(operand.into_iter().flat_map(paired).map(|inner| [outer, inner]));
            }
            pairs.sort_by_key(kind);
            for alike in pairs.chunk_by(|first, second| kind(first) == kind(second)) {
                let (is_partial, fit_programs) = kind(&alike[0]);
                let most = if is_partial { PARTIAL_PAIRS_IN_CASE } else { PAIRS_IN_CASE };
                let most = if grammar.join(category).is_some() { most } else { 1 };
                groups.extend(alike.chunks(most).map(|pairs| PairGroup { place, fit_programs, pairs: pairs.into() }));
            }
        }
    }
    groups
}

fn feeds(grammar: &Grammar) -> Vec<Feed> {
    let forms = || grammar.forms.iter_enumerated().take(MOST_PAIRED_FORMS);
    let mut feeds = Vec::new();
    for (writer, _) in forms().filter(|(_, form)| form.is_leaf() && form.variable().is_some()) {
        for (reader, form) in forms() {
            let reads = form.blanks.iter().any(|blank| matches!(blank, Blank::Expr(_) | Blank::Var(_)));
            let layouts = [(Layout::InSequence, 0), (Layout::ReadAgain, 1), (Layout::InArms, 2)];
            let fitting = layouts.into_iter().filter(|&(_, arms)| reads && form.arms >= arms);
            feeds.extend(fitting.map(|(layout, _)| Feed { writer, reader, layout }));
        }
    }
    feeds
}

impl Grammar {
    /// An operator that cancels, so that a wrong value of either operand shows in its own.
    pub(in crate::case) fn join(&self, category: CategoryId) -> Option<&Production> {
        let joins: &[Op] = if category == BOOL { &[Op::Eq, Op::Ne] } else { &[Op::BvXor, Op::Add, Op::Sub] };
        joins.iter().find_map(|&op| self.production(op, category, category))
    }

    /// The operators of programs that give this category from one variable of another.
    pub(in crate::case) fn conversions(&self, category: CategoryId) -> Vec<&Production> {
        let converts = |production: &&Production| match production.operands[..] {
            [from] => from != category && !self.categories[from].vars.is_empty(),
            _ => false,
        };
        self.source_productions(category).filter(converts).filter(|it| matches!(it.head, Head::Op(_))).collect()
    }
}
