//! Computes and checks the edits of a code action, once the user has chosen it.

use std::{fs, io::Read, sync::Arc, time::Duration};

use resolint_engine::{
    Action, Compression, Engine, Formula, ProofFormat, Refutation, Settings, ShortenOptions, Solution,
    ide::{CheckedProof, Edit, Resolved},
    text::{bytes_change, grouped},
};
use tower_lsp::lsp_types::{MessageType, Url, WorkspaceEdit};

use crate::{
    actions::{FixName, FixRequest},
    edits::Changes,
    failure::Failure,
    file::{File, key_of, name_of, path_of},
    lock::locked,
    snapshot::{Content, Snapshot},
    status::Status,
    workspace::Workspace,
};

/// VS Code keeps larger files from its extensions, and so cannot edit them for one.
const LARGEST_EDITED_FILE: u64 = 50 << 20;
/// How long the search for the shortest proof runs, unless the settings give a time limit.
const SEARCH_TIME: Duration = Duration::from_secs(20);

impl Workspace {
    pub async fn resolve(
        self: &Arc<Self>,
        FixRequest { uri, fix }: FixRequest,
    ) -> Result<WorkspaceEdit, Failure> {
        let (revision, _) = self.revision(&uri).ok_or_else(|| Failure::refused("the file is not open"))?;
        let (workspace, snapshot) = (Arc::clone(self), revision.snapshot().await?);
        let (title, action) = match fix {
            FixName::Offered { snapshot: id, position } => {
                let offered = locked(&snapshot.offers).get(position).filter(|_| id == snapshot.id).cloned();
                offered.map(|fix| (fix.title, Some(fix.action))).ok_or(Failure::Outdated)?
            }
            FixName::All => (fix.title().to_owned(), Some(Action::All)),
            FixName::Compress => (fix.title().to_owned(), Some(Action::Compress)),
            FixName::Shorten | FixName::Prove => (fix.title().to_owned(), None),
        };
        let job = self.workers.run(&title, move |control| {
            let limit = snapshot.settings().time_limit.or((fix == FixName::Shorten).then_some(SEARCH_TIME));
            // The limit goes into the control and not the settings. There it would make the search for the
            // shortest proof use all of the time.
            let settings = Settings { time_limit: None, ..snapshot.settings().clone() };
            let engine = Engine::with_plugins(settings, snapshot.engine.plugins().clone());
            let mut resolver = Resolver {
                workspace: &workspace,
                snapshot: &snapshot,
                engine: &engine.controlled_by(control.clone().with_time_limit(limit)),
                changes: Changes::new(workspace.editor.capabilities()),
            };
            resolver.resolve(fix, action.as_ref())?;
            Ok(resolver.changes.finish())
        });
        revision.while_current(job).await
    }
}

struct Resolver<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    engine: &'a Engine,
    changes: Changes,
}

