//! A random spec as pieces of text that can still be changed.

use std::fmt;

/// `(source, input) -> (target, output)`.
#[derive(Clone)]
pub struct DraftPremise {
    pub source: String,
    pub input: String,
    pub target: String,
    pub output: String,
}

impl DraftPremise {
    /// A premise that starts from the rule's own state, as the format demands.
    pub fn new(source: &str, target: &str, output: &str) -> DraftPremise {
        DraftPremise { source: source.into(), input: "s".into(), target: target.into(), output: output.into() }
    }
}

/// `premises --- (source, input) -> (target, base[updates]) when trigger`.
#[derive(Clone)]
pub struct DraftRule {
    pub label: String,
    pub premises: Vec<DraftPremise>,
    pub source: String,
    pub input: String,
    pub target: String,
    pub base: String,
    pub updates: Vec<String>,
    /// Conjuncts, or `otherwise` alone.
    pub trigger: Vec<String>,
    /// What the rule calls `named`.
    pub named: Option<String>,
    /// An integer that the trigger does not read.
    pub spare: Option<String>,
}

impl DraftRule {
    /// A rule that always applies, and leaves the state as it is.
    pub fn axiom(label: &str, source: &str, target: &str) -> DraftRule {
        DraftRule {
            label: label.into(),
            premises: Vec::new(),
            source: source.into(),
            input: "s".into(),
            target: target.into(),
            base: "s".into(),
            updates: Vec::new(),
            trigger: Vec::new(),
            named: None,
            spare: Some("x".into()),
        }
    }

    pub fn is_otherwise(&self) -> bool {
        self.trigger == ["otherwise"]
    }
}

#[derive(Clone)]
pub struct Draft {
    pub declarations: Vec<String>,
    pub rules: Vec<DraftRule>,
}

impl fmt::Display for DraftRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rule {}: ", self.label)?;
        for DraftPremise { source, input, target, output } in &self.premises {
            write!(f, "({source}, {input}) -> ({target}, {output})  ")?;
        }
        if !self.premises.is_empty() {
            write!(f, "---  ")?;
        }
        write!(f, "({}, {}) -> ({}, {}", self.source, self.input, self.target, self.base)?;
        if !self.updates.is_empty() {
            write!(f, "[{}]", self.updates.join(", "))?;
        }
        write!(f, ")")?;
        if let Some(named) = &self.named {
            write!(f, "  let named = {named}")?;
        }
        if !self.trigger.is_empty() {
            write!(f, "  when {}", self.trigger.join(" && "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.declarations.join("\n"))?;
        self.rules.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
