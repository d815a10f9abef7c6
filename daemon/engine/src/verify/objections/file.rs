//! What another checker refuses in the way that a formula and a proof are stored.

use std::io::{BufRead, BufReader};

use resolint_formats::{Code, ProofFormat, Span, read_lrat, write_edited};
use resolint_plugin_api::{ClauseIndex, Lit, Proof};

use super::steps::refused_step;
use crate::{
    report::{
        checker::Checker,
        codes::Builtin,
        diagnostic::FileRole,
        error::Error,
        location::{Draft, Mark, Part},
    },
    verify::{
        checked::{CheckedProof, Contents},
        formula::Formula,
        repeats::Repeats,
    },
};

/// A place, and the reason as the end of a sentence.
type Objection = (Mark, String);

/// The first reason for which `checker` would refuse a proof that is verified.
pub(crate) fn objection(checker: Checker, checked: &CheckedProof) -> Result<Option<Draft>, Error> {
    let draft = |subject: &str, (mark, reason): Objection| {
        Draft::new(Builtin::RefusedByChecker, mark, format!("{checker} would refuse {subject}: {reason}"))
    };
    if let Some(objection) = to_formula(checker, &checked.formula).or(to_comments(checker, checked)?) {
        return Ok(Some(draft("the formula", objection)));
    }
    let (Some(proof), Contents::Lrat(file), None) =
        (&checked.verified, &checked.contents, to_storage(checker, checked))
    else {
        return Ok(to_storage(checker, checked).map(|reason| draft("the file", (checked.top(), reason))));
    };
    // The kernel has put the cases of RAT steps in order.
    let read_again = || {
        read_lrat(
            &checked.source,
            checked.format,
            checked.formula.clause_count(),
            &mut checked.numbering.clone(),
        )
    };
    let stated = proof.has_rat_steps().then(read_again).transpose()?;
    let stated = stated.as_ref().map_or(proof.proof(), |file| &file.proof);
    let of_steps = [
        to_ids(checker, checked),
        to_order_of_literals(checker, checked, stated),
        refused_step(checker, proof, &checked.numbering, Some((stated, &file.deleted_at))),
    ];
    let of_steps = of_steps
        .into_iter()
        .flatten()
        .map(|(step, reason)| draft(&checked.step_name(step), (checked.mark(step).part(Part::Head), reason)));
    let of_lines = [to_warnings(checker, checked), to_lines(checker, checked)?];
    let of_lines = of_lines.into_iter().flatten().map(|objection| draft("the file", objection));
    Ok(of_steps.chain(of_lines).min_by_key(|draft| draft.site.offset))
}

/// Lean has its formula from no file.
pub(crate) fn to_formula(checker: Checker, formula: &Formula) -> Option<Objection> {
    let (clauses, mut repeats) = (formula.view().clauses, Repeats::new(formula.view().highest_variable()));
    match checker {
        Checker::Lean => None,
        Checker::Acl2 => clauses.iter().position(|clause| repeats.repeats_variable(clause)).map(|clause| {
            (formula.mark(ClauseIndex::new(clause)), format!("clause {} has a variable twice", clause + 1))
        }),
        Checker::CakeLpr | Checker::LratTrim => {
            let codes = [Code::MissingHeader, Code::HeaderMismatch].map(Code::name);
            let found = formula.diagnostics.iter().find(|found| codes.contains(&found.code.as_str()))?;
            Some((Mark::span(FileRole::Formula, found.site.span), found.message.clone()))
        }
    }
}

/// Only ACL2's checker of text LRAT minds them.
fn to_comments(checker: Checker, checked: &CheckedProof) -> Result<Option<Objection>, Error> {
    let (source, mut text) = (&checked.formula.source, Vec::new());
    if checker == Checker::Acl2 && checked.format == ProofFormat::Lrat {
        write_edited(&mut text, source.name(), source, &[])?;
    }
    let comment =
        (0..text.len()).find(|&offset| text[offset] == b'c' && (offset == 0 || text[offset - 1] == b'\n'));
    let reason = "it has a comment, which is read only along with binary LRAT";
    Ok(comment.map(|offset| (Mark::span(FileRole::Formula, Span::at(offset as u64)), reason.to_owned())))
}

