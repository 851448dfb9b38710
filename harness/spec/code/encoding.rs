//! The bits of one instruction, from which it is both written and read.

use crate::spec::ast::{FieldDecl, OperatorDecl};
use crate::spec::declare::Resolver;
use crate::spec::{Code, Hole, Param, Problem, Range, Span};
use crate::term::{Arena, Args, Head, Id, OperatorId, Sort, Val};
use dashu_int::ops::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};

/// The most bits of an instruction.
const MAX_BITS: usize = 4096;

#[derive(Clone, Debug)]
pub struct Encoding {
    /// For each byte, in the order of their addresses: the bits that no parameter sets, and what they hold.
    pub(super) mask: Vec<u8>,
    pub(super) fixed: Vec<u8>,
    pub(super) operands: Vec<EncodedParam>,
    is_little_endian: bool,
    pub span: Span,
}

/// Where the bits of a parameter go.
#[derive(Clone, Debug)]
pub(super) struct EncodedParam {
    sort: Sort,
    /// For a `var`: the variables that it can name. Each is encoded as its place among them.
    registers: Option<Vec<usize>>,
    /// The numbers that the parameter can stand for.
    pub range: Range,
    /// It is added before the number is cut into slices.
    bias: IBig,
    slices: Vec<Slice>,
}

/// The `width` bits of a number from `low` on stand in the instruction from its bit `at` on.
#[derive(Clone, Copy, Debug)]
struct Slice {
    low: usize,
    width: usize,
    at: usize,
}

fn bad(span: Span, message: String) -> Problem {
    Problem::new(Code::BadEncoding, span, message)
}

fn ones(count: usize) -> UBig {
    (UBig::ONE << count) - 1u8
}

impl Resolver<'_> {
    /// Gives every operator its encoding, or none of them.
    pub(super) fn encodings(&mut self, operators: &[(OperatorId, &OperatorDecl)], is_little_endian: bool) {
        let Some((_, first)) = operators.iter().find(|(_, decl)| decl.bits.is_some()) else { return };
        let mut encodings = Vec::new();
        for &(operator, decl) in operators {
            let encoding = match &decl.bits {
                Some(fields) => {
                    Encoding::new(&self.arena, &self.language.operators[operator].params, fields, is_little_endian)
                }
                None => {
                    let message = format!("`{}` has no `bits`, though other instructions have", decl.name.text);
                    Err(bad(decl.span, message).related(first.span, "this one has"))
                }
            };
            encodings.extend(self.report(encoding));
        }
        if encodings.len() == self.language.operators.len() {
            for (operator, encoding) in self.language.operators.iter_mut().zip(encodings) {
                operator.encoding = Some(encoding);
            }
        }
    }
}

impl Encoding {
    fn new(arena: &Arena, params: &[Param], fields: &[FieldDecl], is_little_endian: bool) -> Result<Encoding, Problem> {
        let span = fields.iter().map(|field| field.span).reduce(Span::to).unwrap_or_default();
        let operands = params.iter().map(|param| EncodedParam::new(arena, param).map_err(|why| bad(span, why)));
        let mut operands: Vec<EncodedParam> = operands.collect::<Result<_, _>>()?;
        let mut mask = UBig::ZERO;
        let mut fixed = UBig::ZERO;
        let mut at = 0;
        for field in fields.iter().rev() {
            if at > MAX_BITS {
                return Err(Problem::new(Code::Limit, span, format!("an instruction has at most {MAX_BITS} bits")));
            }
            let Some(name) = &field.param else {
                let width = field.bits.map_or(0, |(_, width)| usize::from(width));
                let number = UBig::try_from(field.number.clone()).ok().filter(|number| number.bit_len() <= width);
                let misfit = || bad(field.span, format!("{} does not fit in {width} bits", field.number));
                fixed |= number.ok_or_else(misfit)? << at;
                mask |= ones(width) << at;
                at += width;
                continue;
            };
            let names = || params.iter().map(|param| &*param.name);
            let place = names().position(|own| *own == *name.text);
            let place = place.ok_or_else(|| Problem::unknown("parameter", &name.text, name.span, names()))?;
            at += operands[place].add(field, at).map_err(|why| bad(field.span, format!("`{}` {why}", name.text)))?;
        }
        if !at.is_multiple_of(8) {
            return Err(bad(span, format!("the instruction has {at} bits, which is no whole number of bytes")));
        }
        for (param, operand) in params.iter().zip(&operands) {
            operand.check_whole(&param.name, span)?;
        }
        let [mask, fixed] = [mask, fixed].map(|bits| to_bytes(&bits, at / 8, is_little_endian));
        Ok(Encoding { mask, fixed, operands, is_little_endian, span })
    }