impl Resolver<'_> {
    fn resolve(&mut self, name: FixName, action: Option<&Action>) -> Result<(), Failure> {
        let Self { snapshot, engine, .. } = *self;
        match (&snapshot.content, snapshot.checked(), action) {
            (Content::Formula(formula), _, Some(action)) => self.in_formula(action, formula),
            (Content::Formula(formula), _, None) if name == FixName::Prove => self.add_proof(formula),
            (Content::Formula(_), _, None) => Err(Failure::refused("this is a formula, not a proof")),
            (_, Some(checked), Some(action)) => {
                let resolved = engine.resolve_in_proof(action, checked)?;
                if resolved.edits.is_empty() && *action != Action::All {
                    self.workspace.editor.show(MessageType::INFO, "No smaller proof was found.");
                } else if let (Action::Compress, [Edit { span, text }]) = (action, &resolved.edits[..]) {
                    let lengths = bytes_change(Some(span.end - span.start), text.len() as u64);
                    self.workspace
                        .editor
                        .show(MessageType::INFO, &format!("The edit takes the proof from {lengths}."));
                }
                self.show_summary(&resolved);
                self.change(&snapshot.file, resolved.edits)
            }
            (_, Some(checked), None) => {
                let proof = if name == FixName::Prove {
                    Some(self.prove(checked.formula())?)
                } else {
                    self.shorten(checked)?
                };
                let resolved = proof.map(|proof| engine.replace_proof(checked, &proof)).transpose()?;
                self.change(&snapshot.file, resolved.unwrap_or_default().edits)
            }
            _ => Err(Failure::refused(format!("this file is {}", Status::of(snapshot, false).summary))),
        }
    }

    /// Applies a fix to a formula. If clauses move, the same workspace edit updates each of its proofs, so
    /// that they stay valid.
    fn in_formula(&mut self, action: &Action, formula: &Formula) -> Result<(), Failure> {
        let Self { workspace, snapshot, engine, .. } = *self;
        let paths = if action.moves_clauses() { workspace.proofs_of(snapshot) } else { Vec::new() };
        let proofs = paths.iter().map(|path| workspace.paired_proof(path, snapshot, engine.control()));
        let proofs = proofs.collect::<Result<Vec<_>, _>>()?;
        let checked = proofs.iter().map(|proof| {
            let (name, verdict) = (proof.file.source.name(), Status::of(proof, false).summary);
            proof
                .checked()
                .ok_or_else(|| Failure::refused(format!("{name} cannot be kept valid; it is {verdict}")))
        });
        let mut resolved =
            engine.resolve_in_formula(action, formula, &checked.collect::<Result<Vec<_>, _>>()?)?;
        self.change(&snapshot.file, std::mem::take(&mut resolved.edits))?;
        for (proof, edits) in std::iter::zip(&proofs, std::mem::take(&mut resolved.proof_edits)) {
            self.change(&proof.file, edits)?;
        }
        self.show_summary(&resolved);
        Ok(())
    }

    /// Says what a fix of many findings does, and what it leaves.
    fn show_summary(&self, resolved: &Resolved) {
        let (editor, name) = (&self.workspace.editor, self.snapshot.file.source.name());
        let changes: Vec<_> = resolved.changes.iter().map(ToString::to_string).collect();
        if !changes.is_empty() {
            editor.show(MessageType::INFO, &format!("In {name}: {}.", changes.join("; ")));
        }
        for obstacle in &resolved.obstacles {
            editor.show(MessageType::WARNING, &format!("In {name}, {obstacle}."));
        }
    }

    fn change(&mut self, file: &File, edits: Vec<Edit>) -> Result<(), Failure> {
        if file.buffer.is_none() && !edits.is_empty() {
            ensure_editable(file)?;
        }
        Ok(self.changes.edit(file, edits)?)
    }

    fn add_proof(&mut self, formula: &Formula) -> Result<(), Failure> {
        let path =
            path_of(&self.snapshot.file.uri).map(|path| path.with_extension(ProofFormat::Lrat.extension()));
        let uri = path.as_ref().and_then(|path| Url::from_file_path(path).ok());
        let (path, uri) = path.zip(uri).ok_or_else(|| Failure::refused("save the formula first"))?;
        if path.exists() {
            return Err(Failure::refused(format!("{} exists already", name_of(&path))));
        }
        let text = self.engine.proof_to_bytes(&self.prove(formula)?, ProofFormat::Lrat)?;
        if text.len() as u64 > LARGEST_EDITED_FILE {
            return Err(Failure::refused("the proof is too large for an editor; use `resolint prove`"));
        }
        self.changes.create(uri, String::from_utf8_lossy(&text).into_owned())
    }

    fn prove(&self, formula: &Formula) -> Result<Refutation, Failure> {
        match self.engine.solve(formula)? {
            Solution::Unsatisfiable(proof) => Ok(self.engine.compress(proof)?.proof),
            Solution::Satisfiable(_) => {
                Err(Failure::refused("the formula is satisfiable, so it has no proof"))
            }
        }
    }

    /// `None` if the search ends without a shorter proof.
    fn shorten(&self, checked: &CheckedProof) -> Result<Option<Refutation>, Failure> {
        let found = self.engine.shorten(checked.refutation()?, &ShortenOptions::default())?;
        let (length, before) =
            (found.length(), checked.verdict().figures().map_or(0, |figures| figures.length));
        let change = if length < before {
            format!("Length {}, down from", grouped(length))
        } else {
            "Found nothing below length".to_owned()
        };
        let bound = if found.is_optimal() {
            "No resolution proof is shorter".to_owned()
        } else {
            format!("The lower bound is {}", grouped(found.lower_bound))
        };
        self.workspace.editor.show(MessageType::INFO, &format!("{change} {}. {bound}.", grouped(before)));
        Ok((length < before).then_some(found.proof))
    }
}

/// Refuses a file that the editor could not open, which it must do to apply edits to it.
fn ensure_editable(file: &File) -> Result<(), Failure> {
    let mut head = Vec::new();
    let read = fs::File::open(key_of(&file.uri)).and_then(|stored| stored.take(32).read_to_end(&mut head));
    let obstacle = match read {
        Err(error) => format!("cannot be read: {error}"),
        Ok(_) if Compression::from_content(&head).is_some() => "is compressed".to_owned(),
        Ok(_) if file.source.stored_size() > Some(LARGEST_EDITED_FILE) => {
            "is too large for an editor".to_owned()
        }
        Ok(_) => return Ok(()),
    };
    Err(Failure::Refused(format!(
        "{} would have to change to stay valid, but it {obstacle}; use `resolint lint --fix`",
        file.source.name()
    )))
}
