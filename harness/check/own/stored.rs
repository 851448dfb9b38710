//! Between a story and its file: as values where the types have serde, and else as the input of the generators.

use super::case::Case;
use super::deck::Deck;
use super::file::{CaseFile, CaseText, ItemText, is_same_text};
use super::instance::Story;
use super::plan::{Plan, Way};
use super::source::{Item, Json, Source};
use crate::engine::catch;
use std::fmt::Debug;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Values,
    Inputs,
}

/// The ways in which the values of one type are written and read.
struct Shelf<'s, T> {
    /// What a message calls such a value.
    noun: &'static str,
    json: Option<&'s Json<T>>,
    source: Option<&'s dyn Source<T>>,
}

pub struct Store<'s, P, S> {
    way: Way,
    programs: Shelf<'s, P>,
    states: Shelf<'s, S>,
}

impl<'s, P: Debug, S: Debug> Store<'s, P, S> {
    pub fn new(plan: &'s Plan<'_, P, S>, deck: &'s Deck<'_, P, S>) -> Self {
        Store {
            way: plan.way,
            programs: Shelf { noun: "program", json: plan.programs.json.as_ref(), source: Some(&*deck.programs) },
            states: Shelf { noun: "state", json: plan.states.json.as_ref(), source: deck.states.as_deref() },
        }
    }

    /// Fails unless each value reads back as itself.
    pub fn write(&self, story: &[Case<P, S>], form: Form) -> Result<Vec<CaseText>, String> {
        let write_case = |case: &Case<P, S>| {
            Ok(CaseText {
                lead: case.lead.as_ref().map(|lead| self.programs.write(lead, form)).transpose()?,
                programs: self.programs.write_all(&case.programs, form)?,
                states: self.states.write_all(&case.states, form)?,
                skipped: case.skipped,
            })
        };
        story.iter().map(write_case).collect()
    }

    pub fn read(&self, file: &CaseFile) -> Result<Story<P, S>, String> {
        let read_case = |case: &CaseText| {
            if case.states.is_empty() && self.way != Way::Samples {
                return Err("it has no `state`".into());
            }
            Ok(Case {
                lead: case.lead.as_ref().map(|lead| self.programs.read(lead)).transpose()?,
                programs: self.programs.read_all(&case.programs)?,
                states: self.states.read_all(&case.states)?,
                skipped: case.skipped,
            })
        };
        file.story.iter().map(read_case).collect()
    }
}

impl<T: Debug> Shelf<'_, T> {
    fn write_all(&self, items: &[Rc<Item<T>>], form: Form) -> Result<Vec<ItemText>, String> {
        items.iter().map(|item| self.write(item, form)).collect()
    }

    fn read_all(&self, texts: &[ItemText]) -> Result<Vec<Rc<Item<T>>>, String> {
        texts.iter().map(|text| self.read(text)).collect()
    }

    fn write(&self, item: &Item<T>, form: Form) -> Result<ItemText, String> {
        let noun = self.noun;
        let text = match (form, self.json, self.source, &item.input) {
            (Form::Values, Some(json), ..) => {
                ItemText::Json((json.write)(&item.value).map_err(|error| format!("a {noun} is not JSON: {error}"))?)
            }
            (_, _, Some(source), Some(input)) => {
                ItemText::Drawn { library: source.library().into(), input: input.clone(), gives: item.text.to_string() }
            }
            _ => return Err(format!("no generator gave the {noun} {}", item.text)),
        };
        let again = self.read(&text)?;
        if !is_same_text(&item.text, &again.text) {
            return Err(format!("the {noun} {} reads back as {}", item.text, again.text));
        }
        Ok(text)
    }

    fn read(&self, text: &ItemText) -> Result<Rc<Item<T>>, String> {
        let noun = self.noun;
        let read = || match text {
            ItemText::Json(text) => self.read_value(text),
            ItemText::Drawn { library, input, gives } => self.draw_again(library, input, gives),
        };
        catch(read).unwrap_or_else(|panic| Err(format!("the code that makes its {noun} {panic}")))
    }

    fn read_value(&self, text: &str) -> Result<Rc<Item<T>>, String> {
        let noun = self.noun;
        let json = self.json.ok_or_else(|| format!("its {noun} is a value: call `serde` on the check to read it"))?;
        (json.read)(text).map(Item::of).map_err(|error| format!("the {noun} {text} does not read: {error}"))
    }

    fn draw_again(&self, library: &str, input: &[u64], gave: &str) -> Result<Rc<Item<T>>, String> {
        let noun = self.noun;
        let source = self.source.filter(|source| source.library() == library);
        let source = source.ok_or_else(|| format!("its {noun} came from {library}, which this check does not use"))?;
        let item = source.build(input).map(|value| Item::drawn((value, input.into())));
        match item {
            Some(item) if is_same_text(&item.text, gave) => Ok(item),
            _ => {
                let now = item.as_ref().map_or("nothing", |item| &item.text);
                Err(format!("the generator has changed: it gave the {noun} {gave}, and now gives {now}"))
            }
        }
    }
}
