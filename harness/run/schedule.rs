//! Making the choices of one run: as a schedule says, and after that by a seed.

use crate::Error;
use crate::semantics::{AnyValues, Branch, Concrete, Halt, Limit};
use crate::spec::{Dialect, LanguageDef, Source, Typed};
use crate::term::{Arena, Choices, Head, Id, Sort, Val, Word};

/// The values of `for any` that are drawn. A run that takes more starts them again.
const DRAWN: usize = 1 << 12;
/// Three in four of them are no further from zero than this.
const SMALL: i64 = 8;
/// The choices that an error lists.
const LISTED: usize = 8;

pub struct Scheduler<'s> {
    language: &'s LanguageDef,
    entries: Vec<&'s str>,
    /// How many steps have been choices, and how many values they have taken.
    choices_made: usize,
    taken: usize,
    values: AnyValues,
    random: Choices,
    /// Why the schedule cannot be followed.
    misfit: Option<String>,
}

impl<'s> Scheduler<'s> {
    pub fn new(language: &'s LanguageDef, arena: &mut Arena, schedule: &'s str, seed: u64) -> Scheduler<'s> {
        let entries: Vec<&str> = schedule.split(';').map(str::trim).filter(|entry| !entry.is_empty()).collect();
        let given: Vec<&str> = entries.iter().flat_map(|entry| values_of(entry)).map(|(_, value)| value).collect();
        // The streams below this are those of the variables.
        let mut random = Choices::seeded(seed, u64::MAX);
        let values = AnyValues::in_turn(language, |sort| {
            let drawn = |place: usize| {
                let drawn = draw(arena, &mut random, sort);
                given.get(place).and_then(|text| literal(language, arena, text, sort)).unwrap_or(drawn)
            };
            (0..given.len() + DRAWN).map(drawn).collect()
        });
        Scheduler { language, entries, choices_made: 0, taken: 0, values, random, misfit: None }
    }

    /// Takes a step. Gives its target, and whether it was a choice.
    pub fn advance(&mut self, concrete: &mut Concrete<'_>, arena: &mut Arena, program: Id) -> Result<(Id, bool), Halt> {
        let branches = concrete.branches_from_here(arena, program, self.taken, &self.values)?;
        let branch = match self.entries.get(self.choices_made) {
            _ if !branches[0].is_choice => &branches[0],
            None => &branches[self.random.below(branches.len())],
            Some(entry) => match branches.iter().find(|branch| self.fits(arena, entry, branch)) {
                Some(branch) => branch,
                None => {
                    self.misfit = Some(self.why_not(arena, entry, &branches));
                    return Err(Halt::Limit(Limit::Fuel));
                }
            },
        };
        self.choices_made += usize::from(branch.is_choice);
        self.taken += branch.values.len();
        concrete.take(branch);
        Ok((branch.target, branch.is_choice))
    }

    /// Whether the seed has made a choice. It is an error if the run could not follow the schedule to its end.
    pub fn finish(self, is_whole: bool) -> Result<bool, Error> {
        match (self.misfit, self.entries.get(self.choices_made)) {
            (Some(why), _) => Err(Error::Usage(why)),
            (None, Some(entry)) if is_whole => Err(Error::Usage(format!(
                "the run makes no more choices at entry {} of the schedule, `{entry}`",
                self.choices_made + 1
            ))),
            _ => Ok(self.choices_made > self.entries.len()),
        }
    }

    fn fits(&self, arena: &mut Arena, entry: &str, branch: &Branch) -> bool {
        let labels = entry.split_whitespace().filter(|word| !word.contains('='));
        // A run may drop the values on its heap, so the literals that are read here must not outlive the test.
        let mark = arena.mark();
        let mut named = values_of(entry).zip(branch.any(self.language));
        let fits = labels.eq(branch.chosen_rules(self.language))
            && values_of(entry).count() == branch.values.len()
            && named
                .all(|((name, text), (own, sort))| name == own && literal(self.language, arena, text, sort).is_some());
        arena.rollback(mark);
        fits
    }

    fn why_not(&self, arena: &Arena, entry: &str, branches: &[Branch]) -> String {
        let options: Vec<String> =
            branches.iter().take(LISTED).map(|branch| format!("`{}`", branch.entry(self.language, arena))).collect();
        let more = if branches.len() > LISTED { " or …" } else { "" };
        let number = self.choices_made + 1;
        format!(
            "entry {number} of the schedule is `{entry}`, but that choice is one such as {}{more}",
            options.join(" or ")
        )
    }
}

/// The name and the value of each word `name=value`.
fn values_of(entry: &str) -> impl Iterator<Item = (&str, &str)> {
    entry.split_whitespace().filter_map(|word| word.split_once('='))
}

fn literal(language: &LanguageDef, arena: &mut Arena, text: &str, sort: Sort) -> Option<Word> {
    let term = Typed::new(language, Source::text("", text), Dialect::Running).expression(arena, Some(sort)).ok()?;
    (arena.head(term) == Head::Lit).then(|| arena.word(term))
}

fn draw(arena: &mut Arena, random: &mut Choices, sort: Sort) -> Word {
    if sort == Sort::Bool {
        return Word::bool(random.chance(1, 2));
    }
    let small = random.below(2 * SMALL as usize + 1) as i64 - SMALL;
    let number = if random.chance(1, 4) { i64::from(random.bits() as i32) } else { small };
    arena.heap.pack(Val::number(sort, number))
}
