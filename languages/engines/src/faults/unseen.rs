//! Reported faults that were re-created without a look at the generators, and without a hunt.

use super::Source::Unseen;
use super::numbers::width;
use super::peers::outer_and_first;
use super::{Fault, Switch, also, edited, fault};
use crate::executor::{Config, Executor};
use crate::explore;
use crate::languages::Language::{self, Control, Division, Evm, Flags, Machine, Rv32im};
use crate::machines::evm::opcodes::{ADDMOD, MOD, MULMOD, SIGNEXTEND};
use crate::machines::evm::{self, arithmetic, stack};
use crate::machines::riscv::{self, Alu, Instruction};
use crate::machines::thread::Thread;
use crate::machines::{self, words};
use crate::plain::is_ground;
use crate::prune::{self, Facts, conjuncts};
use crate::simplify::{self, equal, fold, like, number, rewrite};
use syncrete::{Op, Term, View};

pub const FAULTS: &[Fault] = &[
    // A slice of a product with a literal becomes the product of the slices, even if it does not start at bit 0.
    fault("slice-enters-product", Machine, Unseen("https://github.com/cea-sec/miasm/pull/128"), |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::Extract, Op::Mul, [e, k] | [k, e], [high, low]) if k.value().is_some() => {
                    let slice = |word| rewrite(&Term::op(Op::Extract, [word, high, low].map(Term::clone)));
                    Some(slice(e) * slice(k))
                }
                _ => None,
            })
        };
    }),
    // A shift right and back by one literal becomes a mask, which clears the high bits in place of the low ones.
    fault("shift-pair-masks-wrong-end", Machine, Unseen("https://github.com/cea-sec/miasm/pull/780"), |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::BvShl, Op::BvLshr, [e, k], [same]) if k == same => {
                    let count = number(k).filter(|count| *count < width(term))?;
                    Some(Term::op(Op::BvAnd, [e.clone(), like(e, (1 << (width(term) - count)) - 1)]))
                }
                _ => None,
            })
        };
    }),
    // `bvudiv(e, k) = t` is solved for `e` with the modular inverse of an odd literal `k`.
    fault("quotient-solved-by-inverse", Machine, Unseen("https://github.com/cvc5/cvc5/pull/1508"), |parts| {
        parts.rewrite = |term| {
            also(term, || {
                let View::Op(Op::Eq, [a, b]) = term.view() else { return None };
                solved_by_inverse(a, b).or_else(|| solved_by_inverse(b, a))
            })
        };
    }),
    // A signed remainder that cannot be folded takes the sign of its divisor.
    fault("remainder-follows-divisor", Machine, Unseen("https://github.com/klee/klee/pull/269"), |parts| {
        parts.rewrite = |term| match term.view() {
            View::Op(Op::BvSrem, args) if !is_ground(term) => Term::op(Op::BvSmod, args.iter().cloned()),
            _ => rewrite(term),
        };
    }),
    // Only the low bits of a symbolic shift count are read. The thread tells this of an older encoding.
    fault("symbolic-count-masked", Machine, Unseen("https://github.com/klee/klee/issues/334"), |parts| {
        parts.rewrite = |term| match term.view() {
            View::Op(op @ (Op::BvShl | Op::BvLshr | Op::BvAshr), [e, count]) if count.value().is_none() => {
                Term::op(op, [e.clone(), Term::op(Op::BvAnd, [count.clone(), like(count, width(term) - 1)])])
            }
            _ => rewrite(term),
        };
    }),
    // Two operands with no known bit count as one term, so their remainder is zero. The report's is a `bvsmod`.
    fault("unknown-operands-alike", Machine, Unseen("https://github.com/stp/stp/pull/534"), |parts| {
        parts.rewrite = |term| match term.view() {
            View::Op(Op::BvSrem, args) if args.iter().all(has_no_known_bit) => like(term, 0),
            _ => rewrite(term),
        };
    }),
    // The negation of a literal stays below zero in an unsigned comparison with another.
    fault("negation-fold-unwrapped", Machine, Unseen("https://github.com/esbmc/esbmc/issues/1844"), |parts| {
        parts.simplify = |executor, term| {
            let compared = edited(term, |node| match outer_and_first(node)? {
                (Op::BvUlt, Op::Neg, [m], [n]) => Some((-number(m)? < number(n)?).into()),
                _ => None,
            });
            simplify::cached(executor, &compared)
        };
    }),
    // Pruning drops a `%` whose bounds put the divisor below the dividend, where it should be above.
    fault("remainder-bounds-reversed", Division, Unseen("https://github.com/cvc5/cvc5/issues/12499"), |parts| {
        parts.feasible = |executor, pc, guard| {
            let facts = Facts::new(executor, &conjuncts(&[pc, guard]));
            let reduced = replaced(guard, |node| {
                let View::Op(Op::Rem, [dividend, divisor]) = node.view() else { return None };
                let ((least, _), (_, most)) = magnitudes(&facts, dividend).zip(magnitudes(&facts, divisor))?;
                (most < least).then(|| dividend.clone())
            });
            prune::feasible(executor, pc, &reduced)
        };
    }),
    // Pruning knows a variable that has tested true only as "not zero", and takes its negation for the same.
    fault("true-flag-negated-stays-true", Flags, Unseen("https://github.com/esbmc/esbmc/pull/1625"), |parts| {
        parts.feasible = |executor, pc, guard| {
            let known = conjuncts(&[pc]);
            let is_true_flag =
                |term: &Term| matches!(term.view(), View::Var(_)) && known.contains(&(term.clone(), true));
            let read = replaced(guard, |node| match node.view() {
                View::Op(Op::Not, [flag]) if is_true_flag(flag) => Some(true.into()),
                _ => None,
            });
            // A side that the condition rules out is still dropped.
            prune::feasible(executor, pc, guard) && prune::feasible(executor, pc, &read)
        };
    }),
    // If only one arm has added to its condition, the merge demands that of both.
    fault("merge-spreads-a-constraint", Control, Unseen("https://github.com/angr/claripy/pull/340"), |parts| {
        parts.advance = |executor, config| {
            let ("if", _) = config.statement() else { return explore::advance(executor, config) };
            let arms = executor.next(config);
            let ends: Vec<Vec<Config>> = arms.iter().map(|arm| explore::finish(executor, arm.clone())).collect();
            merged_with_one_constraint(executor, config, &arms, &ends)
                .unwrap_or_else(|| explore::join(executor, config, ends.concat()))
        };
    }),
    // Unless both operands are literals, extending from byte 0 gives zero.
    flat_fault("sign-extend-of-byte-0", Evm, "https://github.com/argotorg/hevm/pull/64", |parts| {
        parts.instruction = |machine, thread| {
            if !is_symbolic_sign_extend(machine, &thread) {
                return evm::instruction(machine, thread);
            }
            let [index] = operands(&thread);
            with_result(machine, thread, |right| words::ite(&words::is_zero(&index), &evm::word(0), &right))
        };
    }),
    // A path is lost at a `SIGNEXTEND` with a symbolic operand.
    flat_fault("sign-extend-drops-path", Evm, "https://github.com/ConsenSysDiligence/mythril/pull/1227", |parts| {
        parts.instruction = |machine, thread| {
            let is_lost = is_symbolic_sign_extend(machine, &thread);
            let mut next = evm::instruction(machine, thread);
            next.retain(|next| !is_lost || next.outcome == Some("invalid"));
            next
        };
    }),
    // A symbolic sum or product wraps before its remainder is taken.
    flat_fault("modular-operand-wraps", Evm, "https://github.com/trailofbits/manticore/pull/1531", |parts| {
        parts.instruction = |machine, thread| {
            let op = match evm::fetch(machine, &thread) {
                ADDMOD => Op::Add,
                MULMOD => Op::Mul,
                _ => return evm::instruction(machine, thread),
            };
            let [a, b, modulus] = operands(&thread);
            let wrapped = arithmetic::compute(MOD, &[words::apply(op, [&a, &b]), modulus]);
            let wrong = wrapped.filter(|_| a.value().and(b.value()).is_none());
            with_result(machine, thread, |right| wrong.clone().unwrap_or(right))
        };
    }),
    flat_fault("remu-is-signed", Rv32im, "https://github.com/angr/vex/pull/83", |parts| {
        parts.decode = |bits| match riscv::decode(bits)? {
            Instruction::Registers { alu: Alu::Remu, rd, rs1, rs2 } => {
                Some(Instruction::Registers { alu: Alu::Rem, rd, rs1, rs2 })
            }
            other => Some(other),
        };
    }),
    // Each division is checked for a zero divisor, as on a machine that traps there.
    flat_fault("zero-divisor-traps", Rv32im, "https://github.com/angr/vex/pull/84", |parts| {
        parts.instruction = |machine, thread| match riscv::fetch(machine, &thread) {
            Some(Instruction::Registers { alu: Alu::Div | Alu::Divu | Alu::Rem | Alu::Remu, rs2, .. }) => {
                let is_zero = words::is_zero(riscv::read(&thread, rs2));
                let [zero, other] = thread.fork(&is_zero);
                let divided = other.into_iter().flat_map(|thread| riscv::instruction(machine, thread));
                divided.chain(zero.map(|thread| thread.end("trap"))).collect()
            }
            _ => riscv::instruction(machine, thread),
        };
    }),
];

