//! Packs decode to what was written, now and in every later release, and any damage is named.

use std::fs;

use fastrand::Rng;
use resolint_formats::{Code, Error, Expected, Kind, Role, detect, misfit_of_pack, write_proof};
use resolint_plugin_api::{ClauseIndex, Derivation, Formula, Hint, Lit, Origin, Proof, Var};
use resolint_test_support::checkout;

use crate::*;

fn fixture(name: &str) -> Vec<u8> {
    fs::read(checkout().join("tests/fixtures/packs").join(name)).unwrap()
}

/// The roles and the file's literals of all rows.
fn rows(bytes: &[u8], format: ProofFormat) -> Vec<(Role, Vec<i64>)> {
    let mut numbering = Numbering::default();
    let file = read_unelaborated(&source(bytes), format, &mut numbering).unwrap();
    assert_eq!(file.problems.listed(), []);
    let in_file = |clause: &[Lit]| clause.iter().map(|&literal| numbering.file_literal(literal)).collect();
    file.unelaborated.roles.iter().copied().zip(file.unelaborated.clauses.iter().map(in_file)).collect()
}

/// The DRAT files were decoded by another program, written from `docs/packs.md` alone. Never change any of them.
#[test]
fn version_1_decodes_as_it_always_has() {
    for name in ["pigeons", "reuse"] {
        let (pack, file) = (fixture(&format!("{name}.rpack")), formula(fixture(&format!("{name}.cnf"))));
        assert!(
            rows(&pack, ProofFormat::Pack) == rows(&fixture(&format!("{name}.drat.xz")), ProofFormat::Drat),
            "{name}"
        );
        assert_eq!(misfit_of_pack(&source(pack), file.formula.view(), &file.numbering).unwrap(), None);
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_named() {
    let whole = fixture("reuse.rpack");
    let codes = |bytes: &[u8]| {
        assert_eq!(detect(&source(bytes), Expected::Proof).unwrap(), Kind::Proof(ProofFormat::Pack));
        unelaborated(bytes, ProofFormat::Pack)
            .problems
            .listed()
            .iter()
            .map(|problem| problem.code)
            .collect::<Vec<_>>()
    };
    for place in (0..whole.len()).filter(|&place| place < 48 || place % 37 == 0 || place + 16 > whole.len()) {
        assert_eq!(codes(&whole[..place.max(1)]), [Code::EndsEarly], "cut at {place}");
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        assert_eq!(codes(&flipped), [Code::DamagedFile], "flip at {place}");
    }
    assert_eq!(codes(&[&whole[..], b"\n"].concat()), [Code::DamagedFile]);
}

/// Never change these files either.
#[test]
fn version_2_decodes_as_it_always_has() {
    let read = |name: &str, format| {
        read_unelaborated(&source(fixture(name)), format, &mut Numbering::default()).unwrap().unelaborated
    };
    let (pack, text) =
        (read("symmetries.rpack", ProofFormat::Pack), read("symmetries.dsr", ProofFormat::Dsr));
    assert_eq!(fixture("symmetries.rpack")[8], 2);
    assert!(!pack.witnesses.is_empty() && pack.witnesses == text.witnesses && pack.clauses == text.clauses);
}

#[test]
fn a_later_version_is_refused_by_its_number() {
    let mut pack = fixture("reuse.rpack");
    pack[8] = 3;
    let checksum = crc32fast::hash(&pack[..28]);
    pack[28..32].copy_from_slice(&checksum.to_le_bytes());
    let error = read_unelaborated(&source(pack), ProofFormat::Pack, &mut Numbering::default()).unwrap_err();
    assert!(
        matches!(error, Error::LaterVersion { .. }) && error.to_string().contains("has version 3"),
        "{error}"
    );
}

/// The writer does not check steps, so random lemmas do. They fill several blocks.
#[test]
fn lemmas_come_back_and_are_deleted_only_after_their_last_citation() {
    let (mut random, mut proof, mut lemmas) = (Rng::with_seed(1), Proof::default(), Vec::<Vec<i64>>::new());
    let formula = Formula::from_dimacs([[1, 2]]);
    let mut literals = Vec::new();
    for step in 0..40_000 {
        // Dropping the last few literals makes trees.
        literals.truncate(
            random.usize(literals.len().saturating_sub(3)..=literals.len()) * usize::from(random.u8(..8) > 0),
        );
        while literals.len() < 2 || random.u8(..3) == 0 {
            literals
                .push(Var::new(1 + random.u32(..1000) * 60 + literals.len() as u32 % 60).lit(random.bool()));
        }
        let cited = [step, step - random.usize(..=step) * usize::from(random.u8(..4) == 0)];
        proof.push(&literals, &cited.map(|clause| Hint::new(ClauseIndex::new(clause))), Origin::NONE);
        lemmas.push(literals.iter().map(|literal| literal.to_dimacs().into()).collect());
    }
    let derivation = Derivation::new(formula.view(), proof.view());
    let mut pack = Vec::new();
    assert_eq!(
        write_proof(&mut pack, ProofFormat::Pack, derivation, &Numbering::default()).unwrap(),
        pack.len() as u64
    );
    assert!(pack.len() > 1 << 16);

    let sorted = |literals: &[i64]| literals.iter().copied().collect::<std::collections::BTreeSet<_>>();
    let (mut live, mut step, mut deletions) = (std::collections::HashMap::<_, u32>::new(), 0, 0);
    for (role, literals) in
        rows(&pack, ProofFormat::Pack).iter().take_while(|(_, literals)| !literals.is_empty())
    {
        if *role == Role::Deletion {
            *live.get_mut(&sorted(literals)).unwrap() -= 1;
            deletions += 1;
            continue;
        }
        assert_eq!(sorted(literals), sorted(&lemmas[step]));
        let mut cited = proof.hints[step].iter().filter_map(|hint| derivation.step_of(hint.clause()));
        assert!(cited.all(|cited| live[&sorted(&lemmas[cited])] > 0), "step {step}");
        *live.entry(sorted(literals)).or_default() += 1;
        step += 1;
    }
    assert!(step == lemmas.len() && 2 * deletions > step, "{step} lemmas, {deletions} deletions");
}
