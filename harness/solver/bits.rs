//! The bit-vector operators of SMT-LIB, and those that z3 and cvc5 add, in terms of the spec language's.

use super::read::{Read, SmtReader, bit_vector_sort, unknown};
use crate::term::{Id, Op, Sort, Val};
use dashu_int::IBig;

impl SmtReader<'_, '_> {
    fn width(&self, name: &str, args: &[Id]) -> Read<u32> {
        match args.first().map(|&first| self.arena.sort(first)) {
            Some(Sort::Bv(width)) => Ok(width.into()),
            _ => self.misfit(name, args),
        }
    }

    /// `op` with literal counts after its operand.
    fn counted(&mut self, op: Op, operand: Id, counts: &[u32]) -> Read<Id> {
        let counts = counts.iter().map(|&count| self.arena.int(count.into()));
        let args: Vec<Id> = [operand].into_iter().chain(counts).collect();
        self.op(op, &args)
    }

    fn like(&mut self, other: Id, number: impl Into<IBig>) -> Id {
        self.arena.lit(Val::number(self.arena.sort(other), number))
    }

    fn bit(&mut self, test: Id) -> Read<Id> {
        let [one, zero] = [1, 0].map(|bit| self.arena.lit(Val::bv(1, bit)));
        self.op(Op::Ite, &[test, one, zero])
    }

    fn is_negative(&mut self, bits: Id) -> Read<Id> {
        let zero = self.like(bits, 0);
        self.op(Op::BvSlt, &[bits, zero])
    }

    fn signed(&mut self, bits: Id, width: u32) -> Read<Id> {
        let negative = self.is_negative(bits)?;
        let unsigned = self.op(Op::ToNat, &[bits])?;
        let modulus = self.like(unsigned, IBig::ONE << width as usize);
        let wrapped = self.op(Op::Sub, &[unsigned, modulus])?;
        self.op(Op::Ite, &[negative, wrapped, unsigned])
    }

    /// Whether the exact result of `op` is below the range of the operands, and whether it is above.
    fn overflows(&mut self, name: &str, op: Op, signed: bool, args: &[Id]) -> Read<[Id; 2]> {
        let width = self.width(name, args)?;
        self.op(op, args)?;
        let number = |&arg: &Id| if signed { self.signed(arg, width) } else { self.op(Op::ToNat, &[arg]) };
        let numbers = args.iter().map(number).collect::<Read<Vec<Id>>>()?;
        let exact = self.op(op, &numbers)?;
        let end = IBig::ONE << (width - u32::from(signed)) as usize;
        let low = self.like(exact, if signed { -&end } else { IBig::ZERO });
        let high = self.like(exact, end);
        Ok([self.op(Op::Lt, &[exact, low])?, self.op(Op::Le, &[high, exact])?])
    }

    /// Rotates by an amount of the same sort.
    fn rotate(&mut self, bits: Id, amount: Id, width: u32, left: bool) -> Read<Id> {
        let width = self.like(bits, width);
        let near = self.op(Op::BvUrem, &[amount, width])?;
        let far = self.op(Op::Sub, &[width, near])?;
        let (up, down) = if left { (near, far) } else { (far, near) };
        let halves = [self.op(Op::BvShl, &[bits, up])?, self.op(Op::BvLshr, &[bits, down])?];
        self.op(Op::BvOr, &halves)
    }

    pub(super) fn on_bits(&mut self, name: &str, args: &[Id]) -> Read<Id> {
        // z3 marks a division whose divisor it has found not to be zero.
        let plain = name.strip_suffix("_i").unwrap_or(name);
        let (op, negated) = match plain {
            "bvadd" => (Op::Add, false),
            "bvsub" => (Op::Sub, false),
            "bvmul" => (Op::Mul, false),
            "bvnand" => (Op::BvAnd, true),
            "bvnor" => (Op::BvOr, true),
            "bvxnor" => (Op::BvXor, true),
            "bvand" | "bvor" | "bvxor" | "concat" => (Op::named(plain).unwrap_or(Op::Concat), false),
            _ => return self.of_fixed_arity(plain, args).unwrap_or_else(|| unknown(name)),
        };
        self.width(name, args)?;
        if op == Op::Concat {
            bit_vector_sort(args.iter().map(|&arg| self.width(name, &[arg]).map(u64::from)).sum::<Read<u64>>()?)?;
        }
        args[1..].iter().try_fold(args[0], |left, &right| {
            let result = self.op(op, &[left, right])?;
            if negated { self.op(Op::BvNot, &[result]) } else { Ok(result) }
        })
    }

