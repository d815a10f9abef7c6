//! The values that Python holds but cannot look into.

use std::{io::Read, path::PathBuf};

use pyo3::{
    exceptions::{PyTypeError, PyValueError},
    prelude::*,
    types::PyBytes,
};
use resolint_engine::{Engine, Error, Formula, FormulaBuilder, ProofFormat, Refutation, Source};

/// A formula or proof that a job has yet to read.
#[pyclass(frozen, module = "resolint._native")]
pub struct Input(Content);

enum Content {
    File(PathBuf),
    Memory(Source),
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(Content::File(path))
    }

    #[staticmethod]
    fn contents(name: &str, bytes: &[u8]) -> Self {
        Self(Content::Memory(Source::from_bytes(name, bytes.to_vec())))
    }

    #[staticmethod]
    fn clauses(clauses: &Bound<'_, PyAny>, comments: Vec<String>) -> PyResult<Self> {
        let (mut formula, mut literals) = (FormulaBuilder::default(), Vec::new());
        for (index, clause) in clauses.try_iter()?.enumerate() {
            literals.clear();
            let read =
                |literal: PyResult<Bound<'_, PyAny>>| literal?.extract::<i32>().map(|own| literals.push(own));
            clause?.try_iter().and_then(|mut items| items.try_for_each(read)).map_err(|cause| {
                PyTypeError::new_err(format!(
                    "the clause at index {index} is no list of 32-bit integers: {cause}"
                ))
            })?;
            let has_zero = |_| {
                PyValueError::new_err(format!("the clause at index {index} has a 0, which is no literal"))
            };
            formula.add(&literals).map_err(has_zero)?;
        }
        comments.iter().for_each(|comment| formula.comment(comment));
        Ok(Self(Content::Memory(formula.finish())))
    }
}

impl Input {
    pub fn open(&self, engine: &Engine) -> Result<Source, Error> {
        match &self.0 {
            Content::File(path) => engine.open(path),
            Content::Memory(source) => Ok(source.clone()),
        }
    }
}

/// A formula that a job has read, and its verified proof if there is one.
#[pyclass(frozen, module = "resolint._native")]
pub struct Kept {
    pub formula: Formula,
    pub proof: Option<Refutation>,
}

type Step = (i64, Vec<i64>, Vec<i64>, Vec<i64>);

#[pymethods]
impl Kept {
    fn formula_name(&self) -> &str {
        self.formula.source().name()
    }

    /// As the file stores it.
    fn formula_bytes<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        self.formula.source().stored_bytes().read_to_end(&mut bytes)?;
        Ok(PyBytes::new(python, &bytes))
    }

    fn step_count(&self) -> usize {
        self.proof.as_ref().map_or(0, |proof| proof.steps().len())
    }

    fn steps(&self, python: Python<'_>, start: usize, end: usize) -> Vec<Step> {
        let steps = || self.proof.iter().flat_map(|proof| proof.steps_in(start..end));
        python.detach(|| steps().map(|step| (step.id, step.lemma, step.hints, step.witness)).collect())
    }

    /// The name of the binary format with hints that can hold the proof.
    fn binary_format(&self) -> Option<&str> {
        self.proof.as_ref().map(|proof| proof.written_like(ProofFormat::LratBinary).name())
    }
}

/// A batch may keep thousands of results, and may write each formula to the same file. So none holds on to its files.
impl Kept {
    pub fn of_formula(formula: &Formula) -> Result<Self, Error> {
        Ok(Self { formula: formula.detached()?, proof: None })
    }

    pub fn of_proof(proof: Refutation) -> Result<Self, Error> {
        let proof = proof.detached()?;
        Ok(Self { formula: proof.formula().clone(), proof: Some(proof) })
    }
}