    /// In bytes.
    pub fn length(&self) -> usize {
        self.mask.len()
    }

    /// The bytes of an instruction with these arguments, unless one is nothing that its parameter can hold.
    pub fn write(&self, arena: &Arena, args: &[Id]) -> Option<Vec<u8>> {
        let numbers = self.operands.iter().zip(args).map(|(operand, &arg)| operand.number_of(arena, arg));
        Some(self.write_numbers(&numbers.collect::<Option<Vec<IBig>>>()?))
    }

    pub(super) fn write_numbers(&self, numbers: &[IBig]) -> Vec<u8> {
        let mut bits = UBig::ZERO;
        for (operand, number) in self.operands.iter().zip(numbers) {
            let biased = (number + &operand.bias).rem_euclid(IBig::ONE << operand.width());
            for slice in &operand.slices {
                bits |= ((&biased >> slice.low) & ones(slice.width)) << slice.at;
            }
        }
        let bytes = to_bytes(&bits, self.length(), self.is_little_endian);
        bytes.iter().zip(&self.fixed).map(|(own, fixed)| own | fixed).collect()
    }

    /// Whether the fixed bits agree with `bytes`, as far as those go.
    pub(super) fn begins_like(&self, bytes: &[u8]) -> bool {
        bytes.iter().zip(self.mask.iter().zip(&self.fixed)).all(|(byte, (mask, fixed))| byte & mask == *fixed)
    }

    /// The arguments of the instruction that `bytes` start with, if it is one of this operator.
    pub fn read(&self, arena: &mut Arena, bytes: &[u8]) -> Option<Args> {
        let numbers = self.read_numbers(bytes)?;
        self.operands.iter().zip(numbers).map(|(operand, number)| operand.argument(arena, number)).collect()
    }

    pub(super) fn read_numbers(&self, bytes: &[u8]) -> Option<Vec<IBig>> {
        let bytes = bytes.get(..self.length()).filter(|bytes| self.begins_like(bytes))?;
        let bits = if self.is_little_endian { UBig::from_le_bytes(bytes) } else { UBig::from_be_bytes(bytes) };
        let numbers: Vec<IBig> = self.operands.iter().map(|operand| operand.read(&bits)).collect::<Option<_>>()?;
        // A bit that the encoding holds twice must be the same in both places.
        (self.write_numbers(&numbers) == bytes).then_some(numbers)
    }
}

fn to_bytes(bits: &UBig, length: usize, is_little_endian: bool) -> Vec<u8> {
    let mut bytes = bits.to_le_bytes().to_vec();
    bytes.resize(length, 0);
    if !is_little_endian {
        bytes.reverse();
    }
    bytes
}

