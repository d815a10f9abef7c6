//! Runs the real programs that `--for` names.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Run, Sandbox, bench::peer, checkout};

/// The names that `--for` takes, each with its program.
const PROGRAMS: [(&str, &str); 4] =
    [("lean", "lean"), ("cake-lpr", "cake_lpr"), ("acl2", "acl2"), ("lrat-trim", "lrat-trim")];

/// A checker that is on `PATH`.
pub struct RealChecker {
    pub name: &'static str,
    program: PathBuf,
}

impl RealChecker {
    /// Says which are missing.
    pub fn all() -> Vec<Self> {
        PROGRAMS.iter().filter_map(|&(name, program)| Some(Self { name, program: peer(program)? })).collect()
    }

    pub fn lean() -> Self {
        Self { name: "lean", program: peer("lean").expect("Lean is on PATH") }
    }

    /// Lean can panic for ever on a bad certificate.
    fn command(&self) -> Command {
        let mut command = Command::new("timeout");
        command.arg("600").arg(&self.program).env("LEAN_ABORT_ON_PANIC", "1");
        command
    }

    pub fn accepts(&self, formula: &Path, proof: &Path) -> bool {
        let (mut command, mut input) = (self.command(), String::new());
        match self.name {
            "lean" => {
                command.arg("--run").arg(checkout().join("tests/fixtures/check.lean")).args([formula, proof])
            }
            "acl2" => {
                let is_binary = matches!(fs::read(proof).unwrap().first(), Some(b'a' | b'd'));
                let book = if is_binary { "incremental" } else { "stobj-based" };
                input = format!(
                    "(include-book \"projects/sat/lrat/{book}/run\" :dir :system) (lrat::lrat-check {formula:?} {proof:?})"
                );
                &mut command
            }
            _ => command.args([formula, proof]).envs([("CML_HEAP_SIZE", "2000"), ("CML_STACK_SIZE", "500")]),
        };
        Run::of(&mut command, input.as_bytes())
            .stdout
            .lines()
            .any(|line| line.trim_start_matches("ACL2 !>").starts_with("s VERIFIED"))
    }

    /// Has Lean compile a file of the sandbox, with the sandbox's program and Lean's own CaDiCaL first on `PATH`.
    pub fn compile(&self, sandbox: &Sandbox, file: &str) -> Run {
        let own = sandbox.command();
        let folder = Path::new(own.get_program()).parent().unwrap().to_owned();
        let own_folder = fs::canonicalize(&self.program).unwrap().with_file_name("");
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([folder, own_folder].into_iter().chain(std::env::split_paths(&path)))
            .unwrap();
        Run::of(self.command().arg(sandbox.path(file)).current_dir(sandbox.root()).env("PATH", path), b"")
    }
}

/// A theorem's source, with this solver and `tactic` in place of `bv_decide`.
pub fn with_solver(source: &str, solver: &str, tactic: &str) -> String {
    let (import, rest) = source.split_once('\n').unwrap();
    format!("{import}\nset_option sat.solver \"{solver}\"\n{}", rest.replace("bv_decide", tactic))
}

/// The name of the file that `bv_decide?` has stored.
pub fn stored_certificate(sandbox: &Sandbox) -> String {
    let names =
        fs::read_dir(sandbox.root()).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    names.into_iter().find(|name| name.ends_with(".lrat")).expect("Lean has stored a certificate")
}
