//! CaDiCaL behind an interface that never aborts on misuse.

use std::{cell::RefCell, rc::Rc};

use cadical_sys::{CaDiCal, State, Status, Terminator};
use resolint_plugin_api::{Lit, Proof, abi::*};
use resolint_system::environment::without_variables;

use super::trace::SharedTrace;

/// These would make CaDiCaL print, write steps that are not resolution, or demand declared variables.
const RESERVED_OPTIONS: [&str; 9] =
    ["factor", "factorcheck", "frat", "idrup", "lidrup", "log", "lrat", "veripb", "verbose"];

/// An option that is not CaDiCaL's. With it, a clause that is added straight after an unsatisfiable answer must be the
/// negation of the failed assumptions, and later proofs derive it rather than cite it.
pub const DERIVE_CONCLUSIONS: &str = "derive-conclusions";

/// The work that is counted for a conflict's analysis and bookkeeping, on top of its propagations.
const WORK_PER_CONFLICT: u64 = 100;

type StopCallback = Box<dyn Fn() -> bool>;

#[derive(Clone, Default)]
struct StopHook(Rc<RefCell<Option<StopCallback>>>);

impl Terminator for StopHook {
    fn terminated(&mut self) -> bool {
        self.0.borrow().as_ref().is_some_and(|should_stop| should_stop())
    }
}

pub(super) struct Engine {
    solver: CaDiCal,
    stop_hook: StopHook,
    trace: Option<SharedTrace>,
    proof: Option<Proof>,
    /// Set once a malformed clause was refused: no answer would be about the caller's formula.
    broken: bool,
    derives_conclusions: bool,
    literals_added: u64,
    numbers: Vec<i32>,
}

fn are_literals(literals: &[Lit]) -> bool {
    literals.iter().all(|literal| literal.var().number() != 0)
}

impl Engine {
    pub fn new(tracing: bool, seed: u64) -> Self {
        // CaDiCaL takes its options from the environment, which would change results or break proofs.
        let mut solver = without_variables("CADICAL", CaDiCal::new);
        solver.set("factor", 0);
        solver.set("seed", (seed % 2_000_000_000) as i32);
        let stop_hook = StopHook::default();
        solver.connect_terminator(stop_hook.clone());
        let trace = tracing.then(SharedTrace::default);
        if let Some(trace) = &trace {
            solver.connect_proof_tracer1(trace.clone(), true, false);
        }
        Self {
            solver,
            stop_hook,
            trace,
            proof: None,
            broken: false,
            derives_conclusions: false,
            literals_added: 0,
            numbers: Vec::new(),
        }
    }

    pub fn set_option(&mut self, name: &str, value: i32) -> bool {
        if name == DERIVE_CONCLUSIONS {
            self.derives_conclusions = value != 0;
            return true;
        }
        self.solver.state() == State::CONFIGURING
            && !RESERVED_OPTIONS.contains(&name)
            && self.solver.set(name, value)
    }

    pub fn add_clause(&mut self, clause: Option<&[Lit]>) {
        let Some(clause) = clause.filter(|clause| are_literals(clause)) else {
            self.broken = true;
            return;
        };
        if let Some(trace) = &self.trace
            && self.derives_conclusions
            && self.solver.state() == State::UNSATISFIED
        {
            self.solver.conclude();
            trace.take_next_input_for_conclusion();
        }
        self.literals_added += clause.len() as u64;
        self.numbers.clear();
        self.numbers.extend(clause.iter().map(|literal| literal.to_dimacs()));
        self.solver.clause6(&self.numbers);
    }

    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        constraint: &[Lit],
        conflict_limit: u64,
        should_stop: Option<StopCallback>,
    ) -> u32 {
        if self.broken || !are_literals(assumptions) || !are_literals(constraint) {
            return RESOLINT_SAT_UNKNOWN;
        }
        self.proof = None;
        if !constraint.is_empty() {
            constraint.iter().for_each(|literal| self.solver.constrain(literal.to_dimacs()));
            self.solver.constrain(0);
        }
        assumptions.iter().for_each(|literal| self.solver.assume(literal.to_dimacs()));
        if let Ok(limit @ 1..) = i32::try_from(conflict_limit) {
            self.solver.limit("conflicts", limit);
        }
        self.stop_hook.0.replace(should_stop);
        let status = self.solver.solve();
        self.stop_hook.0.replace(None);
        match status {
            Status::SATISFIABLE => RESOLINT_SAT_SATISFIABLE,
            Status::UNSATISFIABLE => RESOLINT_SAT_UNSATISFIABLE,
            Status::UNKNOWN => RESOLINT_SAT_UNKNOWN,
        }
    }

    /// Calls `store` with each variable from 1 to `count - 1` and its value.
    pub fn model(&mut self, count: usize, mut store: impl FnMut(usize, bool)) -> bool {
        if self.solver.state() != State::SATISFIED {
            return false;
        }
        let known = self.solver.vars() as usize;
        (1..count)
            .for_each(|variable| store(variable, variable <= known && self.solver.val(variable as i32) > 0));
        true
    }

    pub fn failed(&mut self, assumption: Lit) -> bool {
        self.solver.state() == State::UNSATISFIED
            && are_literals(&[assumption])
            && self.solver.failed(assumption.to_dimacs())
    }

    pub fn fixed(&self, literal: Lit) -> i32 {
        if are_literals(&[literal]) { self.solver.fixed(literal.to_dimacs()).signum() } else { 0 }
    }

    pub fn set_phase(&mut self, literal: Lit) {
        if are_literals(&[literal]) {
            self.solver.phase(literal.to_dimacs());
        }
    }

    /// CaDiCaL counts how often a variable was frozen; here it is frozen or not.
    pub fn set_frozen(&mut self, literal: Lit, frozen: bool) {
        let number = literal.to_dimacs();
        if are_literals(&[literal]) && self.solver.frozen(number) != frozen {
            if frozen { self.solver.freeze(number) } else { self.solver.melt(number) }
        }
    }

    pub fn work(&self) -> u64 {
        let count = |name| self.solver.get_statistic_value(name).max(0) as u64;
        self.literals_added + count("ticks") + count("propagations") + WORK_PER_CONFLICT * count("conflicts")
    }

    pub fn proof(&mut self) -> Option<&Proof> {
        let trace = self.trace.as_ref().filter(|_| self.solver.state() == State::UNSATISFIED)?;
        if self.proof.is_none() {
            self.solver.conclude();
            self.proof = trace.conclusion();
        }
        self.proof.as_ref()
    }
}