const fn flat_fault(
    name: &'static str,
    language: Language,
    report: &'static str,
    switch: fn(&mut machines::Parts),
) -> Fault {
    Fault { name, language, source: Unseen(report), switch: Switch::Machine(switch) }
}

/// A term with `change` applied where it gives something, and the rest simplified around that.
fn replaced(term: &Term, change: impl Fn(&Term) -> Option<Term>) -> Term {
    edited(term, |node| change(node).or_else(|| Some(rewrite(node))))
}

fn solved_by_inverse(quotient: &Term, other: &Term) -> Option<Term> {
    let View::Op(Op::BvUdiv, [e, k]) = quotient.view() else { return None };
    number(k).filter(|k| k % 2 == 1)?;
    // The odd words of N bits are a group of 2^(N - 1) elements.
    let inverse = fold(&Term::op(Op::BvPow, [k.clone(), like(k, (1 << (width(k) - 1)) - 1)]));
    Some(equal(e, &rewrite(&Term::op(Op::BvUdiv, [other.clone(), inverse]))))
}

/// Whether propagating fixed bits from the leaves up would find none in a word.
fn has_no_known_bit(term: &Term) -> bool {
    term.fold(|node, unknown: &[bool]| match (node.view(), unknown) {
        (View::Var(_), _) => true,
        (View::Op(Op::Add | Op::Sub | Op::BvXor, _), [a, b]) => *a || *b,
        (View::Op(Op::Neg | Op::BvNot | Op::Extract | Op::SignExtend, _), [a, ..]) => *a,
        (View::Op(Op::BvShl, [e, _]), [a, b]) => *b && (*a || number(e).is_some_and(|e| e % 2 == 1)),
        (View::Op(..), [a, b]) => *a && *b,
        _ => false,
    })
}

