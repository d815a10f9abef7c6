//! Tells the binary formats apart by reading the sample as each, since their first bytes are alike.

use super::sample::Sample;
use crate::{
    Code, Kind, ProofFormat, StepKind,
    scan::{Scanner, step::Step},
};

/// How many lemmas a format must read before it is chosen.
const ENOUGH: usize = 64;

/// Whether the sample is binary data. After a letter that can begin a step, one byte that text would not have
/// is enough, such as the zero that ends every binary step. A sample that begins like neither a step nor
/// DIMACS must have more than one control character in twenty bytes; random data has one in ten.
pub(super) fn is_binary(sample: &Sample) -> bool {
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    match sample.bytes[..] {
        [b'a' | b'd' | b'o', ..] => {
            let first_step =
                sample.bytes.split(|byte| matches!(byte, b'\n' | b'c')).next().unwrap_or_default();
            sample.bytes.contains(&0)
                || first_step.iter().any(|byte| is_control(&byte))
                || str::from_utf8(first_step).is_err()
        }
        [1..=4 | b'i', ..] if sample.bytes.contains(&0) => true,
        [b'p' | b'-' | b'{' | b'0'..=b'9', b' ' | b'\t' | b'\r' | b'\n' | b'0'..=b'9', ..] => false,
        _ => sample.bytes.iter().filter(is_control).count() > 1 + sample.bytes.len() / 20,
    }
}

/// The format that reads the sample best. `None` asks for a larger sample.
pub(super) fn detect(sample: &Sample) -> Option<Kind> {
    use ProofFormat::{DratBinary, DsrBinary, FratBinary, LratBinary, LratOldBinary, LsrBinary};
    let formats: &[_] = match sample.bytes[0] {
        1 | 2 => &[DsrBinary],
        3 | 4 => &[LsrBinary],
        b'i' if sample.bytes.len() > 2
            && sample.bytes[..sample.bytes.len().min(64)].windows(2).any(|pair| pair == b"\0i") =>
        {
            return Some(Kind::IDRUP);
        }
        _ => &[DratBinary, LratBinary, LratOldBinary, FratBinary],
    };
    let trials: Vec<_> = formats.iter().map(|&format| Trial::run(sample, format)).collect();
    let is_named = |trial: &Trial| {
        sample.named_proof().map(ProofFormat::extension) == Some(trial.format.plain().extension())
    };
    let best = trials.iter().min_by_key(|trial| (trial.penalty(sample), !is_named(trial)))?;
    if best.is_broken && best.read < 4 && (best.read == 0 || !is_named(best)) {
        return Some(Kind::Other("binary data of an unknown kind"));
    }
    (best.lemmas >= ENOUGH || best.is_broken || sample.is_last).then_some(Kind::Proof(best.format))
}

/// How well the sample reads as one format.
struct Trial {
    format: ProofFormat,
    /// The steps that were read without a fault.
    read: usize,
    bytes: u64,
    lemmas: usize,
    /// Lemmas that are well formed, but unlike any that a solver writes.
    implausible_lemmas: usize,
    has_odd_id: bool,
    is_broken: bool,
    is_cut_off: bool,
}

impl Trial {
    fn run(sample: &Sample, format: ProofFormat) -> Self {
        let mut trial = Self {
            format,
            read: 0,
            bytes: 0,
            lemmas: 0,
            implausible_lemmas: 0,
            has_odd_id: false,
            is_broken: false,
            is_cut_off: false,
        };
        let (mut scanner, mut step) = (Scanner::within(&sample.bytes, 0), Step::default());
        let (mut highest_id, mut is_refuted) = (0, false);
        while let Some(outcome) = step.read(&mut scanner, format).filter(|_| trial.lemmas < ENOUGH) {
            if let Err(problem) = outcome {
                trial.is_cut_off = problem.code == Code::EndsEarly;
                trial.is_broken = !trial.is_cut_off && problem.code != Code::UnsupportedFormat;
                break;
            }
            (trial.read, trial.bytes) = (trial.read + 1, step.span.end);
            if matches!(step.kind, StepKind::Lemma | StepKind::Input) {
                trial.lemmas += 1;
                trial.has_odd_id |= step.file_id() % 2 == 1;
                highest_id = highest_id.max(step.file_id());
                let cites_ahead = step.hints.iter().any(|hint| hint.unsigned_abs() > highest_id);
                trial.implausible_lemmas += usize::from(cites_ahead || (is_refuted && format.is_lrat()));
                is_refuted |= step.literals.is_empty();
            }
        }
        trial.is_broken |= scanner.close().is_err();
        trial
    }

    /// Ranks the trials: the format with the lowest penalty is chosen. Earlier parts of the tuple weigh more.
    fn penalty(&self, sample: &Sample) -> impl Ord + use<> {
        // New binary LRAT doubles each step's id and the old one does not, so a new file also reads as an old
        // one whose ids are all even.
        let is_new_as_old = self.format == ProofFormat::LratOldBinary && !self.has_odd_id && self.lemmas > 1;
        let is_mostly_implausible = 2 * self.implausible_lemmas > self.lemmas;
        let unread = if self.is_broken { u64::MAX - self.bytes } else { 0 };
        let is_broken_at_once = self.is_broken && self.lemmas < 8;
        (
            is_new_as_old,
            is_broken_at_once,
            is_mostly_implausible,
            unread,
            self.is_cut_off && sample.is_whole_file,
        )
    }
}
