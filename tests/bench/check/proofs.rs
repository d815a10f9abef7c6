//! Writes a corpus proof in each format that is timed, or grows it to a given size.
//!
//! A grown proof keeps the shape of a solver's: it is several copies on variables of their own. Each
//! copy has a selector literal added to all its clauses, so it ends in that unit, and one more input
//! clause forbids that all selectors hold. Every copy is thereby needed.

use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use resolint_formats::{FormulaFile, LratFile, ProofFormat, Source, read_formula, read_lrat};
use resolint_plugin_api::{ClauseIndex, Derivation};
use resolint_test_support::Refutation;

pub struct Files {
    pub name: String,
    pub is_generated: bool,
    pub formula: PathBuf,
    pub text: PathBuf,
    pub binary: PathBuf,
    pub output: PathBuf,
}

pub struct Original {
    name: String,
    pub bytes: u64,
    formula: FormulaFile,
    proof: LratFile,
    /// The clauses that the file deletes before each step, and last those that it never deletes.
    deletions: Vec<Vec<ClauseIndex>>,
}

impl Original {
    pub fn read(refutation: &Refutation, folder: &Path) -> Self {
        let path = refutation.unpack(folder);
        let mut formula = read_formula(&Source::open(&refutation.formula).unwrap()).unwrap();
        let source = Source::open(&path).unwrap();
        let proof =
            read_lrat(&source, ProofFormat::Lrat, formula.offsets.len(), &mut formula.numbering).unwrap();
        fs::remove_file(path).unwrap();
        let steps = proof.offsets.len();
        let mut deletions = vec![Vec::new(); steps + 1];
        for (clause, &step) in proof.deleted_at[..proof.deleted_at.len() - 1].iter().enumerate() {
            deletions[steps.min(step as usize)].push(ClauseIndex::new(clause));
        }
        Self {
            name: refutation.name.clone(),
            bytes: source.stored_size().unwrap(),
            formula,
            proof,
            deletions,
        }
    }

    pub fn write(&self, folder: &Path) -> Files {
        self.write_copies(folder, self.name.clone(), 1)
    }

    pub fn write_grown(&self, folder: &Path, bytes: f64) -> Files {
        // The copies have longer numbers than the original.
        let copies = ((bytes / self.bytes as f64).powf(0.94).round() as usize).max(2);
        self.write_copies(folder, format!("{copies} copies of {}", self.name), copies)
    }

    fn write_copies(&self, folder: &Path, name: String, count: usize) -> Files {
        let [formula, text, binary, output] =
            ["a.cnf", "text.lrat", "binary.lrat", "out.lrat"].map(|name| folder.join(name));
        let derivation = Derivation::new(self.formula.formula.view(), self.proof.proof.view());
        let copies = Copies { derivation, count, variables: i64::from(derivation.highest_variable()) + 1 };
        copies.write_formula(&formula);
        let mut writer = ProofWriter { text: create(&text), binary: create(&binary), id: 0 };
        copies.write_proof(&self.deletions, &mut writer);
        // Otherwise the first run would compete with the writing of these files.
        [writer.text, writer.binary]
            .into_iter()
            .for_each(|file| file.into_inner().unwrap().sync_all().unwrap());
        Files { name, is_generated: count > 1, formula, text, binary, output }
    }
}

struct Copies<'a> {
    derivation: Derivation<'a>,
    count: usize,
    /// Of one copy; the last is its selector.
    variables: i64,
}

impl Copies<'_> {
    fn selector(&self, copy: usize) -> Option<i64> {
        (self.count > 1).then_some((copy as i64 + 1) * self.variables)
    }

    fn literals(&self, copy: usize, clause: ClauseIndex) -> Vec<i64> {
        let literals = self.derivation.clause(clause).iter().map(|literal| i64::from(literal.to_dimacs()));
        literals
            .map(|literal| literal + literal.signum() * copy as i64 * self.variables)
            .chain(self.selector(copy))
            .collect()
    }

    fn input_count(&self) -> usize {
        self.count * self.derivation.input_count() + usize::from(self.count > 1)
    }

    fn id(&self, copy: usize, clause: ClauseIndex) -> i64 {
        1 + match self.derivation.step_of(clause) {
            Some(step) => self.input_count() + copy * self.derivation.proof.len() + step,
            None => copy * self.derivation.input_count() + clause.index(),
        } as i64
    }

    fn write_formula(&self, path: &Path) {
        let mut file = create(path);
        writeln!(file, "p cnf {} {}", self.count as i64 * self.variables, self.input_count()).unwrap();
        let inputs = || (0..self.derivation.input_count()).map(ClauseIndex::new);
        let clauses =
            (0..self.count).flat_map(|copy| inputs().map(move |clause| self.literals(copy, clause)));
        let link: Vec<_> = (0..self.count).filter_map(|copy| Some(-self.selector(copy)?)).collect();
        clauses
            .chain((self.count > 1).then_some(link))
            .for_each(|clause| put_text(&mut file, &clause, "0\n"));
        file.flush().unwrap();
    }

    fn write_proof(&self, deletions: &[Vec<ClauseIndex>], writer: &mut ProofWriter) {
        writer.id = self.input_count() as i64;
        let mut units = Vec::new();
        for copy in 0..self.count {
            let deleted = |step: usize| deletions[step].iter().map(|&clause| self.id(copy, clause)).collect();
            for (step, hints) in self.derivation.proof.hints.iter().enumerate() {
                writer.delete(deleted(step));
                let hints: Vec<_> = hints.iter().map(|hint| self.id(copy, hint.clause())).collect();
                writer.add(&self.literals(copy, self.derivation.lemma_of(step)), &hints);
            }
            if self.count == 1 {
                return;
            }
            units.push(writer.id);
            writer.delete(deleted(deletions.len() - 1));
        }
        units.push(self.input_count() as i64);
        writer.add(&[], &units);
    }
}

/// Writes the same steps as text and as binary LRAT.
struct ProofWriter {
    text: BufWriter<File>,
    binary: BufWriter<File>,
    /// Of the latest clause.
    id: i64,
}

impl ProofWriter {
    fn add(&mut self, literals: &[i64], hints: &[i64]) {
        self.id += 1;
        let numbers = [&[self.id], literals, &[0], hints].concat();
        put_text(&mut self.text, &numbers, "0\n");
        put_binary(&mut self.binary, b'a', &numbers);
    }

    fn delete(&mut self, ids: Vec<i64>) {
        if !ids.is_empty() {
            put_text(&mut self.text, &[self.id], "d ");
            put_text(&mut self.text, &ids, "0\n");
            put_binary(&mut self.binary, b'd', &ids);
        }
    }
}

fn create(path: &Path) -> BufWriter<File> {
    BufWriter::with_capacity(1 << 20, File::create(path).unwrap())
}

fn put_text(file: &mut impl Write, numbers: &[i64], ending: &str) {
    for &number in numbers {
        file.write_all(itoa::Buffer::new().format(number).as_bytes()).unwrap();
        file.write_all(b" ").unwrap();
    }
    file.write_all(ending.as_bytes()).unwrap();
}

fn put_binary(file: &mut impl Write, letter: u8, numbers: &[i64]) {
    file.write_all(&[letter]).unwrap();
    for &number in numbers.iter().chain(&[0]) {
        let mut code = 2 * number.unsigned_abs() + u64::from(number < 0);
        while code >= 0x80 {
            file.write_all(&[code as u8 | 0x80]).unwrap();
            code >>= 7;
        }
        file.write_all(&[code as u8]).unwrap();
    }
}
