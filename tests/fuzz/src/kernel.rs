use resolint_kernel::{LiveChecker, Precedent, Settings, check, recheck};
use resolint_plugin_api::{ClauseIndex, Derivation, Formula, Hint, Lit, Origin, Proof, Var};

use crate::assert_unsatisfiable;

/// Bytes from here on end a list.
const END: u8 = 0xc0;

/// Feeds both checkers arbitrary arrays, with no reader in between. The input is the number of
/// clauses, the clauses, and then for each step a lemma, hints and deletions.
pub fn kernel(input: &[u8]) {
    let Some((&inputs, input)) = input.split_first() else { return };
    let lists: Vec<&[u8]> = input.split(|&byte| byte >= END).collect();
    let (clauses, steps) = lists.split_at(usize::from(inputs % 16).min(lists.len()));
    let formula =
        Formula { clauses: clauses.iter().map(|clause| literals(clause)).collect(), groups: Vec::new() };
    let mut proof = Proof::default();
    let mut deleted_after = vec![u32::MAX; clauses.len() + steps.len()];
    let mut live = LiveChecker::new(formula.view());
    for (index, step) in steps.chunks_exact(3).enumerate() {
        let (lemma, hints): (_, Vec<_>) =
            (literals(step[0]), step[1].iter().map(|&byte| hint(byte)).collect());
        proof.push(&lemma, &hints, Origin::NONE);
        // The live checker must stay sound when it is used on after a step has failed.
        let _outcome = live.add(ClauseIndex::new((clauses.len() + index) % 20), &lemma, &hints);
        for clause in step[2].iter().map(|&byte| hint(byte).clause()) {
            live.delete(clause);
            deleted_after.get_mut(clause.index()).into_iter().for_each(|after| *after = index as u32 + 1);
        }
    }
    let verifies = |deleted_after| {
        let settings =
            Settings { deleted_after, fault_limit: usize::from(inputs >> 6), ..Settings::default() };
        check(Derivation::new(formula.view(), proof.view()), settings).is_verified()
    };
    if live.is_verified() | verifies(&deleted_after) | verifies(&[]) {
        assert_unsatisfiable(&formula);
    }
    assert_recheck_agrees(&formula, &proof);
}

/// The precedent is the proof up to its first step that is wrong or irregular.
fn assert_recheck_agrees(formula: &Formula, proof: &Proof) {
    let settings = Settings { fault_limit: usize::MAX, ..Settings::default() };
    let derivation = Derivation::new(formula.view(), proof.view());
    let report = check(derivation, settings);
    let unfit = report.faults.iter().map(|fault| fault.0).chain(report.irregular.iter().map(|step| step.0));
    let mut accepted = proof.clone();
    accepted.truncate(unfit.min().unwrap_or(proof.len()));
    let guesses: Vec<_> = (0..proof.len()).map(|step| Origin::new(step % accepted.len().max(1))).collect();
    assert_eq!(
        recheck(derivation, Precedent { proof: accepted.view(), guesses: &guesses }, settings),
        report
    );
}

fn literals(bytes: &[u8]) -> Vec<Lit> {
    bytes.iter().map(|&byte| Var::new(u32::from(byte / 2 % 6) + 1).lit(byte % 2 == 0)).collect()
}

fn hint(byte: u8) -> Hint {
    let clause =
        if byte % 32 == 31 { Hint::UNRESOLVED.clause() } else { ClauseIndex::new(usize::from(byte % 32)) };
    if byte < 0x80 { Hint::new(clause) } else { Hint::candidate(clause) }
}
