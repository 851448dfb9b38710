//! Programs that some tests need and `cargo test` does not.

use std::process::Command;
use std::sync::OnceLock;

pub struct Tool {
    pub name: &'static str,
    /// A command that succeeds if the tool is there.
    probe: &'static [&'static str],
    installed: OnceLock<bool>,
}

pub static Z3: Tool = Tool::new("z3", &["z3", "--version"]);
pub static CVC5: Tool = Tool::new("cvc5", &["cvc5", "--version"]);
pub static CHROMIUM: Tool = Tool::new("chromium", &["chromium", "--version"]);
pub static DOT: Tool = Tool::new("dot", &["dot", "-V"]);
pub static PDFLATEX: Tool = Tool::new("pdflatex", &["pdflatex", "--version"]);
pub static PDFTOTEXT: Tool = Tool::new("pdftotext", &["pdftotext", "-v"]);
pub static PYTHON: Tool = Tool::new("Python 3.10", &["python3", "-c", "match 0:\n case _: pass"]);
pub static PYTHON_Z3: Tool = Tool::new("z3-solver for Python", &["python3", "-c", "import z3; z3.Int('x')"]);
pub static UNICORN: Tool = Tool::new("unicorn for Python", &["python3", "-c", "from unicorn import UC_TLB_VIRTUAL"]);
pub static PY_EVM: Tool = Tool::new("py-evm", &["python3", "-c", "import eth.vm.forks.shanghai"]);
pub static RISC_V_GCC: Tool = Tool::new("GCC for RISC-V", &["riscv64-linux-gnu-gcc", "--version"]);

impl Tool {
    const fn new(name: &'static str, probe: &'static [&'static str]) -> Tool {
        Tool { name, probe, installed: OnceLock::new() }
    }

    pub fn is_installed(&self) -> bool {
        *self.installed.get_or_init(|| {
            let output = Command::new(self.probe[0]).args(&self.probe[1..]).output();
            output.is_ok_and(|output| output.status.success())
        })
    }
}
