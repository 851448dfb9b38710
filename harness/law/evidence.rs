//! What a broken law shows: the two sides next to each other, as text in the spec's own notation.

/// One thing that the two sides should agree on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub name: String,
    pub concrete: String,
    pub symbolic: String,
    pub differs: bool,
}

/// One configuration of a run, and the rule that led to it where that is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TraceRow {
    pub rule: String,
    pub program: String,
    pub state: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    /// What went wrong in this case.
    pub message: String,
    /// The rules of the concrete step, outermost first, and where the innermost is written.
    pub rule: Option<String>,
    /// What the two sides of `rows` and `traces` are called.
    pub headings: [String; 2],
    pub rows: Vec<Row>,
    /// Further lines, such as each successor's path condition.
    pub details: Vec<String>,
    /// Both start at the case. The second ends at the step where they part, and has empty rows for steps that the
    /// engine does not show.
    pub traces: [Vec<TraceRow>; 2],
    /// The first index at which the traces differ.
    pub parted: Option<usize>,
    /// The request whose reply was wrong, as one line of the engine protocol.
    pub request: Option<String>,
    /// What the engine said with that reply.
    pub note: Option<String>,
    pub stderr: Option<String>,
}

impl Row {
    pub fn new(name: &str, concrete: String, symbolic: String) -> Row {
        Row { name: name.into(), differs: concrete != symbolic, concrete, symbolic }
    }
}

impl Evidence {
    pub fn new(message: impl Into<String>) -> Evidence {
        Evidence { message: message.into(), headings: ["concrete".into(), "symbolic".into()], ..Evidence::default() }
    }

    pub fn headings(self, first: &str, second: &str) -> Evidence {
        Evidence { headings: [first.into(), second.into()], ..self }
    }

    pub fn row(&mut self, name: &str, concrete: String, symbolic: String) {
        self.rows.push(Row::new(name, concrete, symbolic));
    }

    /// Sets both traces, and finds where they part.
    pub fn traces(&mut self, first: Vec<TraceRow>, second: Vec<TraceRow>) {
        let same = first.iter().zip(&second).take_while(|(own, other)| own.is_at(other)).count();
        self.parted = (same < first.len().max(second.len())).then_some(same);
        self.traces = [first, second];
    }

    /// Sets both traces, which part at the end of the longer.
    pub fn traces_to_the_end(&mut self, first: Vec<TraceRow>, second: Vec<TraceRow>) {
        self.parted = first.len().max(second.len()).checked_sub(1);
        self.traces = [first, second];
    }

    pub fn has_difference(&self) -> bool {
        self.rows.iter().any(|row| row.differs)
    }
}

impl TraceRow {
    /// Whether both rows show one configuration.
    pub fn is_at(&self, other: &TraceRow) -> bool {
        self.program == other.program && self.state == other.state
    }
}
