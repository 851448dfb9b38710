//! The fixed work that every time is divided by, so that the speed of the machine cancels.
//!
//! A busy neighbour slows different code by different factors, so each kind of engine has a reference that does what
//! it does. Neither shares code with what it measures. Saved baselines depend on both, so a change here needs a new
//! version of that format.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

const SLOTS: usize = 1 << 11;
const TERMS: u64 = 24;
const DEPTH: u32 = 6;
const RECORDS: usize = 24;

fn next(random: u64) -> u64 {
    random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407)
}

/// For an author's engine: prints, parses and files some records, with many small allocations.
pub fn time_text(piece: usize) -> Duration {
    let start = Instant::now();
    let mut random = black_box(piece as u64);
    let mut text = String::new();
    for _ in 0..RECORDS {
        random = next(random);
        text += &format!("{:?} {:.2} {:x};", ("v", random >> 60), (random >> 40) as f64 / 7.0, random >> 20);
    }
    let mut filed = BTreeMap::<String, Vec<Option<u64>>>::new();
    for record in text.split(';') {
        if let [_, key, decimal, hex] = record.split_whitespace().collect::<Vec<_>>()[..] {
            let numbers = [decimal.parse::<f64>().ok().map(|number| number as u64), u64::from_str_radix(hex, 16).ok()];
            filed.entry(key.to_uppercase()).or_default().extend(numbers);
        }
    }
    let mut numbers: Vec<_> = filed.into_values().flatten().collect();
    numbers.sort();
    black_box(numbers);
    start.elapsed()
}

#[derive(Clone, Copy, PartialEq)]
struct WorkNode {
    op: u16,
    left: u16,
    right: u16,
}

/// For the derived engine: builds and evaluates hash-consed terms.
pub struct TermWork {
    nodes: Vec<WorkNode>,
    /// An open-addressed table of a node's index plus one. It has more slots than a piece can have nodes.
    slots: Vec<u16>,
    random: u64,
}

impl TermWork {
    pub fn new() -> TermWork {
        TermWork { nodes: Vec::with_capacity(SLOTS), slots: vec![0; SLOTS], random: 0 }
    }

    /// Does the piece of work with this number, which takes some microseconds.
    pub fn time(&mut self, piece: usize) -> Duration {
        self.nodes.clear();
        self.slots.fill(0);
        self.random = black_box(piece as u64);
        let start = Instant::now();
        for value in 0..TERMS {
            let term = self.build(DEPTH);
            black_box(self.eval(term, value));
        }
        start.elapsed()
    }

    fn build(&mut self, depth: u32) -> u16 {
        self.random = next(self.random);
        let choice = (self.random >> 48) as u16;
        let node = match choice % 8 {
            op @ 2.. if depth > 0 => WorkNode { op, left: self.build(depth - 1), right: self.build(depth - 1) },
            op => WorkNode { op: op % 2, left: choice / 8 % 16, right: 0 },
        };
        let key = u64::from(node.op) << 32 | u64::from(node.left) << 16 | u64::from(node.right);
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % SLOTS;
        while let Some(known) = self.slots[slot].checked_sub(1) {
            if self.nodes[usize::from(known)] == node {
                return known;
            }
            slot = (slot + 1) % SLOTS;
        }
        self.nodes.push(node);
        self.slots[slot] = self.nodes.len() as u16;
        self.slots[slot] - 1
    }

    fn eval(&self, term: u16, variable: u64) -> u64 {
        let WorkNode { op, left, right } = self.nodes[usize::from(term)];
        match op {
            0 => left.into(),
            1 => variable + u64::from(left),
            2 | 3 => self.eval(left, variable).wrapping_add(self.eval(right, variable)),
            4 => self.eval(left, variable).wrapping_mul(self.eval(right, variable)),
            5 => u64::from(self.eval(left, variable) < self.eval(right, variable)),
            _ if self.eval(left, variable).is_multiple_of(2) => self.eval(right, variable),
            _ => variable,
        }
    }
}

/// How crowded the machine is: by what factor steady work for `time` falls behind its own quickest piece. It is about
/// 1 if a core is free, and 2 if each is shared with one other thread.
pub fn crowding(time: Duration) -> f64 {
    let start = Instant::now();
    let mut quickest = time_text(0);
    let mut pieces = 1;
    while start.elapsed() < time {
        quickest = quickest.min(time_text(0));
        pieces += 1;
    }
    start.elapsed().as_secs_f64() / (quickest * pieces).as_secs_f64().max(f64::MIN_POSITIVE)
}
