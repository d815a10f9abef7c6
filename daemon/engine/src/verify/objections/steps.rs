//! The steps that another checker refuses, however they are stored.

use resolint_formats::{Numbering, Redundancy};
use resolint_kernel::{Image, Substitution, VerifiedProof};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Hint, Lit, Mapping, Needed, Proof, Witnesses, split_rat_hints,
};
use rustc_hash::FxHashMap;

use crate::{
    report::checker::Checker,
    verify::{repeats::Repeats, trail::Trail},
};

/// The first step that `checker` refuses, with the reason as the end of a sentence.
///
/// If the proof is that of a file, `stated` has its steps and deletions. Else each clause is deleted after its last use.
pub(crate) fn refused_step(
    checker: Checker,
    proof: &VerifiedProof,
    numbering: &Numbering,
    stated: Option<(&Proof, &[u32])>,
) -> Option<(usize, String)> {
    let (steps, deleted_at) = stated.unzip();
    let derivation = Derivation::new(proof.formula().view(), steps.unwrap_or(proof.proof()).view());
    let variables = derivation.highest_variable().max(proof.witnesses().highest_variable());
    // These two trim the proof first.
    let needed = matches!(checker, Checker::Lean | Checker::LratTrim).then(|| Needed::of(derivation));
    let is_checked =
        |step: &usize| needed.as_ref().is_none_or(|needed| needed.contains(derivation.lemma_of(*step)));
    let steps = (0..derivation.proof.len()).filter(is_checked);
    let mut reader = Reader {
        checker,
        derivation,
        witnesses: proof.witnesses(),
        numbering,
        highest_variable: highest_in_file(derivation.formula.clauses.items(), numbering),
        deleted_at: match deleted_at.filter(|_| checker.heeds_deletions()) {
            Some(deleted_at) => deleted_at.to_vec(),
            None => after_last_use(derivation, steps.clone(), !checker.heeds_deletions()),
        },
        holders: FxHashMap::default(),
        repeats: Repeats::new(variables),
        trail: Trail::new(variables),
        substitution: Substitution::default(),
    };
    let rat_steps: Vec<_> = proof.rat_steps().collect();
    let list = |reader: &mut Reader<'_>, clause| {
        for &literal in if rat_steps.is_empty() { &[] } else { derivation.clause(clause) } {
            reader.holders.entry(literal).or_default().push(clause);
        }
    };
    (0..derivation.input_count()).for_each(|input| list(&mut reader, ClauseIndex::new(input)));
    steps.into_iter().find_map(|step| {
        let outcome = reader.read(step, rat_steps.binary_search(&step).is_ok());
        list(&mut reader, derivation.lemma_of(step));
        Some((step, outcome.err()?))
    })
}

/// The highest of their variables, by the numbers in the user's files.
pub(crate) fn highest_in_file(literals: &[Lit], numbering: &Numbering) -> u32 {
    literals.iter().map(|literal| numbering.file_variable(literal.var())).max().unwrap_or(0)
}

fn after_last_use(
    derivation: Derivation<'_>,
    steps: impl Iterator<Item = usize>,
    keeps_unused: bool,
) -> Vec<u32> {
    let mut deleted_at = vec![if keeps_unused { u32::MAX } else { 0 }; derivation.clause_count()];
    for step in steps {
        derivation.proof.hints.row(step).iter().for_each(|hint| deleted_at[hint.index()] = step as u32 + 1);
    }
    deleted_at
}

/// Follows the steps as the checker does.
struct Reader<'a> {
    checker: Checker,
    derivation: Derivation<'a>,
    witnesses: &'a Witnesses,
    numbering: &'a Numbering,
    /// Of the formula's clauses.
    highest_variable: u32,
    deleted_at: Vec<u32>,
    /// The clauses so far that have each literal, ascending. Some may be deleted.
    holders: FxHashMap<Lit, Vec<ClauseIndex>>,
    repeats: Repeats,
    trail: Trail,
    substitution: Substitution,
}

fn refuse_if(is_refused: bool, reason: &str) -> Result<(), String> {
    if is_refused { Err(reason.to_owned()) } else { Ok(()) }
}

