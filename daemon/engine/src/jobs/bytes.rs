//! Compresses at the highest effort for a format without hints.
//!
//! The passes for hints add lemmas, which costs bytes, but on a structured formula they find a far shorter proof. Which
//! weighs more shows only once the passes for bytes have run. So those run on both proofs.

use resolint_host::Pass;
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Figures, Objective,
    sdk::{Effort, Parameters},
};

use crate::{
    passes::schedule::{
        record::PassRecord,
        scheduler::{Plan, Scheduled, schedule},
    },
    settings::control::Control,
    verify::{formula::Subject, own_proofs::steps_of},
};

/// The share of the time that the search for a short proof may take. The rest is for its bytes.
const SEARCH_SHARE: f64 = 0.75;

pub(super) fn search_for_bytes(
    passes: Vec<Pass>,
    subject: &Subject,
    start: VerifiedProof,
    untrimmed: Figures,
    parameters: Parameters,
    control: &Control,
) -> Scheduled {
    let (for_bytes, others): (Vec<_>, Vec<_>) = passes.into_iter().partition(|pass| pass.info().for_bytes);
    let run = |plan, proof, parameters, control: &Control| {
        schedule(plan, subject, proof, untrimmed, parameters, control)
    };
    let as_usual = Parameters { effort: Effort::Default, ..parameters };
    let direct = run(Plan::Listed(for_bytes.clone()), start.clone(), as_usual, control);
    if control.should_stop() {
        return direct;
    }
    let for_size = Parameters { objective: Objective::Size, ..parameters };
    let mut short = run(Plan::Automatic(others), start, for_size, &control.with_share_of_time(SEARCH_SHARE));
    // What a stopped search has found still gets the linear part of the passes.
    let quick = Parameters { effort: Effort::Fast, ..parameters };
    let mut indirect = match control.should_stop() {
        true => run(Plan::Listed(for_bytes.clone()), short.proof, quick, &control.until_cancelled()),
        false => run(Plan::Listed(for_bytes.clone()), short.proof, parameters, control),
    };
    let bytes = |proof: &VerifiedProof| subject.rank(proof, Objective::Bytes).0;
    let further = bytes(&direct.proof).saturating_sub(bytes(&indirect.proof));
    credit(&mut short.records, further);
    credit(&mut indirect.records, 0);
    let best = if further > 0 { indirect.proof } else { direct.proof.clone() };
    let mut last = run(Plan::Automatic(for_bytes), best, parameters, control);
    // The estimate can be wrong by a tenth, and this effort must not give more bytes than the default.
    let stored = |proof: &VerifiedProof| subject.storage.map(|storage| storage.stored_bytes(steps_of(proof)));
    if last.proof.proof() != direct.proof.proof() && stored(&direct.proof) < stored(&last.proof) {
        last.proof = direct.proof;
        credit(&mut short.records, 0);
        credit(&mut last.records, 0);
    }
    let earlier =
        [(direct.records, direct.errors), (short.records, short.errors), (indirect.records, indirect.errors)];
    for (records, errors) in earlier {
        records.into_iter().for_each(|record| add_record(&mut last.records, record));
        last.errors.extend(errors);
    }
    last.errors.sort_by(|one, other| one.pass.cmp(&other.pass));
    last.errors.dedup_by(|one, other| one.pass == other.pass);
    last
}

/// Shares `bytes` among the passes, by what each has gained in another figure.
fn credit(records: &mut [PassRecord], bytes: u64) {
    let total: u128 = records.iter().map(|record| u128::from(record.gain)).sum();
    for record in records {
        record.gain = (u128::from(record.gain) * u128::from(bytes) / total.max(1)) as u64;
    }
}

fn add_record(records: &mut Vec<PassRecord>, record: PassRecord) {
    match records.iter_mut().find(|known| known.name == record.name) {
        Some(known) => known.add(&record),
        None => records.push(record),
    }
}
