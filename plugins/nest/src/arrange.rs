//! Orders the literals of lemmas for a compressor, and lets nested steps repeat the lemma that they serve.
//!
//! A nested lemma is cited only on the way to a later one, its *parent*, so it may be weakened by all the parent's
//! literals. It is then a copy of its neighbour and one literal more, which any compressor stores in a few bits.

use resolint_plugin_api::{
    Derivation, FormulaView, Lit, Origin, Proof, Rows,
    sdk::rewriting::{Context, Marks},
};

/// A lemma may grow to this many times its length, and this many literals more.
const GROWTH: usize = 4;
const SPARE_LITERALS: usize = 32;

/// A lemma on the path from a stated one down to the step at hand.
struct Ancestor {
    step: usize,
    /// How many literals it has, with those of its own ancestors.
    length: usize,
}

/// `proof` comes from a sweep. Its nested lemmas have no origin, and their hints assign none of their parents' literals.
pub fn arrange(formula: FormulaView<'_>, proof: Proof, context: &mut Context<'_>) -> Proof {
    let derivation = Derivation::new(formula, proof.view());
    let (variables, last_uses) = (derivation.highest_variable(), derivation.last_uses());
    let (mut reversed, mut own) = (Rows::default(), Marks::new(variables));
    let (mut ancestors, mut path, mut on_path) =
        (Vec::<Ancestor>::new(), Vec::<Lit>::new(), Marks::new(variables));
    for (step, lemma) in proof.lemmas.iter().enumerate().rev() {
        own.clear();
        own.extend(lemma);
        let last_use = last_uses[derivation.lemma_of(step).index()].unwrap_or(u32::MAX) as usize;
        while let Some(parent) = ancestors.last() {
            let inherited = ancestors.len().checked_sub(2).map_or(0, |above| ancestors[above].length);
            let fits = last_use <= parent.step && lemma.iter().all(|&literal| !on_path.contains(!literal));
            let shared = lemma.iter().filter(|&&literal| on_path.contains(literal)).count();
            let pays = shared + 1 == lemma.len()
                && (proof.origins[step] == Origin::NONE || shared == path.len())
                && path.len() <= GROWTH * lemma.len() + SPARE_LITERALS;
            // If it has nothing that this ancestor adds, the one above serves as well, and is shorter.
            if fits && pays && path[inherited..].iter().any(|&literal| own.contains(literal)) {
                break;
            }
            path.drain(inherited..).for_each(|literal| on_path.remove(literal));
            ancestors.pop();
        }
        let inherited = path.len();
        path.extend(lemma.iter().filter(|&&literal| on_path.insert(literal)));
        // Any one order for all lemmas does; that by frequency gained nothing.
        path[inherited..].sort_unstable();
        ancestors.push(Ancestor { step, length: path.len() });
        reversed.push_slice(&path);
        context.spend(1 + path.len() / 4);
    }
    Proof { lemmas: reversed.iter().rev().map(|lemma| lemma.iter().copied()).collect(), ..proof }
}
