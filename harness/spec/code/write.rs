//! Writing flat code as an assembler reads it, on one line.

use crate::spec::{Hole, LanguageDef, Param, Piece};
use crate::term::{Arena, Exporter, Flat, Id, OperatorId, Sort, Term, Val, View, operand_text, signed};
use dashu_int::{IBig, UBig};
use std::collections::BTreeMap;

/// A number with no sign is written in hex from here on.
const HEX_FROM: u32 = 256;

/// The names of the addresses that some `relative` argument stands for.
type Labels = BTreeMap<u64, String>;

/// An instruction of a program, and its address.
struct Placed<'t> {
    operator: OperatorId,
    args: &'t [Term],
    address: u64,
}

impl LanguageDef {
    /// The text of a program or of one instruction. `marks` says whether `=>` shows where control is, if that is not
    /// the start. `None` for any other term, and in a language with no flat code.
    pub(in crate::spec) fn code_text(&self, term: &Term, marks: bool) -> Option<String> {
        let shape = self.arena.code_shape()?;
        let (control, instructions) = match term.view() {
            View::Stmt(name, [address, code]) if name == Flat::At.name() => {
                (address.value()?.0.integer()?, code.args())
            }
            _ => {
                return Some(self.line(
                    &Placed { operator: self.operator_of(term)?, args: term.args(), address: 0 },
                    &Labels::new(),
                ));
            }
        };
        let mut lines = Vec::new();
        let mut end = shape.start;
        for instruction in instructions {
            let operator = self.operator_of(instruction)?;
            lines.push(Placed { operator, args: instruction.args(), address: end });
            end += shape.lengths[operator];
        }
        let control = lines.iter().position(|line| control == line.address.into())?;
        let labels = self.labels(&lines, end);
        let mut texts = Vec::new();
        for (place, line) in lines.iter().enumerate() {
            let mark = if marks && place == control && place > 0 { "=> " } else { "" };
            // Where jumps are computed, a landing shows its address, which reads back as a label that nothing uses.
            let is_marked_landing = shape.landings.as_ref().is_some_and(|all| all.contains(&line.operator));
            let address = is_marked_landing.then(|| unsigned_text(&line.address.into()));
            let label = labels.get(&line.address).cloned().or(address).map_or(String::new(), |label| label + ": ");
            texts.push(format!("{mark}{label}{}", self.line(line, &labels)));
        }
        texts.extend(labels.get(&end).map(|label| format!("{label}:")));
        Some(texts.join("; "))
    }

    /// A term as a trace shows it. Of a program of flat code that is the address and the instruction that runs next.
    pub fn show_briefly(&self, arena: &Arena, id: Id) -> String {
        match arena.next_instruction(id) {
            Some((address, instruction)) => {
                format!("{address:#x}: {}", self.show_term(&Exporter::default().term(arena, instruction)))
            }
            None => self.show(arena, id),
        }
    }

    fn labels(&self, lines: &[Placed<'_>], end: u64) -> Labels {
        let mut labels = Labels::new();
        for line in lines {
            for (param, arg) in self.operators[line.operator].params.iter().zip(line.args) {
                if let Some(address) =
                    distance(param, arg).and_then(|distance| u64::try_from(distance + line.address).ok())
                    && (address == end || lines.binary_search_by_key(&address, |line| line.address).is_ok())
                {
                    labels.insert(address, String::new());
                }
            }
        }
        let is_free = |name: &String| self.arena.lookup(name).is_none() && !self.notations.words.contains(&**name);
        let names = (1..).map(|number| format!("L{number}")).filter(is_free);
        labels.into_keys().zip(names).collect()
    }

    fn line(&self, line: &Placed<'_>, labels: &Labels) -> String {
        let notation = self.notations.of(line.operator);
        let params = &self.operators[line.operator].params;
        let mut text = String::new();
        for (place, piece) in notation.pieces.iter().enumerate() {
            let part = match piece {
                Piece::Token(token) => token.to_string(),
                Piece::Hole(param) => self.operand(&params[*param], &line.args[*param], line.address, labels),
            };
            let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
            if notation.spaced[place] || (text.ends_with(is_in_word) && part.starts_with(is_in_word)) {
                text.push(' ');
            }
            text += &part;
        }
        text
    }

    fn operand(&self, param: &Param, arg: &Term, here: u64, labels: &Labels) -> String {
        if let Some(distance) = distance(param, arg) {
            let label = u64::try_from(&distance + here).ok().and_then(|address| labels.get(&address));
            return label.cloned().unwrap_or_else(|| format!(".{distance:+}"));
        }
        let text = match (param.hole, arg.value()) {
            (Hole::Const(Sort::Int | Sort::Bv(_)), Some(value)) => number_text(param, &value.0),
            _ => operand_text(arg, 0),
        };
        // A bare number could be read as a word of another notation.
        let is_doubtful = self.notations.has_numbers && !matches!(param.hole, Hole::Var(_));
        if is_doubtful || !arg.args().is_empty() { format!("({text})") } else { text }
    }
}

/// That of a `relative` argument.
fn distance(param: &Param, arg: &Term) -> Option<IBig> {
    match &arg.value().filter(|_| param.is_relative)?.0 {
        Val::Bv(width, word) => Some(signed(*width, word)),
        other => other.integer(),
    }
}

fn number_text(param: &Param, value: &Val) -> String {
    match (&param.range, value) {
        (Some(range), _) if range.is_signed() => range.read(value).to_string(),
        (_, Val::Bv(_, word)) => unsigned_text(word),
        _ => value.integer().unwrap_or_default().to_string(),
    }
}

fn unsigned_text(number: &UBig) -> String {
    if *number >= HEX_FROM.into() { format!("{number:#x}") } else { number.to_string() }
}
