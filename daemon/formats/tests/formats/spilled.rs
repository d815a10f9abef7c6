//! A proof in a scratch file is written as the same proof in memory is.

use resolint_formats::{Deletions, ProofWriter, Role, SpilledProof, Steps, read_unelaborated};
use resolint_plugin_api::Derivation;
use resolint_test_support::refuted_random_formula;

use crate::*;

fn written(format: ProofFormat, steps: Steps<'_>) -> Vec<u8> {
    let (deletions, numbering, mut bytes) =
        (Deletions::of_steps(steps).unwrap(), Numbering::default(), Vec::new());
    let writer = ProofWriter::new(format, steps, &deletions, &numbering).unwrap();
    writer.chunks().into_iter().for_each(|chunk| _ = writer.write(&mut bytes, chunk).unwrap());
    bytes
}

#[test]
fn every_format_gets_the_same_steps_whatever_the_size_of_the_blocks() {
    let lemmas = |pack: Vec<u8>| {
        let source = Source::from_bytes("a.rpack", pack);
        let rows =
            read_unelaborated(&source, ProofFormat::Pack, &mut Numbering::default()).unwrap().unelaborated;
        let lemmas = rows.clauses.iter().zip(&rows.roles).filter(|(_, role)| **role == Role::Lemma);
        let mut lemmas: Vec<_> = lemmas.map(|(lemma, _)| lemma.to_vec()).collect();
        lemmas.iter_mut().for_each(|lemma| lemma.sort());
        lemmas
    };
    for seed in 0..12 {
        let (formula, proof) = refuted_random_formula(seed, 40);
        let mut spilled = SpilledProof::with_blocks_of(1 << seed).unwrap();
        for (lemma, hints) in proof.lemmas.iter().zip(proof.hints.iter()) {
            spilled.push(lemma, hints.iter().copied()).unwrap();
        }
        let both =
            [Derivation::new(formula.view(), proof.view()).into(), Steps::spilled(formula.view(), &spilled)];
        for &format in ProofFormat::WRITTEN {
            let [held, spilled] = both.map(|steps| written(format, steps));
            assert!(
                held == spilled || format == ProofFormat::Pack && lemmas(held) == lemmas(spilled),
                "{format:?}"
            );
        }
    }
}
