//! What is written reads back as the same.

use proptest::prelude::*;
use resolint_formats::{
    Batch, Expected, Kind, LratStream, Role, detect, ensure_writable, write_formula, write_proof,
};
use resolint_kernel::LiveChecker;
use resolint_plugin_api::{Derivation, Figures, Formula, Lit, Proof};
use resolint_test_support::{messy_refutation, seeded};

use crate::*;

fn written(format: ProofFormat, formula: &Formula, proof: &Proof, numbering: &Numbering) -> Vec<u8> {
    let mut bytes = Vec::new();
    let length =
        write_proof(&mut bytes, format, Derivation::new(formula.view(), proof.view()), numbering).unwrap();
    assert_eq!(length, bytes.len() as u64);
    bytes
}

/// A refutation whose variables are spread by `stride`, so that numbers of every length occur.
fn refutation(seed: u64, stride: i32) -> (FormulaFile, Proof) {
    let (mut clauses, mut proof) = messy_refutation(seed, 9);
    let spread = |literal: &Lit| Lit::from_dimacs(literal.to_dimacs() * stride);
    clauses.clauses.items_mut().iter_mut().for_each(|literal| *literal = spread(literal));
    let mut text = Vec::new();
    write_formula(&mut text, clauses.view(), None, &Numbering::default()).unwrap();
    let file = formula(text);
    let internal = |literal: &Lit| file.numbering.literal(spread(literal).to_dimacs().into()).unwrap();
    proof.lemmas.items_mut().iter_mut().for_each(|literal| *literal = internal(literal));
    (file, proof)
}

fn strides() -> impl Strategy<Value = i32> {
    (0..28_u32).prop_map(|bits| 1 << bits)
}

