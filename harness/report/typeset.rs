//! Rules as fractions of classified symbols, from which text, LaTeX and HTML are all made.

use super::Untrusted;
use super::words::width;
use crate::spec::{LanguageDef, Rule, RuleId};
use crate::term::{Flat, Fun, Head, Id, Sort, Term};
use crate::vocabulary::over_parameters;

/// A symbol of logic.
#[derive(Clone, Copy)]
pub(super) struct Sign {
    /// As a spec writes it.
    ascii: &'static str,
    pub unicode: &'static str,
    pub latex: &'static str,
}

const fn sign(ascii: &'static str, unicode: &'static str, latex: &'static str) -> Sign {
    Sign { ascii, unicode, latex }
}

const STEPS: Sign = sign("->", "→", "\\rightarrow");
const ENDS: Sign = sign("=>", "↓", "\\downarrow");
const MAPS: Sign = sign(":=", "↦", "\\mapsto");
const NOT: Sign = sign("!", "¬", "\\neg");
const SIGNS: [Sign; 7] = [
    sign("&&", "∧", "\\wedge"),
    sign("||", "∨", "\\vee"),
    sign("<=", "≤", "\\leq"),
    sign(">=", "≥", "\\geq"),
    sign("!=", "≠", "\\neq"),
    sign("*", "·", "\\cdot"),
    sign("-", "−", "-"),
];

pub(super) enum Glyph {
    /// A word of a notation, or an outcome.
    Keyword(String),
    /// A parameter, a state or a variable.
    Name(String),
    Function(String),
    Sign(Sign),
    /// Numbers, and any other punctuation.
    Plain(String),
    Space,
}

pub(super) type Glyphs = Vec<Glyph>;

pub(super) struct Fraction<'a> {
    pub label: &'a str,
    /// The premises, and then the trigger.
    pub above: Vec<Glyphs>,
    pub below: Glyphs,
}

struct Setter<'a> {
    language: &'a LanguageDef,
    /// Those of parameters and states.
    names: Vec<&'a str>,
    formula: Glyphs,
}

/// Sets the parts of one rule.
struct RuleSetter<'a> {
    rule: &'a Rule,
    setter: Setter<'a>,
}

#[derive(PartialEq)]
enum LetterClass {
    /// It is a token by itself.
    Single,
    Word,
    Symbol,
}

fn class(letter: char) -> LetterClass {
    if " ()[]{},;".contains(letter) {
        LetterClass::Single
    } else if letter.is_alphanumeric() || letter == '_' || letter == '\'' {
        LetterClass::Word
    } else {
        LetterClass::Symbol
    }
}

/// The first token of a text, and the rest.
fn split_token(text: &str) -> Option<(&str, &str)> {
    let end = match class(text.chars().next()?) {
        LetterClass::Single => 1,
        first => text.find(|letter| class(letter) != first).unwrap_or(text.len()),
    };
    Some(text.split_at(end))
}

impl Setter<'_> {
    /// Adds text that the spec's own printer has made.
    fn text(&mut self, mut text: &str) {
        while let Some((token, rest)) = split_token(text) {
            text = rest;
            if token.bytes().all(|byte| byte == b'!') {
                self.formula.extend(token.bytes().map(|_| Glyph::Sign(NOT)));
            } else {
                self.formula.push(self.glyph(token, text.starts_with('(')));
            }
        }
    }

    fn glyph(&self, token: &str, applied: bool) -> Glyph {
        let language = self.language;
        let is_outcome = language.arena.outcomes().iter().any(|outcome| **outcome == *token);
        if let Some(sign) = SIGNS.into_iter().find(|sign| sign.ascii == token) {
            Glyph::Sign(sign)
        } else if token == " " {
            Glyph::Space
        } else if !token.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            Glyph::Plain(token.into())
        } else if self.names.contains(&token) {
            Glyph::Name(token.into())
        } else if is_outcome || language.notations.words.contains(token) {
            Glyph::Keyword(token.into())
        } else if applied || matches!(token, "true" | "false") {
            Glyph::Function(token.into())
        } else {
            Glyph::Name(token.into())
        }
    }

    fn infix(&mut self, sign: Sign) {
        self.formula.extend([Glyph::Space, Glyph::Sign(sign), Glyph::Space]);
    }

    /// The formula so far, and then this text.
    fn finish(&mut self, text: &str) -> Glyphs {
        self.text(text);
        std::mem::take(&mut self.formula)
    }
}

impl RuleSetter<'_> {
    fn show(&self, id: Id) -> String {
        let language = self.setter.language;
        language.plainly(&self.rule.term(&language.arena, id))
    }

    /// `(source, s) → (target, output)`, or `(source, s) ↓ output` where the target is `done`.
    fn step(&mut self, source: &str, target: Option<String>, output: impl FnOnce(&mut Self)) -> Glyphs {
        self.setter.text(&format!("({source}, {})", self.rule.input_name));
        self.setter.infix(if target.is_some() { STEPS } else { ENDS });
        if let Some(target) = &target {
            self.setter.text(&format!("({target}, "));
        }
        output(self);
        self.setter.finish(if target.is_some() { ")" } else { "" })
    }

    fn output(&mut self) {
        let rule = self.rule;
        self.setter.text(rule.state_name(rule.base));
        for (place, update) in rule.updates.iter().enumerate() {
            self.setter.text(&format!("{}{}", if place == 0 { "[" } else { ", " }, self.show(update.variable)));
            self.setter.infix(MAPS);
            self.setter.text(&self.show(update.value));
        }
        if !rule.updates.is_empty() {
            self.setter.text("]");
        }
    }
}

