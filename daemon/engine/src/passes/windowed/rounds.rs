//! Decides which pass sweeps a spilled proof next, and keeps the best result.
//!
//! A lemma that crosses a cut can be neither dropped nor changed much. So a search goes over the proof several times,
//! and cuts elsewhere each time.

use std::{sync::Arc, time::Instant};

use fastrand::Rng;
use resolint_host::Pass;
use resolint_plugin_api::{
    Figures,
    sdk::{Effort, Parameters},
};

use crate::{
    passes::{
        schedule::{
            allowance::{Allowance, items},
            record::{Offer, PassRecord},
            scheduler::{Plan, Scheduled},
        },
        windowed::sweep::{Cuts, sweep},
    },
    report::{error::Error, text::grouped},
    settings::control::{Control, Event},
    verify::{
        formula::Subject,
        memory::{Memory, weight},
        own_proofs::Rank,
        spill::VerifiedSpill,
    },
};

/// A window that is dressed up as a refutation takes this many times the memory.
const SELECTOR_COST: u64 = 3;
/// A sweep that gains less than one in this many is the last of its pass.
const LEAST_GAIN: u64 = 200;
/// For each hint and literal, the work that a sweep needs to get anywhere. The default effort then has three.
const SWEEP_WORK: u64 = 39;

/// As [`schedule`](crate::passes::schedule::scheduler::schedule), within `memory`.
pub(crate) fn schedule_in_windows(
    plan: Plan,
    subject: &Subject,
    trimmed: Arc<VerifiedSpill>,
    untrimmed: Figures,
    (parameters, memory): (Parameters, Memory),
    control: &Control,
) -> Result<Scheduled<Arc<VerifiedSpill>>, Error> {
    let allowance = Allowance::new(untrimmed, parameters, control.has_time_limit());
    let (passes, is_listed) = plan.into_passes();
    let mut rounds = Rounds {
        passes: &passes,
        subject,
        parameters,
        memory,
        control,
        random: Rng::with_seed(parameters.seed),
        rank: subject.rank_steps(trimmed.steps(), trimmed.figures(), parameters.objective),
        scheduled: Scheduled {
            proof: trimmed,
            records: passes.iter().map(PassRecord::of).collect(),
            errors: Vec::new(),
        },
        work: 0,
    };
    let outcome = match parameters.effort {
        _ if is_listed => (0..passes.len()).try_for_each(|pass| rounds.run(pass, allowance.work).map(drop)),
        Effort::Fast => (0..passes.len()).try_for_each(|pass| {
            let work_left = allowance.fast_turn(&passes[pass], rounds.work, rounds.scheduled.proof.figures());
            work_left.map_or(Ok(()), |work_limit| rounds.run(pass, work_limit).map(drop))
        }),
        Effort::Default | Effort::Max => rounds.search(&allowance, untrimmed),
    };
    match outcome {
        // The best proof so far is whole, and saving it may need no scratch file.
        Err(error @ Error::File(resolint_formats::Error::Scratch { .. })) => {
            control.warn(&format!("the search ended early: {error}"))
        }
        outcome => outcome?,
    }
    Ok(rounds.scheduled)
}

struct Rounds<'a> {
    passes: &'a [Pass],
    subject: &'a Subject,
    parameters: Parameters,
    memory: Memory,
    control: &'a Control,
    random: Rng,
    rank: Rank,
    scheduled: Scheduled<Arc<VerifiedSpill>>,
    work: u64,
}

impl Rounds<'_> {
    /// The passes that accept windows take turns while they gain. Then each of the others gets one sweep.
    fn search(&mut self, allowance: &Allowance, untrimmed: Figures) -> Result<(), Error> {
        let (mut gaining, others): (Vec<_>, Vec<_>) =
            (0..self.passes.len()).partition(|&pass| self.passes[pass].info().accepts_windows);
        let sweep_work = SWEEP_WORK * items(untrimmed);
        // Small windows gain less for their work, and a third more of it makes up for that.
        let all_work = allowance.work.saturating_add(allowance.work / 3);
        let mut rounds = 0;
        while !gaining.is_empty() {
            let mut still_gaining = Vec::new();
            for pass in gaining {
                let work_left = all_work.saturating_sub(self.work);
                let is_due = rounds == 0 || work_left >= SWEEP_WORK * items(self.scheduled.proof.figures());
                // Later sweeps have to search deeper to find anything.
                let work_limit = (sweep_work << (rounds / 2).min(3)).min(work_left).max(1);
                if is_due && self.run(pass, work_limit)? * LEAST_GAIN > self.rank.0 {
                    still_gaining.push(pass);
                }
            }
            (gaining, rounds) = (still_gaining, rounds + 1);
        }
        others
            .into_iter()
            .try_for_each(|pass| self.run(pass, SWEEP_WORK * items(self.scheduled.proof.figures())).map(drop))
    }

    /// One sweep. Returns its gain.
    fn run(&mut self, position: usize, work_limit: u64) -> Result<u64, Error> {
        let (pass, old, started) = (&self.passes[position], &self.scheduled.proof, Instant::now());
        if self.control.should_stop() || self.scheduled.errors.iter().any(|error| error.pass == pass.name()) {
            return Ok(0);
        }
        self.control.notify(Event::Stage(pass.name()));
        let (largest, memory_limit) = self.memory.window(old.figures());
        let others = if pass.info().accepts_windows { largest } else { largest / SELECTOR_COST }.max(1);
        let first =
            if weight(old.figures()) <= others { u64::MAX } else { self.random.u64(others / 4..=others) };
        let parameters =
            Parameters { work_limit, memory_limit, seed: self.random.u64(..), ..self.parameters };
        let swept = sweep(pass, self.subject, old, Cuts { first, others }, parameters, self.control)?;
        self.control.notify(Event::Stage("trimming"));
        let new = VerifiedSpill::of_own(old.formula(), &swept.steps, &self.control.until_cancelled())?;
        let rank = self.subject.rank_steps(new.steps(), new.figures(), self.parameters.objective);
        // The searches cite lemmas long after the solver did, and the result must still be checked within the limit.
        let is_better = rank <= self.rank && self.memory.allows_result(new.census());
        let offer = if is_better { swept.offer } else { Offer::Worse };
        let gain = if is_better { self.rank.0 - rank.0 } else { 0 };
        if is_better {
            (self.rank, self.scheduled.proof) = (rank, Arc::new(new));
            self.control.notify(Event::Status(&format!("best so far: {}", grouped(rank.0))));
        }
        let record = &mut self.scheduled.records[position];
        record.gain += gain;
        record.count_run(swept.work, started.elapsed(), swept.cut_off, offer);
        self.work = self.work.saturating_add(swept.work);
        self.scheduled.errors.extend(swept.error);
        Ok(gain)
    }
}
