//! Tells the text formats apart: the first lines vote by their shape.

use rustc_hash::FxHashSet;

use super::sample::Sample;
use crate::{
    Kind, ProofFormat, StepKind,
    scan::{Scanner, step::Step},
};

const SAMPLED_LINES: usize = 200;

/// What a line looks like, as far as that hints at a format.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// Only this kind of file has such a line.
    Only(Kind),
    /// Numbers and one 0.
    Clause,
    /// An id, numbers, 0, numbers, 0.
    Chain,
    /// Other numbers, such as a part of a wrapped step.
    Numbers,
    Prose,
}

/// Goes by the header if there is one, and otherwise by the shapes of the lines. `None` asks for a larger
/// sample.
pub(super) fn detect(sample: &Sample) -> Option<Kind> {
    let mut scanner = Scanner::within(&sample.bytes, 0);
    let mut shapes = Vec::new();
    while shapes.len() < SAMPLED_LINES && scanner.skip_comments().is_some() {
        let start = scanner.offset() as usize;
        scanner.skip_line();
        let line = &sample.bytes[start..scanner.offset() as usize];
        let is_cut_off = scanner.peek().is_none() && !sample.is_last;
        if words(line).next() == Some(b"p") {
            let word = line.split(|byte| !byte.is_ascii_graphic()).filter(|word| !word.is_empty()).nth(1);
            let word = word.unwrap_or_default().to_ascii_lowercase();
            let kind = Kind::from_header_word(&word).unwrap_or(Kind::Cnf);
            scanner.skip_comments();
            let extension = scanner.keyword_ahead().and_then(Kind::from_line_letter);
            return Some(extension.filter(|_| kind == Kind::Cnf).unwrap_or(kind));
        }
        shapes.extend(shape(line).filter(|shape| !is_cut_off || matches!(shape, Shape::Only(_))));
    }
    if shapes.len() < 4 && !sample.is_last {
        return None;
    }
    by_majority(sample, &shapes)
}

/// What a file is that has only lines like this one, if it is a solver's answer.
pub(super) fn answer_in(line: &[u8]) -> Option<Kind> {
    let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    match (words.next()?, words.next()?) {
        (b"s", [b'A'..=b'Z', b'A'..=b'Z', ..]) => Some(Kind::LOG),
        (b"v", number) if is_number(number) => Some(Kind::MODEL),
        _ => None,
    }
}

/// A log has a verdict on a line of its own, or as MiniSat's result file begins with one.
fn solver_output(text: &[u8]) -> Option<Kind> {
    let lines = || text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let is_verdict = |line: &[u8]| matches!(line, b"SATISFIABLE" | b"UNSATISFIABLE" | b"INDETERMINATE");
    match lines().next()? {
        b"SAT" => Some(Kind::MODEL),
        b"UNSAT" | b"INDET" => Some(Kind::LOG),
        _ if lines().any(|line| answer_in(line) == Some(Kind::MODEL)) => Some(Kind::MODEL),
        _ => lines().any(|line| is_verdict(line) || answer_in(line).is_some()).then_some(Kind::LOG),
    }
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let code = line.split(|&byte| byte == b'c').next().unwrap_or_default();
    code.split(|byte| !byte.is_ascii_graphic()).filter(|word| !word.is_empty())
}

fn is_number(word: &[u8]) -> bool {
    word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word).iter().all(u8::is_ascii_digit)
}

fn shape(line: &[u8]) -> Option<Shape> {
    let proof = |format| Shape::Only(Kind::Proof(format));
    let mut rest = words(line);
    let (first, second) = (rest.next()?, rest.next());
    Some(match (first, second.unwrap_or(b"0")) {
        _ if answer_in(line).is_some() => return None,
        (b"d", _) if second.is_none() => proof(ProofFormat::Drat),
        ([letter], _) if second.is_none() && letter.is_ascii_alphabetic() => Shape::Prose,
        ([b'%', b'R', b'U', b'P', ..], _) => proof(ProofFormat::Drat),
        ([b'{', b'0'..=b'9', ..], _) | (b"{", [b'0'..=b'9', ..]) => Shape::Only(Kind::Gcnf),
        (_, b"d") if is_number(first) => proof(ProofFormat::Lrat),
        (_, b"*") if is_number(first) => proof(ProofFormat::TraceCheck),
        (_, second) if !is_number(second) => Shape::Prose,
        (b"o" | b"a" | b"f" | b"r", _) => proof(ProofFormat::Frat),
        (b"d", _) => proof(ProofFormat::Drat),
        (b"i" | b"l" | b"q", _) => Shape::Only(Kind::IDRUP),
        (b"h", _) => Shape::Only(Kind::WEIGHTED),
        ([b'x', digits @ ..], _) if is_number(digits) => Shape::Only(Kind::XOR),
        _ if !is_number(first) => Shape::Prose,
        _ => match (words(line).filter(|word| word == b"0").take(3).count(), first[0]) {
            (1, _) if words(line).last() == Some(b"0") => Shape::Clause,
            (2, b'1'..=b'9') => Shape::Chain,
            _ => Shape::Numbers,
        },
    })
}

