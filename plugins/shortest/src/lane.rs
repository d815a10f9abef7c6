//! One line of attack on the upper bound: complete a proof, polish it while it is promising, repeat.

use fastrand::Rng;
use resolint_plugin_api::{
    Proof,
    sdk::{Sat, rewriting::Context},
};

use crate::{
    budget::Budget,
    complete::{Prefixes, Start, Strategies, complete_by_dpll, regrow, solve},
    inputs::{Inputs, Measured},
    polish::Polisher,
    settings::Configuration,
};

/// What all lanes see during a round.
#[derive(Clone, Copy)]
pub struct Board<'a> {
    pub inputs: &'a Inputs,
    pub sat: Sat,
    pub configuration: Configuration,
    pub best: &'a Measured,
    /// The length of the first proof, which tells how hard the formula is for the solver.
    pub first_length: u64,
    /// The latest subproblems of the exact search.
    pub starts: &'a [Start],
    /// The memory for one lane.
    pub bytes: u64,
}

/// Where a proof to polish comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// The best proof as it is. Only the leading lane takes it.
    Best,
    /// DPLL, in search of a good order of variables.
    Orders,
    /// The solver, after a prefix of a layer list.
    Solver,
    /// DPLL on what is left of the best proof after a cut.
    Regrowth,
    /// A subproblem of the exact search.
    Subproblem,
}

/// How a source has done in this lane.
struct Account {
    source: Source,
    work: u64,
    /// The length that its proofs have lately been polished to, over the best length at the time.
    excess: f64,
}

pub struct Lane {
    random: Rng,
    accounts: [Account; 5],
    /// The proof in hand, and the position of its source's account.
    polishing: Option<(Polisher, usize)>,
    strategies: Strategies,
    prefixes: Prefixes,
    pub leads: bool,
    /// The work of the last round, and its shortest proof if that beats the best one.
    pub work: u64,
    pub found: Option<Measured>,
}

impl Lane {
    pub fn new(seed: u64, leads: bool) -> Self {
        let sources = [Source::Best, Source::Orders, Source::Solver, Source::Regrowth, Source::Subproblem];
        Self {
            random: Rng::with_seed(seed),
            accounts: sources.map(|source| Account { source, work: 0, excess: 1.0 }),
            polishing: None,
            strategies: Strategies::default(),
            prefixes: Prefixes::default(),
            leads,
            work: 0,
            found: None,
        }
    }

    pub fn round(&mut self, board: Board<'_>, budget: Budget<'_>) {
        let board = Board { bytes: if self.leads { 2 * board.bytes } else { board.bytes }, ..board };
        self.work = 0;
        while self.work < budget.slice.min(budget.limit) && !(budget.should_stop)() {
            let (work_left, seed) = (budget.limit - self.work, self.random.u64(..));
            let (mut polisher, account, work) = match self.polishing.take() {
                Some((mut polisher, account)) => {
                    let mut context = budget.context(work_left, seed);
                    polisher.step(board.inputs, board.bytes, &mut context);
                    (Some(polisher), account, context.work())
                }
                None => {
                    let account = self.pick_account(board);
                    let source = self.accounts[account].source;
                    let mut context = budget.context(work_left.min(source.patience(board)), seed);
                    let proof = self.complete(source, board, &mut context);
                    context.spend(500 + board.inputs.len());
                    (proof.map(|proof| Polisher::new(board.inputs.measure(proof))), account, context.work())
                }
            };
            self.work += work;
            self.accounts[account].work += work;
            let best = self.found.as_ref().unwrap_or(board.best).length;
            let length = polisher.as_ref().map_or(u64::MAX, |polisher| polisher.current.length);
            if length < best {
                self.found = polisher.as_ref().map(|polisher| polisher.current.clone());
            }
            self.polishing = polisher.take_if(|it| it.is_promising(best)).map(|polisher| (polisher, account));
            if self.polishing.is_none() {
                let excess = &mut self.accounts[account].excess;
                *excess = (*excess + (length as f64 / best as f64).clamp(1.0, 3.0)) / 2.0;
            }
        }
    }

    /// The source that is furthest behind its share of the work. Shares follow recent results.
    fn pick_account(&self, board: Board<'_>) -> usize {
        let is_available = |source| match source {
            Source::Best => self.leads,
            Source::Solver => board.configuration != Configuration::Optimality,
            Source::Subproblem => !board.starts.is_empty(),
            Source::Orders | Source::Regrowth => true,
        };
        let load = |account: &Account| {
            (account.work as f64 * account.excess * account.excess * account.excess) as u64
        };
        let available = self.accounts.iter().enumerate().filter(|(_, account)| is_available(account.source));
        available.min_by_key(|(_, account)| load(account)).map_or(0, |(position, _)| position)
    }

    fn complete(&mut self, source: Source, board: Board<'_>, context: &mut Context<'_>) -> Option<Proof> {
        let Board { inputs, best, bytes, .. } = board;
        let by_solver = |start: &Start, context: &mut Context<'_>| {
            solve(inputs, start, board.sat, true, bytes, context).into_proof()
        };
        // The whole formula may have a much better core than the best proof has.
        let mut clauses =
            || if self.random.u32(..3) == 0 { inputs.useful.clone() } else { inputs.core(&best.proof) };
        match source {
            Source::Best => Some(best.proof.clone()),
            Source::Orders => self.strategies.try_some(inputs, clauses(), best.length, bytes, context),
            Source::Solver => by_solver(&self.prefixes.next(inputs, clauses(), context), context),
            Source::Regrowth => regrow(inputs, best, bytes, context),
            Source::Subproblem => {
                let start = self.random.choice(board.starts)?;
                if board.configuration == Configuration::Optimality || self.random.bool() {
                    complete_by_dpll(inputs, start, best.length, bytes, context)
                } else {
                    by_solver(start, context)
                }
            }
        }
    }
}

impl Source {
    /// The work after which a completion is given up.
    fn patience(self, board: Board<'_>) -> u64 {
        let setup = 200 * board.inputs.len() as u64;
        match self {
            Self::Solver => setup + 1_000_000 + 1500 * board.first_length,
            _ => setup + (10_000 * board.best.length).min(30_000_000),
        }
    }
}