fn to_order_of_literals(checker: Checker, checked: &CheckedProof, stated: &Proof) -> Option<(usize, String)> {
    let is_sorted = |lemma: &[Lit]| {
        lemma.iter().skip(1).is_sorted_by_key(|literal| checked.numbering.file_variable(literal.var()))
    };
    let step = (checker == Checker::Acl2 && checked.format.is_binary())
        .then(|| stated.lemmas.iter().position(|lemma| !is_sorted(lemma)))??;
    Some((step, "in binary, its literals after the first must be in the order of their variables".to_owned()))
}

fn to_storage(checker: Checker, checked: &CheckedProof) -> Option<String> {
    // A witness is refused at its step, and without one the formats are the same.
    let is_read = checker.reads(checked.format.plain()) && checked.format != ProofFormat::LsrBinary;
    match checked.source.compression() {
        _ if !is_read => Some(format!("it is {}", checked.format.title())),
        Some(_) => Some("it is compressed".to_owned()),
        None => checked.ids().is_empty().then(|| "it has no step".to_owned()),
    }
}

fn to_ids(checker: Checker, checked: &CheckedProof) -> Option<(usize, String)> {
    let earlier = std::iter::once(checked.formula.clause_count() as u64).chain(checked.ids().iter().copied());
    earlier.zip(checked.ids()).enumerate().find_map(|(step, (earlier, &id))| match checker {
        Checker::Lean if id != earlier + 1 => {
            Some((step, format!("it finds clauses by position, so the id must be {}", earlier + 1)))
        }
        Checker::LratTrim if id <= earlier => Some((step, format!("the id must be above {earlier}"))),
        _ => None,
    })
}

fn to_warnings(checker: Checker, checked: &CheckedProof) -> Option<Objection> {
    let mut warnings = checked.diagnostics.iter().filter(|_| checker == Checker::LratTrim);
    let found = warnings.find(|found| found.code == Code::DeletedTwice.name())?;
    Some((Mark::span(FileRole::Proof, found.site.span), found.message.clone()))
}

fn to_lines(checker: Checker, checked: &CheckedProof) -> Result<Option<Objection>, Error> {
    if checked.format.is_binary() {
        return Ok(None);
    }
    let (mut reader, mut line, mut offset) = (BufReader::new(checked.source.stored_bytes()), Vec::new(), 0);
    let unreadable = |cause| resolint_formats::Error::Read { name: checked.source.name().to_owned(), cause };
    while reader.read_until(b'\n', &mut line).map_err(unreadable)? > 0 {
        if let Some(reason) = to_line(checker, &line) {
            return Ok(Some((Mark::span(FileRole::Proof, Span::at(offset)), reason.to_owned())));
        }
        offset += line.len() as u64;
        line.clear();
    }
    Ok(None)
}

fn to_line(checker: Checker, line: &[u8]) -> Option<&'static str> {
    let (text, is_ended) = line.strip_suffix(b"\n").map_or((line, false), |text| (text, true));
    let (is_strict, is_exact) =
        (checker != Checker::CakeLpr, matches!(checker, Checker::Lean | Checker::LratTrim));
    let text = if is_exact { text.strip_suffix(b"\r").unwrap_or(text) } else { text };
    let words = || text.split(|byte| *byte == b' ' || !is_strict && byte.is_ascii_whitespace());
    let words = || words().filter(|word| is_exact || !word.is_empty());
    let is_number = |word: &[u8]| {
        let digits = word.strip_prefix(b"-").unwrap_or(word);
        !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
    };
    let zeros = if words().nth(1) == Some(b"d") { 1 } else { 2 };
    match (checker, text.first()) {
        _ if is_strict && !is_ended => Some("the last line does not end"),
        (Checker::Lean, Some(b'c')) | (Checker::LratTrim, Some(b'c' | b's' | b'v')) => None,
        _ if text.trim_ascii().is_empty() => Some("this line is empty"),
        _ if words().any(<[u8]>::is_empty) || is_strict && text.trim_ascii() != text => {
            Some("this line has a space too many")
        }
        _ if !words().all(|word| is_number(word) || word == b"d") => {
            Some("this line has more than numbers and spaces")
        }
        _ if words().filter(|word| word == b"0").count() != zeros => Some("this line is not one whole step"),
        _ => None,
    }
}
