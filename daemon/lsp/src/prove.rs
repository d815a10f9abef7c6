//! Solves an open formula, and saves the proof or the model beside it.

use std::{path::PathBuf, sync::Arc};

use resolint_engine::{
    Destination, Engine, Formula, ProofFormat, Solution, Span,
    ide::Edit,
    text::{abridged, counted, model_lines},
};
use tower_lsp::lsp_types::Url;

use crate::{
    basis::Basis,
    edits::{Changes, LARGEST_EDITED_FILE},
    failure::Failure,
    file::{File, name_of, path_of},
    jobs::Ending,
    snapshot::Snapshot,
    work,
    workspace::Workspace,
};

const REPLACE: &str = "Replace";

/// What the solver has found, and where that is to go.
struct Answer {
    /// `None` if the file at `path` has a valid answer already.
    solution: Option<Solution>,
    is_model: bool,
    path: PathBuf,
    existing: Option<File>,
}

/// The solver's answer, with its proof compressed.
pub fn solve(formula: &Formula, engine: &Engine) -> Result<Solution, Failure> {
    Ok(match engine.solve(formula)? {
        Solution::Unsatisfiable(proof) => Solution::Unsatisfiable(engine.compress(proof)?.proof),
        model => model,
    })
}

pub fn model_in_words(formula: &Formula, model: &[i64]) -> String {
    let names = model.iter().filter(|&&literal| literal > 0).map(|&literal| formula.literal_name(literal));
    match abridged(names, ", ") {
        names if names.is_empty() => "every variable false".to_owned(),
        names => format!("just these true: {names}"),
    }
}

impl Workspace {
    pub async fn prove_formula(
        self: &Arc<Self>,
        title: &str,
        snapshot: &Arc<Snapshot>,
    ) -> Result<Ending, Failure> {
        let answer = self.work_on(title, snapshot, None, Self::find_answer).await?;
        let (name, target) = (snapshot.file.source.name(), name_of(&answer.path));
        let (verdict, noun) =
            if answer.is_model { ("satisfiable", "model") } else { ("unsatisfiable", "proof") };
        let shown = Url::from_file_path(&answer.path).ok();
        let Some(solution) = answer.solution else {
            let message = format!("{name} is {verdict}: {target} is a verified {noun} of it already.");
            return Ok(Ending { shown, ..Ending::info(message) });
        };
        let finding = match &solution {
            Solution::Satisfiable(model) => {
                format!("{name} is satisfiable, with {}.", model_in_words(snapshot.formula()?, model))
            }
            Solution::Unsatisfiable(_) => format!("{name} is unsatisfiable."),
        };
        if answer.existing.as_ref().is_some_and(|file| file.source.stored_size() != Some(0)) {
            let question =
                format!("{name} is {verdict}, but {target} is no valid {noun} of it. Replace that file?");
            if self.editor.ask(&question, &[REPLACE, "Keep"]).await.as_deref() != Some(REPLACE) {
                let way = if answer.is_model { "remove it" } else { "open it and choose this action there" };
                return Ok(Ending::info(format!(
                    "{finding} {target} is no valid {noun} of it, and was kept; to replace it, {way}."
                )));
            }
        }
        let stored = match answer.existing {
            Some(file) if file.buffer.is_some() => self.put_in_buffer(snapshot, solution, file).await?,
            existing => self.put_on_disk(snapshot, solution, answer.path, existing).await?,
        };
        Ok(Ending { shown, ..Ending::info(format!("{finding} The verified {noun} is in {target}{stored}.")) })
    }

    fn find_answer(&self, snapshot: &Snapshot, engine: &Engine) -> Result<Answer, Failure> {
        let formula = snapshot.formula()?;
        let own = path_of(&snapshot.file.uri).ok_or_else(|| Failure::refused("save the formula first"))?;
        let place = |is_model: bool| {
            let path = own.with_extension(if is_model { "model" } else { ProofFormat::Lrat.extension() });
            Answer { solution: None, is_model, existing: self.file(&path).ok(), path }
        };
        let holds = |answer: &Answer| {
            answer.existing.as_ref().map(|file| file.source.clone()).is_some_and(|source| {
                match answer.is_model {
                    true => engine.check_model(formula, source).is_ok_and(|verdict| verdict.is_verified()),
                    false => engine.check(formula, source).is_ok_and(|verdict| verdict.is_verified()),
                }
            })
        };
        if let Some(known) = [true, false].map(place).into_iter().find(holds) {
            return Ok(known);
        }
        let solution = solve(formula, engine)?;
        let answer = place(matches!(solution, Solution::Satisfiable(_)));
        Ok(Answer { solution: Some(solution), ..answer })
    }

    /// An open file may have unsaved edits, which undoing brings back. Returns the end of the message.
    async fn put_in_buffer(
        self: &Arc<Self>,
        snapshot: &Arc<Snapshot>,
        solution: Solution,
        file: File,
    ) -> Result<String, Failure> {
        let (mut changes, own) = (Changes::new(self.editor.capabilities()), Arc::clone(snapshot));
        let changes = work::without_progress(move |_| {
            let text = match solution {
                Solution::Satisfiable(model) => format!("s SATISFIABLE\n{}\n", model_lines(&model)),
                Solution::Unsatisfiable(proof) => {
                    String::from_utf8_lossy(&own.engine.proof_to_bytes(&proof, ProofFormat::Lrat)?)
                        .into_owned()
                }
            };
            if text.len() as u64 > LARGEST_EDITED_FILE {
                return Err(Failure::refused(format!(
                    "the result is too large for an editor; close {} first",
                    file.source.name()
                )));
            }
            changes.edit(&file, vec![Edit { span: Span::new(0, u64::MAX), text }])?;
            Ok(changes)
        });
        self.apply(changes.await?, Basis::of(snapshot)).await?;
        Ok(", which is open and still to be saved".to_owned())
    }

    /// Returns the end of the message.
    async fn put_on_disk(
        self: &Arc<Self>,
        snapshot: &Arc<Snapshot>,
        solution: Solution,
        path: PathBuf,
        existing: Option<File>,
    ) -> Result<String, Failure> {
        let (workspace, snapshot) = (Arc::clone(self), Arc::clone(snapshot));
        work::without_progress(move |control| {
            // The question may have waited for long, and its answer was about the files as they were.
            Basis::of(&snapshot).renewed(&workspace, control)?;
            match &existing {
                Some(file) => drop(workspace.unchanged(file)?),
                None if path.exists() => {
                    return Err(Failure::refused(format!("{} is in the way", name_of(&path))));
                }
                None => {}
            }
            let (engine, destination) =
                (snapshot.engine.controlled_by(control.clone()), Destination::file(path));
            let saved = match &solution {
                Solution::Satisfiable(model) => {
                    engine.save_model(snapshot.formula()?, model, &destination)?
                }
                Solution::Unsatisfiable(proof) => engine.save_proof(proof, &destination)?,
            };
            Ok(format!(", saved with {}", counted(saved.stored_bytes, "byte")))
        })
        .await
    }
}
