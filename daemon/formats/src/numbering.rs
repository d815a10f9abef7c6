//! Maps a file's variables and groups to numbers that tables can be indexed by.

use resolint_plugin_api::{Formula, Lit, Mapping, Var};
use rustc_hash::FxHashMap;

use crate::{
    scan::{Short, Signed},
    witness,
};

/// Numbers up to this are never worth renumbering.
const SMALL: u64 = 1 << 16;

/// Translates between the variables and groups in the files and the internal ones, which index tables.
///
/// For ordinary files it is the identity, which is also the default. Sparse or huge numbers are renumbered
/// without gaps, so that memory follows the file's size and not its largest number.
#[derive(Clone, Debug)]
pub struct Numbering {
    variables: Packing,
    groups: Packing,
}

impl Default for Numbering {
    fn default() -> Self {
        Self { variables: Packing::new(0), groups: Packing::new(0) }
    }
}

impl Numbering {
    /// Renumbers a formula that holds its file's numbers.
    pub(crate) fn pack(formula: &mut Formula) -> Self {
        let literals = formula.clauses.items_mut();
        let mut variables = Packing::of(literals.iter().map(|literal| literal.var().number()));
        if !variables.packed.is_empty() {
            for literal in literals {
                *literal = Var::new(variables.intern(literal.var().number())).lit(!literal.is_negative());
            }
        }
        let mut groups = Packing::of(formula.groups.iter().copied());
        formula.groups.iter_mut().for_each(|group| *group = groups.intern(*group));
        Self { variables, groups }
    }

    /// Whether every variable has the number that the files give it.
    pub fn is_identity(&self) -> bool {
        self.variables.packed.is_empty()
    }

    /// No internal variable read so far is above this.
    pub fn highest_variable(&self) -> u32 {
        self.variables.highest()
    }

    /// The file's number of each internal variable, by [`Var::index`]; empty for the identity.
    pub fn table(&self) -> Vec<u32> {
        let variables = if self.is_identity() { 0..0 } else { 0..self.highest_variable() + 1 };
        variables.map(|variable| self.variables.in_file(variable)).collect()
    }

    /// A variable that no file has, such as one that a pass made up, gets a number above all others.
    #[inline]
    pub fn file_variable(&self, variable: Var) -> u32 {
        self.variables.in_file(variable.number())
    }

    #[inline]
    pub fn file_literal(&self, literal: Lit) -> i64 {
        let variable = i64::from(self.file_variable(literal.var()));
        if literal.is_negative() { -variable } else { variable }
    }

    /// The literal as binary formats write it: twice the file's variable, plus 1 if negated.
    #[inline]
    pub(crate) fn file_code(&self, literal: Lit) -> u32 {
        self.file_variable(literal.var()) << 1 | u32::from(literal.is_negative())
    }

    /// Sets `codes` to the file's codes of the literals, ascending and each once.
    pub(crate) fn sorted_codes(&self, literals: &[Lit], codes: &mut Vec<u32>) {
        codes.clear();
        codes.extend(literals.iter().map(|&literal| self.file_code(literal)));
        codes.sort_unstable();
        codes.dedup();
    }

    pub fn file_group(&self, group: u32) -> u32 {
        self.groups.in_file(group)
    }

    /// The internal form of a file's literal. It is `None` only for variables that were never read.
    pub fn literal(&self, in_file: i64) -> Option<Lit> {
        let variable = u32::try_from(in_file.unsigned_abs()).ok().filter(|&variable| variable > 0)?;
        Some(Var::new(self.variables.get(variable)?).lit(in_file > 0))
    }

    /// Appends the internal forms of literals that are within the limit on variables.
    #[inline(never)]
    pub(crate) fn intern(&mut self, in_file: &[impl Signed], literals: &mut Vec<Lit>) {
        for &literal in in_file {
            literals.push(
                Var::new(self.variables.intern(literal.magnitude() as u32)).lit(!literal.is_negative()),
            );
        }
    }

    /// Sets `mappings` to those of a witness as it is written.
    #[inline]
    pub(crate) fn intern_witness(&mut self, in_file: &[i64], mappings: &mut Vec<Mapping>) {
        mappings.clear();
        if !in_file.is_empty() {
            let mut literals = Vec::with_capacity(in_file.len());
            self.intern(in_file, &mut literals);
            witness::parse(&literals, mappings);
        }
    }

    /// As [`Self::intern`], for the fast path. A [`Short`] is encoded like a [`Lit`], so where no variable is
    /// renumbered the numbers are just copied.
    #[inline]
    pub(crate) fn intern_short(&mut self, in_file: &[Short], literals: &mut Vec<Lit>) {
        let highest = Var::new(self.variables.unchanged).negative().code();
        if in_file.iter().all(|literal| literal.0 <= highest) {
            literals.extend(in_file.iter().map(|literal| Lit::from_code(literal.0)));
        } else {
            self.intern(in_file, literals);
        }
    }
}

/// One renumbering. A file's numbers up to `unchanged` stay as they are, and `packed[i]` becomes
/// `unchanged + 1 + i`.
#[derive(Clone, Debug)]
struct Packing {
    unchanged: u32,
    /// The highest number that may stay unchanged. It rises with the count of numbers read, which keeps
    /// tables in proportion to the file.
    allowance: u64,
    packed: Vec<u32>,
    positions: FxHashMap<u32, u32>,
    highest_packed: u32,
}

impl Packing {
    fn new(occurrences: usize) -> Self {
        let allowance = SMALL + 2 * occurrences as u64;
        Self {
            unchanged: 0,
            allowance,
            packed: Vec::new(),
            positions: FxHashMap::default(),
            highest_packed: 0,
        }
    }

    fn of(numbers: impl ExactSizeIterator<Item = u32> + Clone) -> Self {
        let mut packing = Self::new(numbers.len());
        let highest = numbers.clone().max().unwrap_or(0);
        if u64::from(highest) <= packing.allowance {
            packing.unchanged = highest;
        } else {
            let mut sorted: Vec<u32> = numbers.filter(|&number| number > 0).collect();
            sorted.sort_unstable();
            sorted.dedup();
            for number in sorted {
                packing.append(number);
            }
        }
        packing
    }

    fn highest(&self) -> u32 {
        self.unchanged + self.packed.len() as u32
    }

    fn get(&self, number: u32) -> Option<u32> {
        if number <= self.unchanged { Some(number) } else { self.positions.get(&number).copied() }
    }

    #[inline]
    fn intern(&mut self, number: u32) -> u32 {
        if number <= self.unchanged { number } else { self.intern_high(number) }
    }

    #[cold]
    fn intern_high(&mut self, number: u32) -> u32 {
        if self.packed.is_empty() && u64::from(number) <= self.allowance {
            self.allowance += 2;
            self.unchanged = number;
        }
        self.get(number).unwrap_or_else(|| self.append(number))
    }

    fn append(&mut self, number: u32) -> u32 {
        self.packed.push(number);
        self.positions.insert(number, self.highest());
        self.highest_packed = self.highest_packed.max(number);
        self.highest()
    }

    #[inline]
    fn in_file(&self, number: u32) -> u32 {
        if self.packed.is_empty() || number <= self.unchanged {
            return number;
        }
        let packed = self.packed.get((number - self.unchanged - 1) as usize).copied();
        packed.unwrap_or_else(|| self.highest_packed.saturating_add(number - self.highest()))
    }
}