fn rows_with(file: &UnelaboratedFile, role: Role) -> impl Iterator<Item = &[Lit]> {
    file.unelaborated
        .clauses
        .iter()
        .zip(&file.unelaborated.roles)
        .filter(move |row| *row.1 == role)
        .map(|row| row.0)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn formulas(
        clauses in prop::collection::vec((0..=i32::MAX, prop::collection::vec((1..=i32::MAX, 0..31_u32, any::<bool>()), 0..30)), 1..20),
        has_groups: bool,
    ) {
        let mut text = String::new();
        let mut highest = 0;
        for (group, literals) in &clauses {
            text += &if has_groups { format!("{{{group}}} ") } else { String::new() };
            for &(bits, shift, is_negative) in literals {
                let variable = (bits >> shift).max(1);
                highest = highest.max(variable);
                text += &format!("{}{variable} ", if is_negative { "-" } else { "" });
            }
            text += "0\n";
        }
        let header = match clauses.iter().map(|clause| clause.0).max().filter(|_| has_groups) {
            Some(groups) => format!("p gcnf {highest} {} {groups}\n", clauses.len()),
            None => format!("p cnf {highest} {}\n", clauses.len()),
        };
        let file = formula(&text);
        let mut copy = Vec::new();
        write_formula(&mut copy, file.formula.view(), None, &file.numbering).unwrap();
        assert_eq!(String::from_utf8(copy).unwrap(), header + &text);
    }

    #[test]
    fn lrat_deletes_each_clause_after_its_last_use(seed: u64, stride in strides(), is_binary: bool) {
        let (file, proof) = refutation(seed, stride);
        let format = if is_binary { ProofFormat::LratBinary } else { ProofFormat::Lrat };
        let copy = source(written(format, &file.formula, &proof, &file.numbering));
        assert_eq!(detect(&copy, Expected::Proof).unwrap(), Kind::Proof(format));
        let inputs = file.offsets.len();
        let read = read_lrat(&copy, format, inputs, &mut file.numbering.clone()).unwrap();
        assert_eq!((&read.proof, read.problems.listed()), (&proof, &[][..]));
        for (clause, last_use) in Derivation::new(file.formula.view(), proof.view()).last_uses().into_iter().enumerate() {
            let due = last_use.map_or((clause + 1).saturating_sub(inputs), |step| step as usize + 1);
            assert_eq!(read.deleted_at[clause], if due < proof.len() { due as u32 } else { LratFile::NEVER });
        }

        let mut stream = LratStream::new(&copy, format, inputs, file.numbering).unwrap();
        let (mut checker, mut batch) = (LiveChecker::new(file.formula.view()), Batch::default());
        while stream.fill(&mut batch) {
            for step in batch.steps() {
                step.deleted.iter().for_each(|&slot| checker.delete(slot));
                checker.add(step.slot, step.lemma, step.hints).unwrap();
            }
        }
        assert!(checker.is_verified());
        assert_eq!(stream.finish().unwrap(), Some(Figures::of(Derivation::new(file.formula.view(), proof.view()))));
    }

    #[test]
    fn drat(seed: u64, stride in strides(), is_binary: bool) {
        let (mut file, proof) = refutation(seed, stride);
        let format = if is_binary { ProofFormat::DratBinary } else { ProofFormat::Drat };
        let copy = source(written(format, &file.formula, &proof, &file.numbering));
        assert_eq!(detect(&copy, Expected::Proof).unwrap(), Kind::Proof(format));
        let read = read_unelaborated(&copy, format, &mut file.numbering).unwrap();
        assert!(rows_with(&read, Role::Lemma).eq(proof.lemmas.iter()));
    }

    #[test]
    fn trace(seed: u64, stride in strides()) {
        let (mut file, proof) = refutation(seed, stride);
        // A tautology needs no hints, and would read back as an input clause.
        prop_assume!(proof.hints.iter().all(|hints| !hints.is_empty()));
        let copy = source(written(ProofFormat::TraceCheck, &file.formula, &proof, &file.numbering));
        assert_eq!(detect(&copy, Expected::Proof).unwrap(), Kind::Proof(ProofFormat::TraceCheck));
        let read = read_unelaborated(&copy, ProofFormat::TraceCheck, &mut file.numbering).unwrap();
        assert!(rows_with(&read, Role::Lemma).eq(proof.lemmas.iter()));
        let rows = &read.unelaborated;
        let cited = rows.hints.view().items().iter().map(|&row| &rows.clauses[row as usize]);
        let derivation = Derivation::new(file.formula.view(), proof.view());
        assert!(cited.eq(proof.hints.view().items().iter().map(|hint| derivation.clause(hint.clause()))));
    }
}

#[test]
fn binary_frat_reads_like_text() {
    let binary = b"o\x07\x04\x06\0o\x08\x04\x07\0a\x09\x04\0l\x0e\x10\0d\x07\x04\x06\0a\x0a\0f\x08\x04\x07\0f\x09\x04\0f\x0a\0";
    let (binary, text) =
        (unelaborated(binary, ProofFormat::FratBinary), unelaborated(FRAT, ProofFormat::Frat));
    assert_eq!(
        (binary.unelaborated, binary.ids, binary.problems),
        (text.unelaborated, text.ids, text.problems)
    );
}

#[test]
fn a_unit_is_deleted_in_drat_only_for_the_sake_of_a_pivot() {
    let formula = Formula::from_dimacs([&[1][..], &[2], &[3, 4], &[]]);
    let proof = Proof::from_dimacs([(&[-1][..], &[][..]), (&[], &[4])]);
    assert_eq!(
        written(ProofFormat::Drat, &formula, &proof, &Numbering::default()),
        b"d 1 0\nd 3 4 0\n-1 0\n0\n"
    );
}

#[test]
fn tracecheck_refuses_rat_steps() {
    assert!(
        ensure_writable(ProofFormat::TraceCheck, true, resolint_plugin_api::Witnesses::NONE)
            .unwrap_err()
            .to_string()
            .contains("RAT")
    );
    assert!(
        ensure_writable(ProofFormat::Drat, true, resolint_plugin_api::Witnesses::NONE).is_ok()
            && ensure_writable(ProofFormat::Frat, false, resolint_plugin_api::Witnesses::NONE).is_err()
    );
}
