//! The bundled machines against programs that others wrote: unicorn, py-evm, GNU as and GCC.

use crate::python::PYTHON;
use crate::support::engines::{check, laws, passes, text};
use crate::support::{Output, project, syncrete};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use syncrete::{Cases, Spec};

const RISC_V: [(&str, &str); 2] = [("rv32im", "-mabi=ilp32"), ("rv64im", "-mabi=lp64")];

fn agrees_with(spec: &str, reference: &str) {
    let engine = format!("{PYTHON} adapters/{reference}_engine.py");
    assert_eq!(laws(&passes(check(spec, &engine, 600, &[])), "passed"), ["concrete-agreement"]);
}

pub fn risc_v_agrees_with_unicorn() {
    for (spec, _) in RISC_V {
        agrees_with(spec, "unicorn");
    }
}

pub fn the_evm_agrees_with_py_evm() {
    agrees_with("evm", "pyevm");
}

fn gnu(tool: &str, args: &[&str], folder: &Path) -> String {
    let output = Output::of(Command::new(format!("riscv64-linux-gnu-{tool}")).args(args).current_dir(folder));
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

/// The code that GCC or, through it, GNU as makes of a file.
fn built(file: &str, source: &str, (spec, abi): (&str, &str), more: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let target = [&format!("-march={spec}"), abi, "-mno-relax", "-fno-pic", "-c", file, "-o", "code.o"];
    gnu("gcc", &[&target[..], more].concat(), folder.path());
    let emulation = if spec == "rv32im" { "-melf32lriscv" } else { "-melf64lriscv" };
    gnu("ld", &[emulation, "--no-relax", "-Ttext=0x10000", "-e0x10000", "code.o", "-o", "code.elf"], folder.path());
    gnu("objcopy", &["-O", "binary", "-j", ".text", "code.elf", "code.bin"], folder.path());
    std::fs::read(folder.path().join("code.bin")).unwrap()
}

/// What objdump reads each word as. An address in it is made relative, so that the line can stand anywhere.
fn disassembled(words: &[u32], spec: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("words"), words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
        .unwrap();
    let machine = format!("-mriscv:{}", &spec[..4]);
    let args = ["-Dz", "-bbinary", &machine, "-Mno-aliases", "--adjust-vma=0x1000000", "--no-show-raw-insn", "words"];
    let listing = gnu("objdump", &args, folder.path());
    let line = |line: &str| {
        let (address, instruction) = line.split_once(":\t")?;
        let address = i64::from_str_radix(address.trim(), 16).ok()?;
        let instruction = instruction.split(" #").next()?.replace('\t', " ");
        let jumps = instruction.starts_with('b') || instruction.starts_with("jal ");
        Some(match instruction.rsplit_once(",0x").filter(|_| jumps) {
            Some((start, to)) => format!("{start},.{:+}", i64::from_str_radix(to, 16).ok()? - address),
            None => instruction,
        })
    };
    listing.lines().filter_map(line).collect()
}

pub fn gnu_as_gives_a_printed_program_the_same_bytes() {
    for target in RISC_V {
        let spec = Spec::bundled(target.0).unwrap();
        let cases = Cases::new(&spec).unwrap();
        let bytes: Vec<u8> = (0..500).flat_map(|seed| spec.encode(cases.sample(seed).program()).unwrap()).collect();
        let printed = spec.show(&spec.decode(&bytes).unwrap());
        assert!(built("code.s", &format!("{printed}\n"), target, &[]) == bytes, "{}", target.0);

        let used: BTreeSet<&str> = printed.split_whitespace().map(|word| word.trim_end_matches(';')).collect();
        assert!(spec.statement_operators().all(|statement| used.contains(statement.name())));
    }
}

/// Words of every major opcode that is 32 bits long, with every `funct3`, and the other fields at their edges or mixed.
fn words() -> Vec<u32> {
    let mut words = vec![0x0010_0073];
    for major in (0..32).filter(|major| major & 7 != 7) {
        for funct3 in 0..8 {
            for top in [0, 1, 2, 0x10, 0x20, 0x21, 0x40, 0x55, 0x7f] {
                let mixed = (words.len() as u32).wrapping_mul(0x9e37_79b9) & 0x01ff_8f80;
                words.extend([0, mixed, 0x01ff_8f80].map(|rest| top << 25 | rest | funct3 << 12 | major << 2 | 3));
            }
        }
    }
    words
}

pub fn a_word_is_an_instruction_just_if_objdump_reads_it_as_that_one() {
    for (name, _) in RISC_V {
        let spec = Spec::bundled(name).unwrap();
        let words = words();
        let lines = disassembled(&words, name);
        assert_eq!(lines.len(), words.len());
        let mut seen = BTreeSet::new();
        for (word, line) in words.iter().zip(&lines) {
            // Even for RV32, objdump reads a shift by 32 or more. Both sides must refuse that here.
            let from_text = spec.program(line).ok();
            assert_eq!(spec.decode(&word.to_le_bytes()).ok(), from_text, "{name}: {word:#010x} is `{line}`");
            seen.extend(from_text.and(line.split(' ').next()));
        }
        assert_eq!(seen.len(), spec.statement_operators().count(), "{name}: {seen:?}");
    }
}

pub fn pseudo_instructions_mean_what_they_do_in_gnu_as() {
    let source = "top: nop; ret; mv a0, s11; not t0, t6; neg fp, gp; seqz tp, ra; snez a7, zero; j 1f; jal top; jr a1
        jalr a2; jalr a3, a4, -8; 1: beqz a0, 1b; bnez a0, top; bltz a1, 1f; bgez a1, .L1; bgtz a2, .+8; blez a2, top+4
        1: bgt a0, a1, top; ble a0, a1, top; bgtu a0, a1, top; .L1: bleu a0, a1, top  # a comment
        li a0, 0; li a0, -2048; li a0, 2048; li a0, 4096; li a0, 0x7fffffff; li a0, -0x80000000; li a0, -0x12345\n";
    for target in RISC_V {
        let spec = Spec::bundled(target.0).unwrap();
        assert_eq!(spec.encode(&spec.program(source).unwrap()).unwrap(), built("code.s", source, target, &[]));
    }
}

fn compiled(file: &str, flags: &[&str]) -> String {
    let source = std::fs::read_to_string(project("tests/external/references").join(file)).unwrap();
    built(file, &source, RISC_V[0], flags).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The report of `run` or `explore` on a function, which returns to the end of its code.
fn called(command: &str, code: &str, settings: &str, more: &[&str]) -> Value {
    let settings = format!("ra={}, sp=0x8000, {settings}", 0x10000 + code.len() / 2);
    syncrete(&[&[command, "rv32im", "--bytes", code, "--set", &settings, "--format", "json"], more].concat()).json()
}

pub fn a_compiled_crc_gives_the_check_value() {
    let digits: Vec<String> = "123456789".bytes().zip(0x2000..).map(|(byte, at)| format!("{at}: {byte}")).collect();
    let settings = format!("a0=0x2000, a1=9, mem={{{}}}", digits.join(", "));
    for level in ["-O0", "-O2"] {
        let run = called("run", &compiled("crc.c", &[level]), &settings, &[]);
        assert_eq!((text(&run["outcome"]), text(&run["state"]["x10"])), ("done", &*format!("{}#32", 0xcbf4_3926_u32)));
    }
}

pub fn explore_finds_the_bug_of_a_compiled_sort_and_none_without_it() {
    let find = |code: &str| called("explore", code, "a0=0x2000, a1=4", &["--find", "trap", "--solver", "z3"]);
    let (faulty, right) = (compiled("sort.c", &["-O2", "-DOFF_BY_ONE"]), compiled("sort.c", &["-O2"]));
    assert_eq!(find(&right)["find"]["status"], "none");

    let settings = format!("a0=0x2000, a1=4, mem={}", text(&find(&faulty)["find"]["input"]["mem"]));
    assert_eq!(called("run", &faulty, &settings, &[])["outcome"], "trap");
    assert_eq!(called("run", &right, &settings, &[])["outcome"], "done");
}
