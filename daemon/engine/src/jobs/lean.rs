//! Stands in for the SAT solver of Lean's `bv_decide`.
//!
//! Lean ends its solver after a time that it does not tell. So the first proof comes from the very CaDiCaL that Lean
//! would have run, if that is found, and goes straight to Lean's file. A smaller one replaces it only if that is ready in
//! time.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::mpsc,
    time::{Duration, Instant},
};

use resolint_formats::{ProofFormat, Source};
use resolint_system::worker::{output_unless_orphaned, parent_program};

use crate::{
    engine::Engine,
    jobs::solve::Solution,
    report::{checker::Checker, error::Error},
    save::destination::Destination,
};

/// Lean's default.
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The part of the time limit that is left unused, for starting and ending the process on a busy machine.
const MARGIN: f64 = 0.06;
/// Winding up a search and saving its result take about this many times as long as reading the first proof.
const WIND_UP: u32 = 4;
/// The exit codes of SAT solvers.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;

/// A command line with which Lean calls its solver.
#[derive(Clone, Debug)]
pub struct LeanCall {
    formula: PathBuf,
    proof: PathBuf,
    format: ProofFormat,
    arguments: Vec<OsString>,
    start: Instant,
}

impl LeanCall {
    /// `None` unless the arguments are two files and then options, of which one is `--lrat`. The clock starts here.
    pub fn parse(arguments: impl IntoIterator<Item = OsString>) -> Option<Self> {
        let arguments: Vec<_> = arguments.into_iter().collect();
        let [formula, proof, options @ ..] = &arguments[..] else { return None };
        let has = |option: &str| options.iter().any(|own| own == option);
        let is_option = |argument: &OsString| argument.as_encoded_bytes().starts_with(b"-");
        (has("--lrat") && options.iter().all(is_option) && !is_option(formula) && !is_option(proof))
            .then_some(())?;
        let is_text = has("--binary=false") || has("--no-binary");
        let format = if is_text { ProofFormat::Lrat } else { ProofFormat::LratBinary };
        Some(Self { formula: formula.into(), proof: proof.into(), format, start: Instant::now(), arguments })
    }

    fn destination(&self, place: impl Fn(&Path) -> Destination) -> Destination {
        place(&self.proof).in_format(self.format).for_checker(Checker::Lean)
    }

    /// `None` if there is no such program, or it gives no answer.
    fn ask_own_solver(&self) -> Option<Solution<()>> {
        let caller =
            parent_program().filter(|program| program.file_stem().is_some_and(|name| name == "lean"));
        let in_toolchain = || Some(Path::new(&std::env::var_os("LEAN_SYSROOT")?).join("bin/lean"));
        let solver = caller.or_else(in_toolchain)?.with_file_name("cadical");
        let mut command = Command::new(solver.with_extension(std::env::consts::EXE_EXTENSION));
        let output = output_unless_orphaned(command.args(&self.arguments).stdin(Stdio::null())).ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        let values = text.lines().filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_whitespace);
        match output.status.code()? {
            UNSATISFIABLE => Some(Solution::Unsatisfiable(())),
            SATISFIABLE => {
                let model = values.filter(|&word| word != "0").map(|word| word.parse().ok());
                model.collect::<Option<_>>().map(Solution::Satisfiable)
            }
            _ => None,
        }
    }
}

impl Engine {
    /// Solves the formula, and leaves the smallest proof that there is time for. The settings' time limit is the one
    /// that Lean has, by default 10 s. Solving itself is not limited, since Lean ends it.
    ///
    /// The answer is for Lean to check. When time runs out, a cancelled thread may still be winding up.
    pub fn answer_lean(&self, call: &LeanCall) -> Result<Solution<()>, Error> {
        let unlimited =
            self.controlled_by(self.control.clone().with_time_limit(Some(Duration::from_secs(1 << 30))));
        match call.ask_own_solver() {
            Some(Solution::Unsatisfiable(())) => {}
            Some(model) => return Ok(model),
            None => match unlimited.solve(&unlimited.read_formula(self.open(&call.formula)?)?)? {
                Solution::Satisfiable(model) => return Ok(Solution::Satisfiable(model)),
                Solution::Unsatisfiable(proof) => {
                    _ = unlimited.save_proof(&proof, &call.destination(|path| Destination::file(path)))?;
                }
            },
        }
        let limit = self.settings.time_limit.unwrap_or(TIME_LIMIT).mul_f64(1.0 - MARGIN);
        let (engine, own_call, (sender, done)) = (unlimited.clone(), call.clone(), mpsc::channel());
        // Without a thread, the first proof stays.
        _ = std::thread::Builder::new().spawn(move || sender.send(engine.shrink_for_lean(&own_call, limit)));
        match done.recv_timeout(limit.saturating_sub(call.start.elapsed())) {
            Ok(Err(error)) => self.control.warn(&format!("the proof stays as the solver wrote it: {error}")),
            Ok(Ok(())) => {}
            Err(_) => unlimited.control.cancel(),
        }
        Ok(Solution::Unsatisfiable(()))
    }

    fn shrink_for_lean(&self, call: &LeanCall, limit: Duration) -> Result<(), Error> {
        let (reading, destination) = (Instant::now(), call.destination(|path| Destination::in_place(path)));
        let formula = self.read_formula(self.open(&call.formula)?)?;
        let proof = self.read_proof(&formula, Source::open(&call.proof)?)?;
        let left =
            limit.saturating_sub(call.start.elapsed() + WIND_UP * reading.elapsed() + limit.mul_f64(MARGIN));
        let searching = self.controlled_by(self.control.clone().with_time_limit(Some(left)));
        self.save_proof(&searching.compress_for(proof, &destination)?.proof, &destination).map(drop)
    }
}