/// `a: Int, b: Bool`.
fn with_sorts<'n>(names: impl Iterator<Item = (&'n str, Sort)>) -> String {
    names.map(|(name, sort)| format!("{name}: {sort}")).collect::<Vec<_>>().join(", ")
}

pub(super) fn fraction<'a>(language: &'a LanguageDef, rule: &'a Rule) -> Fraction<'a> {
    let states = rule.premises.iter().map(|premise| &premise.output_name).chain([&rule.input_name]);
    let names = states.chain(&rule.param_names).map(|name| &**name).collect();
    let mut parts = RuleSetter { rule, setter: Setter { language, names, formula: Glyphs::new() } };
    let mut above = Vec::new();
    for premise in &rule.premises {
        let target = match premise.ending {
            Some(Id::DONE) => None,
            Some(outcome) => Some(parts.show(outcome)),
            None => Some(premise.target_name.to_string()),
        };
        above.push(
            parts.step(&rule.param_names[premise.param], target, |parts| parts.setter.text(&premise.output_name)),
        );
    }
    if rule.otherwise {
        above.push(vec![Glyph::Function("otherwise".into())]);
    } else if rule.trigger != Id::TRUE {
        above.push(parts.setter.finish(&parts.show(rule.trigger)));
    }
    if !rule.any.is_empty() {
        parts.setter.formula = vec![Glyph::Function("any".into()), Glyph::Space];
        above.push(parts.setter.finish(&with_sorts(rule.any.iter().map(|(name, sort)| (&**name, *sort)))));
    }
    // Only the names are printed, so any sort will do.
    let params = rule.param_names.iter().map(|name| Term::var(name, Sort::Bool));
    let source = language.plainly(&Term::stmt(&language.operators[rule.operator].name, params));
    let goes_on = if language.code.is_some() { Head::Flat(Flat::Next) } else { language.arena.head(Id::DONE) };
    let target = (language.arena.head(rule.target) != goes_on).then(|| parts.show(rule.target));
    Fraction { label: &rule.label, above, below: parts.step(&source, target, RuleSetter::output) }
}

/// `f(a: Int): Int = …`, with its notation and what it requires.
pub(super) fn definition(language: &LanguageDef, fun: &Fun) -> Glyphs {
    let names: Vec<&str> = fun.param_names.iter().map(|name| &**name).collect();
    let params = with_sorts(names.iter().copied().zip(fun.params.iter().copied()));
    let mut clauses = Vec::new();
    if fun.requires != Id::TRUE {
        clauses.push(("requires", over_parameters(&language.arena, fun, fun.requires).to_string()));
    }
    if let Some(infix) = language.notations.infix_funs.iter().find(|infix| infix.name == fun.name) {
        clauses.push(("written", format!("{} {} {}", names[0], infix.symbol, names[1])));
    }
    let mut setter = Setter { language, names, formula: Glyphs::new() };
    let body = over_parameters(&language.arena, fun, fun.body);
    setter.text(&format!("{}({params}): {} = {body}", fun.name, fun.result));
    for (word, text) in clauses {
        setter.formula.extend([Glyph::Space, Glyph::Function(word.into()), Glyph::Space]);
        setter.text(&text);
    }
    setter.formula
}

/// The indexes of the rules, with those of one operator together.
pub(super) fn rule_order(language: &LanguageDef) -> Vec<RuleId> {
    let mut order: Vec<RuleId> = language.rules.keys().collect();
    order.sort_by_key(|&rule| language.rules[rule].operator);
    order
}

/// Every `fun` and rule as plain text, a rule with its premises and trigger over a bar.
pub fn rules_text(language: &LanguageDef) -> String {
    let mut out = format!("language {}\n", language.name);
    for fun in language.arena.funs() {
        out += &format!("\n  fun {}\n", formula_text(&definition(language, fun)));
    }
    for rule in rule_order(language) {
        let Fraction { label, above, below } = fraction(language, &language.rules[rule]);
        let above = above.iter().map(formula_text).collect::<Vec<_>>().join("    ");
        let below = formula_text(&below);
        let bar = width(&above).max(width(&below));
        let centred = |text: &str| format!("  {}{text}\n", " ".repeat((bar - width(text)) / 2));
        out.push('\n');
        if !above.is_empty() {
            out += &centred(&above);
        }
        out += &format!("  {} {label}\n", "-".repeat(bar));
        out += &centred(&below);
    }
    Untrusted::from(out).to_string()
}

fn formula_text(formula: &Glyphs) -> String {
    let texts = formula.iter().map(|glyph| match glyph {
        Glyph::Sign(sign) => sign.ascii,
        Glyph::Keyword(text) | Glyph::Name(text) | Glyph::Function(text) | Glyph::Plain(text) => text,
        Glyph::Space => " ",
    });
    texts.collect()
}
