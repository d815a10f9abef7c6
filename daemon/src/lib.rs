//! Checks SAT proofs and CNF formulas and makes them smaller.