    /// `None` if the operator is not known.
    fn of_fixed_arity(&mut self, name: &str, args: &[Id]) -> Option<Read<Id>> {
        let swapped: Vec<Id> = args.iter().rev().copied().collect();
        let mut overflow =
            |op: Op, signed: bool| self.overflows(name, op, signed, args).and_then(|either| self.op(Op::Or, &either));
        Some(match name {
            "bvuaddo" | "bvsaddo" => overflow(Op::Add, name == "bvsaddo"),
            "bvusubo" | "bvssubo" => overflow(Op::Sub, name == "bvssubo"),
            "bvumulo" | "bvsmulo" => overflow(Op::Mul, name == "bvsmulo"),
            "bvnego" => overflow(Op::Neg, true),
            "bvumul_noovfl" | "bvsmul_noovfl" | "bvsmul_noudfl" => self
                .overflows(name, Op::Mul, name != "bvumul_noovfl", args)
                .and_then(|[below, above]| self.op(Op::Not, &[if name == "bvsmul_noudfl" { below } else { above }])),
            "bvugt" => self.op(Op::BvUlt, &swapped),
            "bvuge" => self.op(Op::BvUle, &swapped),
            "bvsgt" => self.op(Op::BvSlt, &swapped),
            "bvsge" => self.op(Op::BvSle, &swapped),
            "bv2int" | "bv2nat" | "ubv_to_int" => self.op(Op::ToNat, args),
            "bvneg" | "sbv_to_int" | "bvredor" | "bvredand" | "bvcomp" | "bvsmod" | "bvsdivo" | "bvite" | "bvultbv"
            | "bvsltbv" | "ext_rotate_left" | "ext_rotate_right" => self.derived(name, args),
            // An added operator is spelt out, since the reply may come back to the engine in a state.
            _ if name.starts_with("bv") => self.op(Op::original_named(name)?, args),
            _ => return None,
        })
    }

    fn derived(&mut self, name: &str, args: &[Id]) -> Read<Id> {
        let width = self.width(name, args)?;
        let zero = self.like(args[0], 0);
        let ones = self.like(args[0], -1);
        let mut flag = |op: Op, pair: &[Id]| self.op(op, pair).and_then(|test| self.bit(test));
        match (name, args) {
            ("bvredor", &[bits]) => flag(Op::Ne, &[bits, zero]),
            ("bvredand", &[bits]) => flag(Op::Eq, &[bits, ones]),
            ("bvcomp", _) => flag(Op::Eq, args),
            ("bvultbv", _) => flag(Op::BvUlt, args),
            ("bvsltbv", _) => flag(Op::BvSlt, args),
            ("bvneg", _) => self.op(Op::Neg, args),
            ("sbv_to_int", &[bits]) => self.signed(bits, width),
            ("bvite", &[test, yes, no]) if width == 1 => {
                let test = self.op(Op::Eq, &[test, ones])?;
                self.op(Op::Ite, &[test, yes, no])
            }
            ("bvsdivo", &[dividend, divisor]) => {
                let least = self.like(dividend, IBig::ONE << (width - 1) as usize);
                let both = [self.op(Op::Eq, &[dividend, least])?, self.op(Op::Eq, &[divisor, ones])?];
                self.op(Op::And, &both)
            }
            // The remainder with the divisor's sign.
            ("bvsmod", &[_, divisor]) => {
                let remainder = self.op(Op::BvSrem, args)?;
                let signs = [self.is_negative(remainder)?, self.is_negative(divisor)?];
                let stays = [self.op(Op::Eq, &[remainder, zero])?, self.op(Op::Eq, &signs)?];
                let stays = self.op(Op::Or, &stays)?;
                let moved = self.op(Op::Add, &[remainder, divisor])?;
                self.op(Op::Ite, &[stays, remainder, moved])
            }
            ("ext_rotate_left" | "ext_rotate_right", &[bits, amount]) => {
                self.rotate(bits, amount, width, name == "ext_rotate_left")
            }
            _ => self.misfit(name, args),
        }
    }

    /// An operator of the form `(_ name index…)`.
    pub(super) fn indexed(&mut self, name: &str, indexes: &[u32], args: &[Id]) -> Read<Id> {
        match (name, indexes, args) {
            ("extract", [_, _], &[bits]) => self.counted(Op::Extract, bits, indexes),
            ("zero_extend" | "sign_extend", &[extra], &[bits]) => {
                bit_vector_sort(u64::from(self.width(name, args)?) + u64::from(extra))?;
                self.counted(if name == "zero_extend" { Op::ZeroExtend } else { Op::SignExtend }, bits, indexes)
            }
            ("int2bv" | "int_to_bv" | "nat2bv", &[width], &[number]) => {
                bit_vector_sort(width.into())?;
                self.counted(Op::ToBv, number, indexes)
            }
            ("bv2int" | "bv2nat", _, _) => self.op(Op::ToNat, args),
            ("repeat", &[times], &[bits]) => {
                bit_vector_sort(u64::from(self.width(name, args)?) * u64::from(times))?;
                (1..times).try_fold(bits, |high, _| self.op(Op::Concat, &[high, bits]))
            }
            ("rotate_left" | "rotate_right", &[amount], &[bits]) => {
                let width = self.width(name, args)?;
                let amount = self.like(bits, amount % width);
                self.rotate(bits, amount, width, name == "rotate_left")
            }
            ("bit2bool" | "bit" | "bitOf", &[place], &[bits]) => {
                let bit = self.counted(Op::Extract, bits, &[place, place])?;
                let one = self.like(bit, 1);
                self.op(Op::Eq, &[bit, one])
            }
            ("divisible", &[divisor], &[number]) => {
                let divisor = self.arena.int(divisor.into());
                let zero = self.arena.int(0);
                let remainder = self.op(Op::Rem, &[number, divisor])?;
                self.op(Op::Eq, &[remainder, zero])
            }
            (
                "extract" | "zero_extend" | "sign_extend" | "int2bv" | "int_to_bv" | "repeat" | "rotate_left"
                | "rotate_right" | "divisible",
                ..,
            ) => self.misfit(name, args),
            _ => unknown(name),
        }
    }
}
