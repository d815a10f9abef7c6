//! Tells a pass's author what is wrong with a proof that it has offered.

use std::sync::Arc;

use resolint_host::{Pass, PassError, RejectedOffer};
use resolint_kernel::Rejection;
use resolint_plugin_api::{Derivation, Formula as Cnf, Lit};

const LITERALS_SHOWN: usize = 30;

/// `job` is what the pass was given, and `file_variables` are the user's numbers, if they are others.
pub(crate) fn rejected(
    pass: &Pass,
    rejection: Rejection,
    job: Derivation<'_>,
    file_variables: &[u32],
) -> PassError {
    let offered = &rejection.proof;
    let step = rejection.faults.first().map(|&(step, _)| step).or(offered.len().checked_sub(1));
    let details = step.map_or(String::new(), |step| {
        let in_file = |literal: &Lit| {
            let number = file_variables.get(literal.var().index()).copied().unwrap_or(literal.var().number());
            format!("{}{number} ", if literal.is_negative() { "-" } else { "" })
        };
        let (lemma, origin) = (&offered.lemmas[step], offered.origins[step]);
        let literals: String = lemma.iter().take(LITERALS_SHOWN).map(in_file).collect();
        let end = if lemma.len() > LITERALS_SHOWN { "… 0" } else { "0" };
        let source = origin.step().and(job.proof.origins.iter().position(|&own| own == origin));
        let origin =
            source.map_or("has no origin".to_owned(), |step| format!("comes from step {step} of its job"));
        format!("; that lemma is `{literals}{end}`, and {origin}")
    });
    let formula = Cnf { clauses: job.formula.clauses.to_rows(), groups: job.formula.groups.to_vec() };
    let mut error = pass.error(format!("offered a wrong proof: {rejection}{details}"));
    error.rejected =
        Some(Arc::new(RejectedOffer { formula, given: job.proof.to_proof(), offered: rejection.proof }));
    error
}
