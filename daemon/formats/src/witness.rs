//! How the PR and SR formats write a witness: within the lemma's list, from the repeat of its first literal on.
//!
//! ```text
//! PIVOT other literals   PIVOT other true literals   PIVOT pairs of a literal and its image   0
//! ```

use resolint_plugin_api::{Lit, Mapping, Witnesses};
use rustc_hash::FxHashMap;

/// What a proof's steps may rest on beyond unit propagation. Each allows all that the ones before it do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Redundancy {
    Rat,
    /// Witnesses that make literals true.
    Pr,
    /// Witnesses that also put literals for others.
    Sr,
}

impl Redundancy {
    /// The least that allows these witnesses.
    pub fn of(witnesses: &Witnesses) -> Self {
        match witnesses.mappings() {
            [] => Self::Rat,
            mappings if mappings.iter().all(|mapping| mapping.is_assignment()) => Self::Pr,
            _ => Self::Sr,
        }
    }

    /// The same for one witness as it is written.
    pub(crate) fn of_written(witness: &[i64]) -> Self {
        match parts(witness) {
            ([] | [_], []) => Self::Rat,
            (_, []) => Self::Pr,
            _ => Self::Sr,
        }
    }
}

/// Where the list repeats its first literal.
#[inline]
pub(crate) fn start_of_witness<T: PartialEq>(list: &[T]) -> Option<usize> {
    let (pivot, rest) = list.split_first()?;
    Some(1 + rest.iter().position(|literal| literal == pivot)?)
}

/// The true literals, the pivot first, and the pairs.
fn parts<T: PartialEq>(witness: &[T]) -> (&[T], &[T]) {
    start_of_witness(witness).map_or((witness, &[]), |start| (&witness[..start], &witness[start + 1..]))
}

/// Why a written witness has no meaning.
pub(crate) fn fault(witness: &[i64]) -> Option<String> {
    const TRUE: i64 = i64::MAX;
    let (assigned, pairs) = parts(witness);
    let (pairs, rest) = pairs.as_chunks::<2>();
    if let [last] = rest {
        return Some(format!("the substitution gives no image for its last literal, {last}"));
    }
    // A pair may give the pivot another image than true.
    let is_replaced =
        |literal: i64| literal == witness[0] && pairs.iter().any(|[own, _]| own.abs() == literal.abs());
    let assigned = assigned.iter().filter(|&&literal| !is_replaced(literal)).map(|&literal| [literal, TRUE]);
    let mut images = FxHashMap::default();
    assigned.chain(pairs.iter().copied()).find_map(|[literal, image]| {
        let (variable, image) = (literal.abs(), image * literal.signum());
        (*images.entry(variable).or_insert(image) != image)
            .then(|| format!("the witness gives variable {variable} two different values"))
    })
}

/// Sets `mappings` to those of a written witness without a [`fault`]. It has none if the step is plain RAT.
pub(crate) fn parse(witness: &[Lit], mappings: &mut Vec<Mapping>) {
    mappings.clear();
    let (assigned, pairs) = parts(witness);
    let pairs = pairs.as_chunks::<2>().0.iter().map(|&[literal, image]| Mapping { literal, image });
    let is_replaced =
        |literal: Lit| literal == witness[0] && pairs.clone().any(|own| own.literal.var() == literal.var());
    mappings
        .extend(assigned.iter().copied().filter(|&literal| !is_replaced(literal)).map(Mapping::assigning));
    mappings.extend(pairs.filter(|pair| pair.literal != pair.image));
    let mut seen = FxHashMap::default();
    mappings.retain(|mapping| seen.insert(mapping.literal.var(), ()).is_none());
    if matches!(mappings[..], [only] if only == Mapping::assigning(witness[0])) {
        mappings.clear();
    }
}

/// The numbers that follow the literals of a lemma.
pub fn written(lemma: &[Lit], witness: &[Mapping]) -> Vec<Lit> {
    let Some(&pivot) = lemma.first().filter(|_| !witness.is_empty()) else { return Vec::new() };
    let assigned = witness.iter().filter(|mapping| mapping.is_assignment() && mapping.literal != pivot);
    let mut numbers: Vec<_> = [pivot].into_iter().chain(assigned.map(|mapping| mapping.literal)).collect();
    let mut pairs: Vec<_> = witness.iter().copied().filter(|mapping| !mapping.is_assignment()).collect();
    if witness.iter().all(|mapping| mapping.literal.var() != pivot.var()) {
        pairs.push(Mapping { literal: pivot, image: pivot });
    }
    numbers.extend((!pairs.is_empty()).then_some(pivot));
    numbers.extend(pairs.iter().flat_map(|pair| [pair.literal, pair.image]));
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_witness_is_written_as_it_was_read() {
        let witnesses: [&[i32]; 5] = [
            &[1, -2, 3],
            &[-1, -1, 2, 3, 3, -2],
            &[1, 4, 1, 2, 1],
            &[1, 1, 1, 2, 2, 1],
            &[1, 1, 2, -2, 1, 1],
        ];
        for numbers in witnesses {
            let (literals, mut mappings) =
                (Vec::from_iter(numbers.iter().copied().map(Lit::from_dimacs)), Vec::new());
            assert_eq!(fault(&Vec::from_iter(numbers.iter().copied().map(i64::from))), None);
            parse(&literals, &mut mappings);
            assert_eq!(written(&literals[..1], &mappings), literals);
        }
    }

    #[test]
    fn a_witness_is_a_function() {
        for (witness, cause) in
            [(&[1, 2, -2][..], "variable 2"), (&[1, 2, 1, 2, 3], "variable 2"), (&[1, 1, 5], "5")]
        {
            assert!(fault(witness).unwrap().contains(cause));
        }
        assert_eq!(fault(&[1, 2, 2, 1, 3, 4, -3, -4]), None);
    }
}
