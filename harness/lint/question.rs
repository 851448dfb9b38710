//! One operator's cases as terms over unknowns that are independent of each other.

use super::eliminate::Point;
use super::linear::Quantities;
use crate::search::{Location, Search, of_number};
use crate::spec::{Address, LanguageDef, Range, Rule, RuleState};
use crate::term::{Arena, Head, Id, Op, OperatorId, Sort, Val, Variable, Word};
use dashu_ratio::RBig;

/// The longest array, or period of a stream, that is tried.
const LONGEST_LIST: usize = 1 << 10;

/// Something that a trigger or a premise asks about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// How this parameter steps; see [`ending_number`].
    Ending(usize),
    Variable {
        state: RuleState,
        var: usize,
    },
    Argument {
        state: RuleState,
        param: usize,
    },
    Undefined {
        state: RuleState,
        param: usize,
    },
    /// The lint takes each for any address.
    Address(Address),
}

impl Unknown {
    pub fn state(self) -> RuleState {
        match self {
            Unknown::Ending(_) | Unknown::Address(_) => RuleState::Input,
            Unknown::Variable { state, .. } | Unknown::Argument { state, .. } | Unknown::Undefined { state, .. } => {
                state
            }
        }
    }

    /// The same thing in the input state.
    pub fn at_input(self) -> Unknown {
        let state = RuleState::Input;
        match self {
            Unknown::Ending(_) | Unknown::Address(_) => self,
            Unknown::Variable { var, .. } => Unknown::Variable { state, var },
            Unknown::Argument { param, .. } => Unknown::Argument { state, param },
            Unknown::Undefined { param, .. } => Unknown::Undefined { state, param },
        }
    }
}

/// One case of an operator: a value for each unknown.
pub type Valuation = Vec<Val>;

/// How a parameter steps: to an outcome, or with `None` to a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stepping {
    pub param: usize,
    pub ending: Option<Id>,
}

/// `done`, going on, and then the other outcomes. Witnesses shrink towards the first.
fn endings(language: &LanguageDef) -> impl Iterator<Item = Option<Id>> {
    let abrupt = language.outcomes[1..].iter().map(|(outcome, _)| Some(*outcome));
    [Some(Id::DONE), None].into_iter().chain(abrupt)
}

/// The value of an [`Unknown::Ending`].
pub fn ending_number(language: &LanguageDef, ending: Option<Id>) -> usize {
    endings(language).take_while(|&other| other != ending).count()
}

pub struct Question<'a> {
    pub language: &'a LanguageDef,
    pub operator: OperatorId,
    /// Its variables are the unknowns. It holds no `fun`.
    pub arena: Arena,
    pub unknowns: Vec<Unknown>,
    /// The operator's rules, in the order in which they are written.
    pub rules: Vec<&'a Rule>,
    pub triggers: Vec<Id>,
    /// For each rule, where it applies: its premises and its trigger.
    pub conditions: Vec<Id>,
    pub search: Search,
}

impl<'a> Question<'a> {
    /// With its rules, and no terms for them yet.
    pub fn blank(language: &'a LanguageDef, operator: OperatorId) -> Question<'a> {
        let mut rules: Vec<&Rule> = language.rules_of(operator).collect();
        rules.sort_by_key(|rule| rule.span.reading_order());
        Question {
            language,
            operator,
            arena: Arena::default(),
            unknowns: Vec::new(),
            rules,
            triggers: Vec::new(),
            conditions: Vec::new(),
            search: Search::with_lists_up_to(LONGEST_LIST),
        }
    }

    /// The range of a parameter, if its unknown is its index in that. No distribution can say a step or a signed word.
    pub fn indexed_range(&self, unknown: Unknown) -> Option<&'a Range> {
        let Unknown::Argument { param, .. } = unknown else { return None };
        let param = &self.language.operators[self.operator].params[param];
        let is_word = matches!(param.hole.sort(), Some(Sort::Bv(_)));
        param.range.as_ref().filter(|range| !range.step.is_one() || (is_word && range.is_signed()))
    }

    /// The value of what `unknown` is about, where the unknown itself has `value`.
    pub fn meaning(&self, unknown: Unknown, value: &Val) -> Val {
        match self.indexed_range(unknown).zip(value.integer()) {
            Some((range, index)) => Val::number(value.sort(), range.nth(&index)),
            None => value.clone(),
        }
    }

    pub fn simplest(&self) -> Valuation {
        self.arena.vars().iter().map(Variable::default_value).collect()
    }

    pub fn holds(&mut self, condition: Id, case: &Valuation) -> bool {
        self.search.first(&mut self.arena, condition, std::slice::from_ref(case)).is_some()
    }

    /// The rules that apply in a case, as places in [`Question::rules`].
    pub fn applying(&mut self, case: &Valuation) -> Vec<usize> {
        self.search.holding(&mut self.arena, &self.conditions, case)
    }

    /// How each parameter that a rule steps does so in this case.
    pub fn steppings(&self, case: &Valuation) -> Vec<Stepping> {
        let stepping = |(unknown, value): (&Unknown, &Val)| {
            let Unknown::Ending(param) = *unknown else { return None };
            let ending = endings(self.language).nth(value.integer()?.try_into().ok()?)?;
            Some(Stepping { param, ending })
        };
        let mut steppings: Vec<Stepping> = self.unknowns.iter().zip(case).filter_map(stepping).collect();
        steppings.sort_by_key(|stepping| stepping.param);
        steppings
    }

    /// A case in which the quantities of `point` have their values, as far as setting unknowns brings that about.
    pub fn case_at(&mut self, point: &Point, quantities: &Quantities) -> Valuation {
        let mut wishes: Vec<(Id, &RBig)> =
            point.iter().filter_map(|(quantity, number)| Some((quantities[*quantity].term?, number))).collect();
        // A remainder's wish gives way to its dividend's own, and an element's needs its index and its array's length.
        wishes.sort_by_key(|(term, _)| match self.arena.head(*term) {
            Head::Op(Op::Rem) => 0,
            Head::Var(_) => 1,
            _ => 2,
        });
        let mark = self.arena.mark();
        let mut state = self.arena.default_state();
        for (term, number) in wishes {
            self.grant(term, number, &mut state);
        }
        let case = self.arena.unpack_state(&state).unwrap_or_else(|| self.simplest());
        self.arena.rollback(mark);
        case
    }

    /// Gives the quantity of `term` this value, if the term is an unknown or reads one directly.
    fn grant(&mut self, term: Id, number: &RBig, state: &mut [Word]) {
        let arena = &mut self.arena;
        let unknown = arena.args(term).first().copied().unwrap_or(term);
        if !matches!(arena.head(unknown), Head::Var(_)) {
            return;
        }
        let read = if arena.head(term) == Head::Op(Op::Rem) {
            unknown
        } else if term == unknown && matches!(arena.sort(term), Sort::Array(_)) {
            arena.op(Op::Len, &[term])
        } else {
            term
        };
        if let Some(location) = Location::read_by(arena, read) {
            let value = arena.heap.pack(of_number(arena.sort(read), number.clone()));
            self.search.set(arena, location, value, state);
        }
    }
}
