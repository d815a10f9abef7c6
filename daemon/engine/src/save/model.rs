//! Writes a model as solvers print it.

use resolint_formats::Source;

use crate::{
    engine::Engine,
    report::{error::Error, text::model_lines},
    save::{
        commit::{Saved, Saving, misread},
        destination::Destination,
    },
    verify::formula::Formula,
};

impl Engine {
    /// The file takes its place only once it has been read back and found to satisfy the formula.
    pub fn save_model(
        &self,
        formula: &Formula,
        model: &[i64],
        destination: &Destination,
    ) -> Result<Saved, Error> {
        let text = format!("s SATISFIABLE\n{}\n", model_lines(model));
        let check = |source: Source| match self.untimed().check_model(formula, source)?.is_verified() {
            true => Ok(()),
            false => Err(misread(&destination.name(), "it is no model of the formula")),
        };
        Saving::new(destination, vec![formula.source()], self).run(
            |sink| sink.write_all(text.as_bytes()).map(|()| text.len() as u64),
            |_| Ok(None),
            check,
        )
    }
}