fn by_majority(sample: &Sample, shapes: &[Shape]) -> Option<Kind> {
    let votes = |wanted: Shape| shapes.iter().filter(|&&shape| shape == wanted).count();
    let only = |format| votes(Shape::Only(Kind::Proof(format)));
    let prose = votes(Shape::Prose);
    let is_all_prose = prose == shapes.len() && (prose > 1 || sample.named.is_some_and(Kind::is_formula));
    if 2 * prose > shapes.len() && (sample.named.is_none() || is_all_prose) {
        return solver_output(&sample.bytes).or(Some(Kind::Other("text that is no formula or proof")));
    } else if sample.bytes.starts_with(b"SAT") && solver_output(&sample.bytes) == Some(Kind::MODEL) {
        return Some(Kind::MODEL);
    } else if votes(Shape::Only(Kind::IDRUP))
        > only(ProofFormat::Frat) + votes(Shape::Clause) + votes(Shape::Chain)
    {
        return Some(Kind::IDRUP);
    }
    let chains = votes(Shape::Chain) + only(ProofFormat::Lrat) + only(ProofFormat::TraceCheck);
    let clauses = votes(Shape::Clause) + only(ProofFormat::Drat);
    let formula =
        [Kind::Gcnf, Kind::WEIGHTED, Kind::XOR].into_iter().find(|&kind| votes(Shape::Only(kind)) > 0);
    let named = sample.named_proof();
    // Wrapped chains and chains that are being typed have lines that look like clauses.
    let has_partial_chains = matches!(named, Some(ProofFormat::Lrat | ProofFormat::TraceCheck))
        && (chains + votes(Shape::Numbers) > 0 || (clauses <= 1 && !shapes.is_empty()));
    let has_chain_keyword = only(ProofFormat::Lrat) + only(ProofFormat::TraceCheck) > only(ProofFormat::Drat);
    let format = if only(ProofFormat::Frat) > votes(Shape::Clause) + chains {
        ProofFormat::Frat
    } else if let Some(kind) = formula.filter(|_| chains <= clauses) {
        return Some(kind);
    } else if chains > clauses || has_partial_chains || has_chain_keyword {
        return lrat_or_tracecheck(sample);
    } else if only(ProofFormat::Drat) > 0 {
        ProofFormat::Drat
    } else {
        let unshaped = named.filter(|_| clauses == 0);
        return Some(sample.formula_or(unshaped.unwrap_or(ProofFormat::Drat)));
    };
    Some(Kind::Proof(format))
}

/// LRAT and TraceCheck lemmas look alike. A trace defines every id that it cites, at times later;
/// LRAT cites input clauses without restating them, and never cites ahead.
fn lrat_or_tracecheck(sample: &Sample) -> Option<Kind> {
    const ENOUGH: usize = 256;
    let (lrat, trace) = (Kind::Proof(ProofFormat::Lrat), Kind::Proof(ProofFormat::TraceCheck));
    let (mut scanner, mut step) = (Scanner::within(&sample.bytes, 0), Step::default());
    let (mut defined, mut undefined) = (FxHashSet::default(), FxHashSet::default());
    let (mut inputs, mut lemmas, mut cited_ahead, mut is_ascending, mut latest) = (0, 0, 0, true, 0);
    let mut cites_only_lower = true;
    while let Some(outcome) = step.read(&mut scanner, ProofFormat::TraceCheck) {
        if let Err(problem) = outcome {
            let is_deletion = sample.bytes.get(problem.span.end.saturating_sub(1) as usize) == Some(&b'd');
            let has_candidate = step.hints.iter().any(|&hint| hint < 0) && sample.named != Some(trace);
            if is_deletion || (has_candidate && !sample.named.is_some_and(Kind::is_formula)) {
                return Some(lrat);
            }
            continue;
        }
        match step.kind {
            StepKind::ImplicitLemma => return Some(trace),
            StepKind::Input => inputs += 1,
            _ => lemmas += 1,
        }
        let id = step.file_id() as i64;
        cites_only_lower &= step.hints.iter().all(|&hint| hint < id);
        undefined.extend(step.hints.iter().copied().filter(|hint| !defined.contains(hint)));
        cited_ahead += usize::from(undefined.remove(&id));
        defined.insert(id);
        is_ascending &= std::mem::replace(&mut latest, id) < id;
    }
    if lemmas >= ENOUGH && 4 * cited_ahead > lemmas {
        return Some(trace);
    } else if !sample.is_last && (lemmas < ENOUGH || !is_ascending) {
        return None;
    }
    Some(match sample.named {
        _ if lemmas > 0 && inputs > 0 && undefined.is_empty() => trace,
        Some(named) if named == lrat || (named == trace && (inputs > 0 || !sample.is_whole_file)) => named,
        // A formula without a header may have two clauses on each line.
        Some(named) if named.is_formula() && !(lemmas > 0 && is_ascending && cites_only_lower) => named,
        // A step without hints is an input clause in TraceCheck, and a RAT step in LRAT. It is LRAT if the
        // ids that are cited but never defined could be those of the formula: all below the id of every step.
        _ if lemmas > 0 && inputs > undefined.len() && undefined.iter().max() > defined.iter().min() => trace,
        _ => lrat,
    })
}
