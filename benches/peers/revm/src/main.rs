//! `peer-revm HEX` runs the code under Shanghai's rules, and prints the seconds that took and the words left on the stack.

use revm_bytecode::Bytecode;
use revm_interpreter::host::DummyHost;
use revm_interpreter::interpreter::{EthInterpreter, ExtBytecode};
use revm_interpreter::{InputsImpl, InstructionResult, Interpreter, SharedMemory, instruction_table};
use revm_primitives::hardfork::SpecId;
use std::error::Error;
use std::time::Instant;

const GAS: u64 = 1_000_000_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    let hex = std::env::args().nth(1).ok_or("give the code in hex")?;
    let code = ExtBytecode::new(Bytecode::new_legacy(revm_primitives::hex::decode(hex)?.into()));
    let mut interpreter: Interpreter<EthInterpreter> =
        Interpreter::new(SharedMemory::new(), code, InputsImpl::default(), false, SpecId::SHANGHAI, GAS);
    let table = instruction_table::<EthInterpreter, DummyHost>();

    let start = Instant::now();
    let end = interpreter.run_plain(&table, &mut DummyHost::default()).instruction_result();
    let seconds = start.elapsed().as_secs_f64();
    if end != Some(InstructionResult::Stop) {
        return Err(format!("the code ended with {end:?}").into());
    }
    let stack: Vec<String> = interpreter.stack.data().iter().map(ToString::to_string).collect();
    println!("{seconds} {}", stack.join(" "));
    Ok(())
}