/// The least and the greatest magnitude of a number with two bounds of one sign.
fn magnitudes(facts: &Facts, term: &Term) -> Option<(u128, u128)> {
    let (low, high) = facts.of(term).ends().filter(|(low, high)| *low > 0 || *high < 0)?;
    let (a, b) = (low.unsigned_abs(), high.unsigned_abs());
    Some((a.min(b), a.max(b)))
}

/// The ends of a branch with the normal one of each arm merged, if just one of those has added to its condition.
fn merged_with_one_constraint(
    executor: &mut Executor,
    fork: &Config,
    arms: &[Config],
    ends: &[Vec<Config>],
) -> Option<Vec<Config>> {
    let ([yes, no], [yes_ends, no_ends]) = (arms, ends) else { return None };
    let (a, b) = only_normal_end(yes_ends).zip(only_normal_end(no_ends)).filter(|(a, b)| a.rounds == b.rounds)?;
    let added = match (added_conjuncts(&a.pc, &yes.pc)?, added_conjuncts(&b.pc, &no.pc)?) {
        (first, second) if first.is_empty() == second.is_empty() => return None,
        (first, second) => [first, second].concat(),
    };
    let pc = added.into_iter().rev().fold(fork.pc.clone(), |pc, conjunct| pc & conjunct);
    let merged = explore::merge(executor, &Config { pc, ..fork.clone() }, [a.clone(), b.clone()]);
    let abrupt = ends.iter().flatten().filter(|end| end.outcome() != Some("done"));
    Some(abrupt.cloned().chain([merged]).collect())
}

fn only_normal_end(ends: &[Config]) -> Option<&Config> {
    let mut normal = ends.iter().filter(|end| end.outcome() == Some("done"));
    normal.next().filter(|_| normal.next().is_none())
}

/// What has been conjoined to `start` to give `pc`, newest first.
fn added_conjuncts(mut pc: &Term, start: &Term) -> Option<Vec<Term>> {
    let mut added = Vec::new();
    while pc != start {
        let View::Op(Op::And, [earlier, last]) = pc.view() else { return None };
        added.push(last.clone());
        pc = earlier;
    }
    Some(added)
}

/// The words on top of the stack, the topmost first. They mean nothing where it has fewer.
fn operands<const N: usize>(thread: &Thread) -> [Term; N] {
    let mut rest = thread.get("stack").clone();
    std::array::from_fn(|_| stack::pop(&mut rest))
}

fn is_symbolic_sign_extend(machine: &machines::Machine, thread: &Thread) -> bool {
    evm::fetch(machine, thread) == SIGNEXTEND && operands::<2>(thread).iter().any(|operand| operand.value().is_none())
}

/// Runs an instruction of the EVM, and changes the word that it pushes.
fn with_result(machine: &machines::Machine, thread: Thread, change: impl Fn(Term) -> Term) -> Vec<Thread> {
    let changed = |next: Thread| {
        if next.outcome == Some("invalid") {
            return next;
        }
        let mut rest = next.get("stack").clone();
        let result = change(stack::pop(&mut rest));
        next.with("stack", stack::push(rest, result))
    };
    evm::instruction(machine, thread).into_iter().map(changed).collect()
}
