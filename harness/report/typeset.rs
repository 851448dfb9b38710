//! Rules as fractions of classified symbols, from which text, LaTeX and HTML are all made.

use crate::spec::{LanguageDef, Rule, RuleId};
use crate::term::{Id, Sort, Term};

/// A symbol of logic: as a spec writes it, in Unicode, and in LaTeX.
pub(super) type Sign = (&'static str, &'static str, &'static str);

const STEPS: Sign = ("->", "→", "\\rightarrow");
const ENDS: Sign = ("=>", "↓", "\\downarrow");
const MAPS: Sign = (":=", "↦", "\\mapsto");
const NOT: Sign = ("!", "¬", "\\neg");
const SIGNS: [Sign; 7] = [
    ("&&", "∧", "\\wedge"),
    ("||", "∨", "\\vee"),
    ("<=", "≤", "\\leq"),
    (">=", "≥", "\\geq"),
    ("!=", "≠", "\\neq"),
    ("*", "·", "\\cdot"),
    ("-", "−", "-"),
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

pub(super) type Formula = Vec<Glyph>;

pub(super) struct Fraction<'a> {
    pub label: &'a str,
    /// The premises, and then the trigger.
    pub above: Vec<Formula>,
    pub below: Formula,
}

struct Setter<'a> {
    language: &'a LanguageDef,
    rule: &'a Rule,
    formula: Formula,
}

impl Setter<'_> {
    /// Adds text that the spec's own printer has made.
    fn text(&mut self, mut text: &str) {
        let class = |c: char| match c {
            ' ' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' => None,
            _ => Some(c.is_alphanumeric() || c == '_' || c == '\''),
        };
        while let Some(first) = text.chars().next() {
            let end = class(first).map_or(Some(1), |own| text.find(|c| class(c) != Some(own))).unwrap_or(text.len());
            let token;
            (token, text) = text.split_at(end);
            if token.bytes().all(|byte| byte == b'!') {
                self.formula.extend(token.bytes().map(|_| Glyph::Sign(NOT)));
            } else {
                self.formula.push(self.glyph(token, text.starts_with('(')));
            }
        }
    }

    fn glyph(&self, token: &str, applied: bool) -> Glyph {
        let Setter { language, rule, .. } = self;
        let is_state = *rule.input_name == *token || rule.premises.iter().any(|premise| *premise.output_name == *token);
        let is_outcome = language.arena.outcomes().iter().any(|outcome| **outcome == *token);
        match SIGNS.into_iter().find(|sign| sign.0 == token) {
            Some(sign) => Glyph::Sign(sign),
            None if token == " " => Glyph::Space,
            None if !token.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                Glyph::Plain(token.into())
            }
            None if is_state || rule.param_names.iter().any(|name| **name == *token) => Glyph::Name(token.into()),
            None if is_outcome || language.notations.words.contains(token) => Glyph::Keyword(token.into()),
            None if applied || matches!(token, "true" | "false") => Glyph::Function(token.into()),
            None => Glyph::Name(token.into()),
        }
    }

    fn show(&self, id: Id) -> String {
        self.language.show_term(&self.rule.term(&self.language.arena, id))
    }

    fn infix(&mut self, sign: Sign) {
        self.formula.extend([Glyph::Space, Glyph::Sign(sign), Glyph::Space]);
    }

    /// `(source, s) → (target, output)`, or `(source, s) ↓ output` where the target is `done`.
    fn step(&mut self, source: &str, target: Option<String>, output: impl FnOnce(&mut Self)) -> Formula {
        self.text(&format!("({source}, {})", self.rule.input_name));
        self.infix(if target.is_some() { STEPS } else { ENDS });
        target.iter().for_each(|target| self.text(&format!("({target}, ")));
        output(self);
        self.text(if target.is_some() { ")" } else { "" });
        std::mem::take(&mut self.formula)
    }

    fn output(&mut self) {
        let rule = self.rule;
        self.text(rule.state_name(rule.base));
        for (place, update) in rule.updates.iter().enumerate() {
            self.text(&format!("{}{}", if place == 0 { "[" } else { ", " }, self.show(update.variable)));
            self.infix(MAPS);
            self.text(&self.show(update.value));
        }
        self.text(if rule.updates.is_empty() { "" } else { "]" });
    }
}

pub(super) fn fraction<'a>(language: &'a LanguageDef, rule: &'a Rule) -> Fraction<'a> {
    let (mut setter, mut above) = (Setter { language, rule, formula: Formula::new() }, Vec::new());
    for premise in &rule.premises {
        let target = match premise.ending {
            Some(Id::DONE) => None,
            Some(outcome) => Some(setter.show(outcome)),
            None => Some(premise.target_name.to_string()),
        };
        above.push(setter.step(&rule.param_names[premise.param], target, |setter| setter.text(&premise.output_name)));
    }
    if rule.otherwise {
        above.push(vec![Glyph::Function("otherwise".into())]);
    } else if rule.trigger != Id::TRUE {
        setter.text(&setter.show(rule.trigger));
        above.push(std::mem::take(&mut setter.formula));
    }
    // Only the names are printed, so any sort will do.
    let params = rule.param_names.iter().map(|name| Term::var(name, Sort::Bool));
    let source = language.show_term(&Term::stmt(&language.operators[rule.operator].name, params));
    let target = (rule.target != Id::DONE).then(|| setter.show(rule.target));
    Fraction { label: &rule.label, above, below: setter.step(&source, target, Setter::output) }
}

/// The indexes of the rules, with those of one operator together.
pub(super) fn rule_order(language: &LanguageDef) -> Vec<RuleId> {
    let mut order: Vec<RuleId> = language.rules.keys().collect();
    order.sort_by_key(|&rule| language.rules[rule].operator);
    order
}

/// Every rule as plain text, with its premises and trigger over a bar.
pub fn rules_text(language: &LanguageDef) -> String {
    let line = |formula: &Formula| -> String {
        let text = |glyph| match glyph {
            &Glyph::Sign((ascii, ..)) => ascii,
            Glyph::Keyword(text) | Glyph::Name(text) | Glyph::Function(text) | Glyph::Plain(text) => text,
            Glyph::Space => " ",
        };
        super::printable(&formula.iter().map(text).collect::<String>())
    };
    let mut out = format!("language {}\n", language.name);
    for rule in rule_order(language) {
        let Fraction { label, above, below } = fraction(language, &language.rules[rule]);
        let (above, below) = (above.iter().map(line).collect::<Vec<_>>().join("    "), line(&below));
        let width = above.chars().count().max(below.chars().count());
        let centred = |text: &str| format!("  {}{text}\n", " ".repeat((width - text.chars().count()) / 2));
        let above = if above.is_empty() { above } else { centred(&above) };
        out += &format!("\n{above}  {} {label}\n{}", "-".repeat(width), centred(&below));
    }
    out
}
