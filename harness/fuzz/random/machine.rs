//! Random specs of flat code: some instructions of real machines, and some with random rules.

use super::draft::{Draft, DraftRule};
use super::drafter::{DraftOperator, Setting, add_rules, draw_operator};
use super::sorts::{DraftHole, DraftSort};
use super::vocabulary::DraftVocabulary;
use crate::spec::Code;
use crate::term::Choices;

const MAX_RANDOM_INSTRUCTIONS: usize = 3;
/// Wide enough that no test on a parameter with it has a side that cannot be taken.
const RANGE: &str = "in -128..127";

/// An instruction that a machine may have. In its texts, `@` is the sort of an address.
struct Stock {
    signature: &'static str,
    notation: &'static str,
    /// Its encoding without the first byte.
    fields: &'static str,
    rules: &'static [&'static str],
}

const STOCK: [Stock; 8] = [
    Stock {
        signature: "set(v: var @, k: const @ in 0..100)",
        notation: "set v, k",
        fields: "v#4 k[3:0] 0#1 k[6:4] 0b1010#4",
        rules: &["(set(v, k), s) => s[v := s(k)]"],
    },
    Stock { signature: "dec(v: var @)", notation: "dec v", fields: "v#8", rules: &["(dec(v), s) => s[v := s(v - 1)]"] },
    Stock {
        signature: "jnz(v: var @, to: relative @ in -64..63)",
        notation: "jnz v, to",
        fields: "to[6:0] 1#1 v#8",
        rules: &["(jnz(v, to), s) -> (goto(here + to), s) when v != 0", "(jnz(v, to), s) => s when otherwise"],
    },
    Stock {
        signature: "jump(to: const @ in 0..127)",
        notation: "jump to",
        fields: "(to + 3)#8",
        rules: &["(jump(to), s) -> (goto(to), s)"],
    },
    Stock {
        signature: "link(v: var @)",
        notation: "link v",
        fields: "v#8",
        rules: &["(link(v), s) -> (goto(s(v)), s[v := s(next)])"],
    },
    Stock { signature: "stop", notation: "stop", fields: "", rules: &["(stop, s) -> (done, s)"] },
    Stock {
        signature: "put(k: const @ in 0..120 by 3)",
        notation: "put k",
        fields: "k#8",
        rules: &["(put(k), s) => s[pile := s(push(pile, k))]"],
    },
    Stock {
        signature: "back",
        notation: "back",
        fields: "",
        rules: &[
            "(back, s) -> (goto(pile[len(pile) - 1]), s[pile := s(pop(pile))]) when 0 < len(pile)",
            "(back, s) -> (lost, s) when otherwise",
        ],
    },
];

/// A machine, and whether its instructions have encodings.
pub fn draft(choices: &mut Choices) -> (Draft, bool) {
    let mut draft = Draft { declarations: vec!["language Random".into()], rules: Vec::new() };
    let vocabulary = DraftVocabulary::declare(choices, &mut draft.declarations);
    let has_bytes = vocabulary.has_variable(DraftSort::Byte);
    let address = if has_bytes && choices.chance(2, 3) { DraftSort::Byte } else { DraftSort::Int };
    let is_encoded = choices.chance(1, 2);
    let is_little_endian = choices.chance(1, 3);
    declare_code(&mut draft, choices, address, is_little_endian);

    let mut opcodes = 0..;
    let mut bits = |fields: &str| match opcodes.next() {
        Some(opcode) if is_encoded && is_little_endian => format!("  bits {fields} {opcode}#8"),
        Some(opcode) if is_encoded => format!("  bits {opcode}#8 {fields}"),
        _ => String::new(),
    };
    draft.declarations.push(format!("op mark{}", bits("")));
    draft.rules.push(DraftRule::axiom("mark", "mark", "next"));
    for (number, stock) in STOCK.iter().enumerate().filter(|_| choices.chance(1, 2)) {
        let signature = stock.signature.replace('@', address.name());
        draft.declarations.push(format!("op {signature} \"{}\"{}", stock.notation, bits(stock.fields)));
        let rules = stock.rules.iter().enumerate();
        draft.declarations.extend(rules.map(|(place, rule)| format!("rule stock-{number}-{place}: {rule}")));
    }
    for number in 0..1 + choices.below(MAX_RANDOM_INSTRUCTIONS) {
        let mut operator = draw_operator(choices, &vocabulary, number);
        operator
            .params
            .retain(|param| param.hole != DraftHole::Stmt && (!is_encoded || field(param.hole, "").is_some()));
        let fields: Vec<String> = operator.params.iter().filter_map(|param| field(param.hole, &param.name)).collect();
        draft.declarations.push(format!("op {}{}", signature(&operator), bits(&fields.join(" "))));
        let setting = Setting { vocabulary: &vocabulary, outcomes: &["lost", "done"], address: Some(address) };
        add_rules(&mut draft, choices, &setting, &[operator]);
    }
    (draft, is_encoded)
}

fn declare_code(draft: &mut Draft, choices: &mut Choices, address: DraftSort, is_little_endian: bool) {
    let sort = address.name();
    let start = [0, 0, 16, 200][choices.below(4)];
    let width = if address == DraftSort::Byte { "#8" } else { "" };
    let mut optional = |text: &'static str| if choices.chance(1, 3) { text } else { "" };
    let [landings, records] = [" to mark", "(stray)"].map(&mut optional);
    let order = if is_little_endian { " little_endian" } else { "" };
    draft.declarations.push(format!("final lost\noutput stray: {sort}\nhidden pile: Array<{sort}> = []"));
    draft.declarations.push(format!("code at {start}{width}{order}{landings} else lost{records}"));
}

fn signature(operator: &DraftOperator) -> String {
    operator.applied(|param| match param.hole {
        DraftHole::Const(DraftSort::Int) => format!("{}: {} {RANGE}", param.name, param.hole),
        _ => format!("{}: {}", param.name, param.hole),
    })
}

/// The bits of a parameter, if it can have any.
fn field(hole: DraftHole, name: &str) -> Option<String> {
    match hole {
        DraftHole::Var(_) | DraftHole::Const(DraftSort::Int | DraftSort::Byte) => Some(format!("{name}#8")),
        DraftHole::Const(_) | DraftHole::Expr(_) | DraftHole::Stmt => None,
    }
}

/// Adds an instruction that breaks the format, and gives the code with which the lint must reject that.
pub fn violate(draft: &mut Draft, choices: &mut Choices, is_encoded: bool) -> Code {
    const ENCODED: [(Code, &str); 3] = [
        (Code::EncodingOverlap, "op odd(k: const Bv<8>) bits k  rule odd: (odd(k), s) => s"),
        (Code::BadEncoding, "op odd(k: const Bv<8>) bits 0xff#8 k[7:1] 0#1 0xff#8  rule odd: (odd(k), s) => s"),
        (Code::BadEncoding, "op odd  rule odd: (odd, s) => s"),
    ];
    const PLAIN: [(Code, &str); 3] = [
        (Code::BadFlat, "op odd(p: Stmt)  rule odd: (odd(p), s) => s"),
        (Code::BadFlat, "op odd  rule odd: (odd, s) -> (mark, s)"),
        (Code::RuleGap, "op odd(k: const Int in 0..6 by 2)  rule odd: (odd(k), s) => s when k != 4"),
    ];
    let (code, items) = if is_encoded { ENCODED } else { PLAIN }[choices.below(PLAIN.len())];
    draft.declarations.push(items.into());
    code
}