impl EncodedParam {
    /// With no slices yet.
    fn new(arena: &Arena, param: &Param) -> Result<EncodedParam, String> {
        let mut registers = None;
        let (sort, range) = match (param.hole, &param.range) {
            (Hole::Const(sort), Some(range)) => (sort, range.clone()),
            (Hole::Const(sort @ Sort::Bv(width)), None) => (sort, Range::of_words(width.into(), param.is_relative)),
            (Hole::Var(sort), _) => {
                let vars = arena.vars();
                let named: Vec<usize> =
                    (0..vars.len()).filter(|&var| vars[var].sort == sort && !vars[var].hidden).collect();
                (sort, Range::below(registers.insert(named).len()))
            }
            _ => {
                let kinds = "a `var`, a `const` word, or a `const Int` with a range";
                return Err(format!("`{}` has no bits: only {kinds} can be encoded", param.name));
            }
        };
        Ok(EncodedParam { sort, registers, range, bias: IBig::ZERO, slices: Vec::new() })
    }

    /// Puts a field of this parameter at the bit `at`, and gives its width.
    fn add(&mut self, field: &FieldDecl, at: usize) -> Result<usize, &'static str> {
        let (low, width) = match (field.bits, self.sort) {
            (Some(bits), _) => bits,
            (None, Sort::Bv(width)) if self.registers.is_none() => (0, width),
            (None, _) => return Err("is no word, so it needs a width after `#`"),
        };
        if !self.slices.is_empty() && self.bias != field.number {
            return Err("has another number added to it in another field");
        }
        self.bias = field.number.clone();
        self.slices.push(Slice { low: low.into(), width: width.into(), at });
        Ok(width.into())
    }

    /// The number of bits up to the highest that is encoded.
    fn width(&self) -> usize {
        self.slices.iter().map(|slice| slice.low + slice.width).max().unwrap_or(0)
    }

    fn biased_range(&self) -> Range {
        Range { low: &self.range.low + &self.bias, high: &self.range.high + &self.bias, step: self.range.step.clone() }
    }

    /// Fails unless every argument can be read back from the bits.
    fn check_whole(&self, name: &str, span: Span) -> Result<(), Problem> {
        let range = self.biased_range();
        if self.slices.is_empty() {
            return Err(bad(span, format!("the encoding loses the parameter `{name}`")));
        }
        if !Range::of_words(self.width(), range.is_signed()).includes(&range) {
            let what = match &self.registers {
                Some(registers) => format!("one of {} variables", registers.len()),
                None => self.range.to_string(),
            };
            let message = format!("the encoding loses the high bits of `{name}`, which is {what}");
            return Err(bad(span, message).label(format!("this has its bits up to {}", self.width() - 1)));
        }
        let always_zero = [&range.low, &range.step].iter().filter_map(|number| number.trailing_zeros()).min();
        let is_kept = |bit: usize| self.slices.iter().any(|slice| (slice.low..slice.low + slice.width).contains(&bit));
        match (always_zero.unwrap_or(0)..self.width()).find(|&bit| !is_kept(bit)) {
            Some(bit) => Err(bad(span, format!("the encoding loses bit {bit} of `{name}`")).help(
                "add a field for it; if it is a low bit that is always 0, say so with a range such as `in 0..30 by 2`",
            )),
            None => Ok(()),
        }
    }

    fn read(&self, bits: &UBig) -> Option<IBig> {
        let parts = self.slices.iter().map(|slice| ((bits >> slice.at) & ones(slice.width)) << slice.low);
        let word = parts.fold(UBig::ZERO, |all, part| all | part);
        let number = self.biased_range().read(&Val::Bv(self.width() as u16, word)) - &self.bias;
        self.range.contains(&number).then_some(number)
    }

    fn number_of(&self, arena: &Arena, argument: Id) -> Option<IBig> {
        let number = match (&self.registers, arena.head(argument)) {
            (Some(registers), Head::Var(var)) => registers.binary_search(&(var as usize)).ok()?.into(),
            (Some(_), _) => return None,
            (None, _) => self.range.read(&arena.value(argument)?),
        };
        self.range.contains(&number).then_some(number)
    }

    fn argument(&self, arena: &mut Arena, number: IBig) -> Option<Id> {
        Some(match &self.registers {
            Some(registers) => arena.var(*registers.get(usize::try_from(number).ok()?)?),
            None => arena.lit(Val::number(self.sort, number)),
        })
    }
}
