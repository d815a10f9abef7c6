use std::sync::Arc;

use resolint_kernel::{LiveChecker, RecordingChecker, Rejection, Settings, VerifiedProof, check};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula, Hint, Lit, Mapping, Origin, Proof, Var, Witnesses,
};

use crate::assert_unsatisfiable;

/// Bytes from here on end a list.
const END: u8 = 0xc0;
const WITNESS: u8 = 0xb0;

/// Feeds all checkers arbitrary arrays, with no reader in between. The input is the number of
/// clauses, the clauses, and then for each step a lemma, hints and deletions. A byte from [`WITNESS`] on
/// ends a lemma, and pairs of a literal and its image follow.
pub fn kernel(input: &[u8]) {
    let Some((&inputs, input)) = input.split_first() else { return };
    let lists: Vec<&[u8]> = input.split(|&byte| byte >= END).collect();
    let (clauses, steps) = lists.split_at(usize::from(inputs % 16).min(lists.len()));
    let formula =
        Formula { clauses: clauses.iter().map(|clause| literals(clause)).collect(), groups: Vec::new() };
    let mut proof = Proof::default();
    let mut deleted_after = vec![u32::MAX; clauses.len() + steps.len()];
    let formula = Arc::new(formula);
    let (mut witnesses, mut with_witnesses) = (Witnesses::default(), LiveChecker::new(formula.view()));
    let (mut live, mut recorder) =
        (LiveChecker::new(formula.view()), RecordingChecker::new(&formula, Default::default()));
    for (index, step) in steps.chunks_exact(3).enumerate() {
        let mut parts = step[0].splitn(2, |&byte| byte >= WITNESS);
        let (lemma, pairs) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let witness: Vec<_> = pairs.as_chunks().0.iter().map(mapping).collect();
        witnesses.push(index, &witness);
        let (lemma, hints): (_, Vec<_>) = (literals(lemma), step[1].iter().map(|&byte| hint(byte)).collect());
        proof.push(&lemma, &hints, Origin::NONE);
        // The live checker must stay sound when it is used on after a step has failed.
        let slot = ClauseIndex::new((clauses.len() + index) % 20);
        assert_eq!(live.add(slot, &lemma, &hints), recorder.add(slot, &lemma, &hints));
        _ = with_witnesses.add_with_witness(slot, &lemma, &witness, &hints);
        for clause in step[2].iter().map(|&byte| hint(byte).clause()) {
            live.delete(clause);
            with_witnesses.delete(clause);
            recorder.delete(clause);
            deleted_after.get_mut(clause.index()).into_iter().for_each(|after| *after = index as u32 + 1);
        }
    }
    let verifies = |deleted_after| {
        let settings = Settings {
            deleted_after,
            witnesses: &witnesses,
            fault_limit: usize::from(inputs >> 6),
            ..Settings::default()
        };
        check(Derivation::new(formula.view(), proof.view()), settings).is_verified()
    };
    if live.is_verified() | with_witnesses.is_verified() | verifies(&deleted_after) | verifies(&[]) {
        assert_unsatisfiable(&formula);
    }
    if let Ok(recorded) = recorder.finish(Settings::default()) {
        assert!(check(recorded.derivation(), Settings::default()).is_verified());
        assert_successor_check_agrees(&recorded, proof);
    }
}

fn assert_successor_check_agrees(verified: &VerifiedProof, mut proof: Proof) {
    let settings = Settings { fault_limit: usize::MAX, ..Settings::default() };
    proof.origins = (0..proof.len()).map(|step| Origin::new(step % verified.proof().len())).collect();
    let outcome = |checked: Result<VerifiedProof, Box<Rejection>>| {
        checked.map(VerifiedProof::into_proof).map_err(|rejection| rejection.faults)
    };
    let fresh = VerifiedProof::check(verified.formula(), proof.clone(), settings);
    assert_eq!(outcome(verified.check_successor(proof, settings)), outcome(fresh));
}

fn literals(bytes: &[u8]) -> Vec<Lit> {
    bytes.iter().map(|&byte| Var::new(u32::from(byte / 2 % 6) + 1).lit(byte % 2 == 0)).collect()
}

fn mapping(pair: &[u8; 2]) -> Mapping {
    let image = if pair[1] < 0x80 { literals(pair)[1] } else { Lit::from_code(u32::from(pair[1] % 2)) };
    Mapping { literal: literals(pair)[0], image }
}

fn hint(byte: u8) -> Hint {
    let clause =
        if byte % 32 == 31 { Hint::UNRESOLVED.clause() } else { ClauseIndex::new(usize::from(byte % 32)) };
    if byte < 0x80 { Hint::new(clause) } else { Hint::candidate(clause) }
}
