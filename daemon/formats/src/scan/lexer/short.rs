//! The form in which the lexer gives numbers.

/// A number other than 0 as binary proofs store it: twice its magnitude, plus 1 if it is negative.
/// The magnitude is below 2^27.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(crate) struct Short(pub(crate) u32);