impl Reader<'_> {
    fn read(&mut self, step: usize, is_rat: bool) -> Result<(), String> {
        let (checker, lemma) = (self.checker, self.derivation.proof.lemmas.row(step));
        let witness = self.witnesses.get(step);
        refuse_if(!witness.is_empty() && checker != Checker::CakeLpr, "it has a witness")?;
        refuse_if(
            !witness.iter().all(|mapping| mapping.is_assignment())
                && checker.strongest_rule() < Some(Redundancy::Sr),
            "its witness puts one literal for another",
        )?;
        let highest = highest_in_file(lemma, self.numbering);
        if checker == Checker::Lean && highest > self.highest_variable {
            return Err(format!("its variable {highest} is not in the formula"));
        }
        refuse_if(is_rat && checker == Checker::LratTrim, "it holds only by RAT")?;
        refuse_if(checker != Checker::LratTrim && self.repeats.is_tautology(lemma), "it is a tautology")?;
        refuse_if(checker == Checker::Acl2 && self.repeats.repeats_literal(lemma), "it has a literal twice")?;

        let (shared, cases) = split_rat_hints(self.derivation.proof.hints.row(step));
        self.trail.backtrack(0);
        if self.trail.assume(lemma.iter().copied()) {
            self.follow(shared)?;
        }
        let cases: Vec<_> = cases.collect();
        if !is_rat {
            return refuse_if(
                checker == Checker::Lean && !cases.is_empty(),
                "it has RAT cases that it does not need",
            );
        }
        refuse_if(
            checker == Checker::Lean && cases.is_empty(),
            "it is a RAT step without candidates, which is read as one without hints",
        )?;
        self.read_cases(step, &cases)
    }

    fn read_cases(&mut self, step: usize, cases: &[(ClauseIndex, &[Hint])]) -> Result<(), String> {
        let (derivation, witness) = (self.derivation, self.witnesses.get(step));
        let as_rat = [Mapping::assigning(derivation.proof.lemmas.row(step)[0])];
        self.substitution.load(if witness.is_empty() { &as_rat } else { witness });
        let mut candidates = self.substitution.candidates(|literal| {
            let holders = self.holders.entry(literal).or_default();
            holders.retain(|clause| self.deleted_at[clause.index()] > step as u32);
            holders.clone()
        });
        let (mut listed, mut image) = (Vec::from_iter(cases.iter().map(|case| case.0)), Vec::new());
        if self.checker == Checker::CakeLpr {
            listed.sort_unstable();
            let mut changed = candidates.iter().filter(|&&clause| {
                self.substitution.apply(derivation.clause(clause).iter().copied(), &mut image)
                    == Image::Changed
            });
            refuse_if(
                changed.any(|clause| listed.binary_search(clause).is_err()),
                "it does not list all its candidates",
            )?;
        } else {
            candidates.retain(|&clause| !self.repeats.is_tautology(derivation.clause(clause)));
            let reason = match self.checker {
                Checker::Lean => {
                    "it holds only by RAT, and does not list in order the candidates that Lean has left"
                }
                _ => "it does not list all its RAT candidates in ascending order",
            };
            refuse_if(listed != candidates, reason)?;
        }
        let shared = self.trail.len();
        for &(candidate, hints) in cases {
            let outcome = self.substitution.apply(derivation.clause(candidate).iter().copied(), &mut image);
            if outcome == Image::Changed && self.trail.assume(image.iter().copied()) {
                self.follow(hints)?;
            } else if outcome == Image::Changed {
                refuse_if(
                    self.checker == Checker::CakeLpr && !hints.is_empty(),
                    "a case that needs no hints has some",
                )?;
            }
            self.trail.backtrack(shared);
        }
        Ok(())
    }

    /// The kernel has accepted the hints, so each has at most one literal that is not false.
    fn follow(&mut self, hints: &[Hint]) -> Result<(), String> {
        for (position, hint) in (1..).zip(hints) {
            let clause = self.derivation.clause(hint.clause());
            let open: Vec<_> = clause.iter().filter(|&&literal| !self.trail.is_false(literal)).collect();
            let Some(&&unit) = open.first() else { break };
            let fault = match self.checker {
                Checker::Lean if self.repeats.is_tautology(clause) => "is a tautology",
                Checker::CakeLpr if open.len() > 1 && hint.index() < self.derivation.input_count() => {
                    "has its open literal twice"
                }
                Checker::Acl2 if self.trail.is_false(!unit) => "is already satisfied",
                _ => {
                    self.trail.assume([!unit]);
                    continue;
                }
            };
            return Err(format!("the hint in place {position} {fault}"));
        }
        Ok(())
    }
}
