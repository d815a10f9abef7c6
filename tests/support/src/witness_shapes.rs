//! Random proofs with PR and SR steps, and the definition that they are held to.

use fastrand::Rng;
use resolint_host::samples::{messy_formula, refute};
use resolint_plugin_api::{Formula, Lit, Mapping, Var};

use crate::is_satisfiable;

/// What unit propagation makes true with `falsified` false, each with the position of its reason. `Err` has the same up
/// to a conflict, and then the clause that is false, if it takes one.
#[expect(clippy::type_complexity)]
pub fn propagate(
    clauses: &[Vec<Lit>],
    falsified: &[Lit],
) -> Result<Vec<(Lit, usize)>, (Vec<(Lit, usize)>, Option<usize>)> {
    if falsified.iter().any(|&literal| falsified.contains(&!literal)) {
        return Err((Vec::new(), None));
    }
    let (mut is_false, mut implied) = (falsified.to_vec(), Vec::new());
    loop {
        let known = implied.len();
        for (position, clause) in clauses.iter().enumerate() {
            let open: Vec<_> = clause.iter().copied().filter(|literal| !is_false.contains(literal)).collect();
            match open[..] {
                [] => return Err((implied, Some(position))),
                [unit, ..] if open.iter().all(|&other| other == unit) && !is_false.contains(&!unit) => {
                    is_false.push(!unit);
                    implied.push((unit, position));
                }
                _ => {}
            }
        }
        if implied.len() == known {
            return Ok(implied);
        }
    }
}

/// `None` if the witness satisfies the clause.
pub fn image_of(clause: &[Lit], witness: &[Mapping]) -> Option<Vec<Lit>> {
    let image = |literal: &Lit| match witness.iter().find(|mapping| mapping.literal.var() == literal.var()) {
        Some(mapping) if mapping.literal == *literal => mapping.image,
        Some(mapping) => !mapping.image,
        None => *literal,
    };
    let images = clause.iter().map(image).filter(|&image| image != !Mapping::TRUE);
    images.map(|image| (image != Mapping::TRUE).then_some(image)).collect()
}

/// Straight from the definition.
pub fn is_sr(clauses: &[Vec<Lit>], lemma: &[Lit], witness: &[Mapping]) -> bool {
    let images =
        clauses.iter().map(Vec::as_slice).chain([lemma]).filter_map(|clause| image_of(clause, witness));
    images.into_iter().all(|image| propagate(clauses, &[lemma, &image].concat()).is_err())
}

/// A lemma of up to three literals, and any witness that maps its first.
pub fn any_witness_step(random: &mut Rng, variables: u32) -> (Vec<Lit>, Vec<Mapping>) {
    let mut literals: Vec<_> =
        (1..=variables).map(|variable| Var::new(variable).lit(random.bool())).collect();
    random.shuffle(&mut literals);
    let lemma = literals[..random.usize(1..=3)].to_vec();
    let (substitutes, mut witness) = (random.bool(), Vec::new());
    for (place, &literal) in literals.iter().enumerate().take(random.usize(1..=variables as usize)) {
        let image = Var::new(random.u32(1..=variables)).lit(random.bool());
        witness.push(match substitutes && image != literal && random.bool() {
            true => Mapping { literal, image },
            false => Mapping::assigning(if place == 0 || random.bool() { literal } else { !literal }),
        });
    }
    (lemma, witness)
}

/// An unsatisfiable formula with symmetries, and a DSR proof that breaks them, has other witnesses, detours and
/// deletions, and then goes on as a solver does.
pub fn witness_refutation(seed: u64, variables: u32) -> (Formula, String) {
    let random = &mut Rng::with_seed(seed);
    // The first swaps 1 with 2 and 3 with -4, and the second does the same for the next four variables.
    let symmetries = [0, 4].map(|base| {
        let pairs = [(1, 2), (2, 1), (3, -4), (4, -3)]
            .map(|(one, other): (i32, i32)| [one + base, other + base * other.signum()]);
        pairs
            .map(|pair| pair.map(Lit::from_dimacs))
            .map(|[literal, image]| Mapping { literal, image })
            .to_vec()
    });
    let symmetric = |clauses: usize| {
        let mut live: Vec<_> =
            messy_formula(seed, variables, clauses).clauses.iter().map(<[_]>::to_vec).collect();
        for symmetry in &symmetries {
            live.extend(
                live.clone()
                    .iter()
                    .filter_map(|clause| image_of(clause, symmetry).filter(|image| image != clause)),
            );
        }
        live
    };
    let as_formula =
        |live: &[Vec<Lit>]| Formula { clauses: live.iter().cloned().collect(), groups: Vec::new() };
    let mut live =
        (variables as usize..).map(symmetric).find(|live| !is_satisfiable(&as_formula(live))).unwrap();
    let (formula, mut text) = (as_formula(&live), String::new());
    let line = |literals: &[Lit]| {
        literals.iter().map(|literal| format!("{} ", literal.to_dimacs())).collect::<String>() + "0\n"
    };
    for round in 0..300 {
        let (mut lemma, mut witness) = any_witness_step(random, variables);
        if let Some(symmetry) = symmetries.get(round / 4).filter(|_| round % 4 == 3) {
            (lemma, witness) = (vec![!symmetry[0].literal, symmetry[0].image], symmetry.clone());
        }
        let is_rup = propagate(&live, &lemma).is_err();
        if propagate(&live, &[]).is_err() {
            break;
        } else if is_rup && round >= 8 && random.u8(..8) == 0 || !is_rup && is_sr(&live, &lemma, &witness) {
            let witness =
                if is_rup { Vec::new() } else { resolint_formats::written_witness(&lemma, &witness) };
            text += &line(&[&lemma[..], &witness].concat());
            live.push(lemma);
        } else if round >= 8 && random.u8(..10) == 0 {
            // Checkers ignore the deletion of a clause that may be a reason.
            let (place, units) = (random.usize(..live.len()), propagate(&live, &[]).unwrap());
            let mut rest = live.clone();
            let deleted = rest.remove(place);
            if !units.iter().any(|(unit, _)| deleted.contains(unit)) && !is_satisfiable(&as_formula(&rest)) {
                (text, live) = (text + "d " + &line(&deleted), rest);
            }
        }
    }
    let ending = refute(as_formula(&live).view(), seed).unwrap();
    let without_repeats =
        |lemma: &[Lit]| Vec::from_iter(std::collections::BTreeSet::from_iter(lemma.iter().copied()));
    (formula, text + &ending.lemmas.iter().map(|lemma| line(&without_repeats(lemma))).collect::<String>())
}
