//! The inputs that are known, and when each is next looked at.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use resolint_engine::paths::uncompressed;

use crate::event::Outcome;

/// An unfinished or wrong file is reported only if it is still so after this long, as its writer
/// may just be catching up.
const FIRST_RETRY: Duration = Duration::from_secs(2);
const LAST_RETRY: Duration = Duration::from_secs(600);

#[derive(Default)]
struct Input {
    due: Option<Instant>,
    /// The proof's formula, or where that is expected.
    formula: Option<PathBuf>,
    /// How long it last waited for a retry; zero if it has changed since.
    pause: Duration,
    reported: Option<Outcome>,
}

#[derive(Default)]
pub struct Agenda {
    inputs: BTreeMap<PathBuf, Input>,
    queue: BTreeSet<(Instant, PathBuf)>,
    /// Each formula with a proof that depends on it.
    dependents: BTreeSet<(PathBuf, PathBuf)>,
}

impl Agenda {
    /// Starts afresh on a file that is new or has changed.
    pub fn schedule(&mut self, path: &Path, due: Instant) {
        self.inputs.entry(path.to_owned()).or_default().pause = Duration::ZERO;
        self.set_due(path, Some(due));
    }

    pub fn set_due(&mut self, path: &Path, due: Option<Instant>) {
        let Some(input) = self.inputs.get_mut(path) else { return };
        if let Some(before) = std::mem::replace(&mut input.due, due) {
            self.queue.remove(&(before, path.to_owned()));
        }
        self.queue.extend(due.map(|due| (due, path.to_owned())));
    }

    pub fn set_formula(&mut self, proof: &Path, formula: Option<PathBuf>) {
        let Some(input) = self.inputs.get_mut(proof) else { return };
        if let Some(before) = std::mem::replace(&mut input.formula, formula.clone()) {
            self.dependents.remove(&(before, proof.to_owned()));
        }
        self.dependents.extend(formula.map(|formula| (formula, proof.to_owned())));
    }

    /// Returns whether it was an input.
    pub fn remove(&mut self, path: &Path) -> bool {
        self.set_due(path, None);
        self.set_formula(path, None);
        self.inputs.remove(path).is_some()
    }

    /// The earliest first.
    pub fn queued(&self) -> impl Iterator<Item = &(Instant, PathBuf)> {
        self.queue.iter()
    }

    /// The inputs that use this formula or, going by their names, might.
    pub fn affected_by(&self, formula: &Path) -> Vec<PathBuf> {
        let known = self.dependents.range((formula.to_owned(), PathBuf::new())..);
        let known = known.take_while(|(used, _)| used == formula).map(|(_, proof)| proof);
        let mut prefix = uncompressed(formula).with_extension("").into_os_string();
        prefix.push(".");
        let has_prefix =
            |path: &&PathBuf| path.as_os_str().as_encoded_bytes().starts_with(prefix.as_encoded_bytes());
        let namesakes =
            self.inputs.range(PathBuf::from(&prefix)..).map(|(path, _)| path).take_while(has_prefix);
        known.chain(namesakes).cloned().collect()
    }

    /// Plans the next look at an input after a job that took `time`, and says whether its outcome
    /// is news. `None` stands for a job that was postponed.
    pub fn conclude(&mut self, path: &Path, outcome: Option<&Outcome>, time: Duration) -> bool {
        let Some(input) = self.inputs.get_mut(path) else { return false };
        let is_confirmed = !input.pause.is_zero();
        let (is_news, is_settled) = match (outcome, &input.reported) {
            (None, _) => (false, false),
            (Some(Outcome::Compressed { .. } | Outcome::Reduced { .. }), _) => (true, true),
            (Some(outcome), reported) if *outcome == Outcome::up_to_date() => (reported.is_none(), true),
            (Some(Outcome::Skipped { .. }), reported) => (outcome != reported.as_ref(), true),
            (Some(Outcome::Waiting { .. }), Some(Outcome::Waiting { .. })) => (false, false),
            (Some(Outcome::Failed { .. }), reported) => (outcome != reported.as_ref(), false),
            (Some(_), reported) => (is_confirmed && outcome != reported.as_ref(), false),
        };
        if is_news {
            input.reported = outcome.cloned();
        }
        // No event tells of freed disk space, a released lock or a formula outside the folders.
        if !is_settled && input.due.is_none() {
            input.pause = (2 * input.pause).clamp(FIRST_RETRY, LAST_RETRY);
            let is_costly = matches!(outcome, Some(Outcome::Failed { .. }));
            let pause = if is_costly { input.pause.max(10 * time) } else { input.pause };
            self.set_due(path, Some(Instant::now() + pause));
        }
        is_news
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_affects_its_namesakes_and_its_known_proofs() {
        let mut agenda = Agenda::default();
        for name in ["w/a.lrat", "w/a.cnf.drat", "w/a-1.lrat", "w/ab.lrat", "w/x/a.lrat", "w/y.lrat"] {
            agenda.schedule(name.as_ref(), Instant::now());
        }
        agenda.set_formula("w/y.lrat".as_ref(), Some("w/a.cnf.xz".into()));
        let expected = ["w/y.lrat", "w/a.cnf.drat", "w/a.lrat"].map(PathBuf::from);
        assert_eq!(agenda.affected_by("w/a.cnf.xz".as_ref()), expected);
    }

    #[test]
    fn each_new_reason_to_skip_a_file_is_reported_once() {
        let (mut agenda, path) = (Agenda::default(), Path::new("a.frat"));
        agenda.schedule(path, Instant::now());
        let [rival, kept] = ["its result is that of a.lrat", "kept a.min.lrat"]
            .map(|message| Outcome::Skipped { message: message.to_owned() });
        let news = [&rival, &rival, &kept, &kept, &Outcome::up_to_date()]
            .map(|outcome| agenda.conclude(path, Some(outcome), Duration::ZERO));
        assert_eq!(news, [true, false, true, false, false]);
    }

    #[test]
    fn a_rejection_is_reported_once_and_only_if_it_lasts() {
        let (mut agenda, path) = (Agenda::default(), Path::new("a.lrat"));
        let rejected = Outcome::Rejected(crate::event::Fault::default());
        let look = |agenda: &mut Agenda| {
            agenda.set_due(path, None);
            agenda.conclude(path, Some(&rejected), Duration::ZERO)
        };
        agenda.schedule(path, Instant::now());
        assert!(!look(&mut agenda));
        agenda.schedule(path, Instant::now());
        assert_eq!([(); 3].map(|()| look(&mut agenda)), [false, true, false]);
    }
}
