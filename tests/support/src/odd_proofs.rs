//! Valid proofs that some checkers refuse.

/// A formula and a proof of it.
pub struct OddProof {
    pub name: &'static str,
    pub formula: &'static str,
    pub proof: &'static str,
    /// Of Lean, cake_lpr, ACL2 and lrat-trim, the first letters of those that refuse it: `LCAT`.
    refused_by: &'static str,
}

impl OddProof {
    /// `checker` is a name that `--for` takes.
    pub fn is_accepted_by(&self, checker: &str) -> bool {
        !self.refused_by.contains(match checker {
            "lean" => 'L',
            "cake-lpr" => 'C',
            "acl2" => 'A',
            _ => 'T',
        })
    }
}

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const PLAIN: &str = "5 1 0 1 2 0\n6 0 5 3 4 0\n";
/// The last clause is in the way of a RAT step on 1, and not needed.
const CUBE: &str = "p cnf 4 5\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n-3 4 0\n";

const fn odd(
    name: &'static str,
    formula: &'static str,
    proof: &'static str,
    refused_by: &'static str,
) -> OddProof {
    OddProof { name, formula, proof, refused_by }
}

pub const ODD_PROOFS: &[OddProof] = &[
    odd("plain", SQUARE, PLAIN, ""),
    odd("deletion", SQUARE, "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n", ""),
    odd("binary", SQUARE, "a\x0a\x02\0\x02\x04\0d\x02\0a\x0c\0\x0a\x06\x08\0", ""),
    odd(
        "unsorted binary lemma",
        "p cnf 3 4\n1 2 3 0\n-1 0\n-2 0\n-3 0\n",
        "a\x0a\x02\x06\x04\0\x02\0a\x0c\0\x04\x06\x08\x0a\0",
        "A",
    ),
    odd("comment in the formula", "c hello\np cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", PLAIN, "A"),
    odd("DRAT", SQUARE, "1 0\n0\n", "LCAT"),
    odd("gap", SQUARE, "5 1 0 1 2 0\n9 0 5 3 4 0\n", "L"),
    odd("late first id", SQUARE, "7 1 0 1 2 0\n8 0 7 3 4 0\n", "L"),
    odd("falling ids", SQUARE, "9 1 0 1 2 0\n5 0 9 3 4 0\n", "LT"),
    odd("deleted twice", SQUARE, "5 1 0 1 2 0\n5 d 1 0\n5 d 1 0\n6 0 5 3 4 0\n", "T"),
    odd("comment", SQUARE, "c hello\n5 1 0 1 2 0\nc there\n6 0 5 3 4 0\n", "CA"),
    odd("solver's line", SQUARE, "5 1 0 1 2 0\n6 0 5 3 4 0\ns UNSATISFIABLE\n", "LCA"),
    odd("two spaces", SQUARE, "5 1  0 1 2 0\n6 0 5 3 4 0\n", "LT"),
    odd("space at the end", SQUARE, "5 1 0 1 2 0 \n6 0 5 3 4 0\n", "LAT"),
    odd("tab", SQUARE, "5\t1 0 1 2 0\n6 0 5 3 4 0\n", "LAT"),
    odd("CRLF", SQUARE, "5 1 0 1 2 0\r\n6 0 5 3 4 0\r\n", "A"),
    odd("empty line", SQUARE, "5 1 0 1 2 0\n\n6 0 5 3 4 0\n", "LCAT"),
    odd("no last newline", SQUARE, "5 1 0 1 2 0\n6 0 5 3 4 0", "LAT"),
    odd("two steps on a line", SQUARE, "5 2 0 1 3 0\n6 1 0 1 2 0 7 0 6 3 4 0\n", "LCAT"),
    odd("byte order mark", SQUARE, "\u{feff}5 1 0 1 2 0\n6 0 5 3 4 0\n", "LCAT"),
    odd("satisfied hint", SQUARE, "5 1 0 1 2 0\n6 0 5 5 3 4 0\n", "A"),
    odd("hint after the conflict", SQUARE, "5 1 0 1 2 3 0\n6 0 5 3 4 0\n", ""),
    odd("repeat in a lemma", SQUARE, "5 1 1 0 1 2 0\n6 0 5 3 4 0\n", "A"),
    odd("unused tautology", SQUARE, "5 1 -1 0 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n", "CA"),
    odd("unused new variable", SQUARE, "5 1 9 0 1 2 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n", ""),
    odd("new variable", SQUARE, "5 1 9 0 1 2 0\n6 1 -9 0 1 2 0\n7 1 0 5 6 0\n8 0 7 3 4 0\n", "L"),
    odd("definition", SQUARE, "5 9 0 0\n6 1 -9 0 1 2 0\n7 1 0 5 6 0\n8 0 7 3 4 0\n", "LT"),
    odd("RAT", SQUARE, "5 1 0 -3 1 -4 2 0\n6 0 5 3 4 0\n", "T"),
    odd("RAT out of order", SQUARE, "5 1 0 -4 2 -3 1 0\n6 0 5 3 4 0\n", "LAT"),
    odd("RAT after a deletion", CUBE, "5 d 5 0\n6 3 0 0\n7 1 -3 0 1 2 0\n8 1 0 6 7 0\n9 0 8 3 4 0\n", "LT"),
    odd("RAT without a blocked case", CUBE, "6 3 -4 0 0\n7 1 0 1 2 0\n8 0 7 3 4 0\n", "CA"),
    odd("witness", SQUARE, "5 1 1 2 0 -4 1 2 0\n6 0 5 3 4 0\n", "LAT"),
    odd("repeat in the formula", "p cnf 2 4\n1 2 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", PLAIN, "CA"),
    odd("wrong header", "p cnf 2 5\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", PLAIN, "CT"),
];
