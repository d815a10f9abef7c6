//! Works a chosen fix out into checked edits.

use std::{fs, io::Read, sync::Arc, time::Duration};

use resolint_analysis::{
    Action, Context, Error, Event, FormulaInput, Settings, Shortener, Shortening, Solution, VerifiedProof,
    compress, grouped, replace_proof, resolve_in_formula, resolve_in_proof, solve,
};
use resolint_formats::{Compression, Edit, ProofFormat, write_proof};
use tower_lsp::lsp_types::{MessageType, Url, WorkspaceEdit};

use crate::{
    actions::{FixName, FixRequest},
    edits::Changes,
    failure::Failure,
    file::{File, key_of, name_of, path_of},
    snapshot::{Content, Pair, Snapshot},
    status::Status,
    workspace::{Workspace, locked},
};

/// VS Code keeps larger files from its extensions, and so cannot edit them for one.
const LARGEST_EDITED_FILE: u64 = 50 << 20;
/// Unless the settings give a time limit.
const SEARCH_TIME: Duration = Duration::from_secs(20);
const SEARCH_MEMORY: u64 = 1 << 30;

impl Workspace {
    pub async fn resolve(
        self: &Arc<Self>,
        FixRequest { uri, fix }: FixRequest,
    ) -> Result<WorkspaceEdit, Failure> {
        let (ticket, _) = self.ticket(&uri).ok_or_else(|| Failure::refused("the file is not open"))?;
        let (workspace, snapshot) = (Arc::clone(self), ticket.snapshot().await?);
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
            let limit = snapshot.settings.time_limit.or((fix == FixName::Shorten).then_some(SEARCH_TIME));
            let control = control.clone().with_time_limit(limit);
            let changes = Changes::new(workspace.editor.abilities());
            let mut resolver = Resolver {
                workspace: &workspace,
                snapshot: &snapshot,
                context: snapshot.context(&control),
                changes,
            };
            resolver.resolve(fix, action.as_ref())?;
            Ok(resolver.changes.finish())
        });
        ticket.while_current(job).await
    }
}

struct Resolver<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    context: Context<'a>,
    changes: Changes,
}

impl Resolver<'_> {
    fn resolve(&mut self, name: FixName, action: Option<&Action>) -> Result<(), Error> {
        let Self { snapshot, context, .. } = *self;
        match (&snapshot.content, action) {
            (Content::Formula(formula), Some(action)) => self.in_formula(action, formula),
            (Content::Formula(formula), None) if name == FixName::Prove => self.add_proof(formula),
            (Content::Proof(pair), Some(action)) => {
                let edits = resolve_in_proof(action, &pair.formula, &pair.checked, context)?;
                if edits.is_empty() && *action != Action::All {
                    self.workspace.editor.show(MessageType::INFO, "No smaller proof was found.");
                }
                self.change(&snapshot.file, edits)
            }
            (Content::Proof(pair), None) => {
                let proof = if name == FixName::Prove {
                    Some(self.prove(&pair.formula)?)
                } else {
                    self.shorten(pair)?
                };
                let patch = proof
                    .map(|proof| replace_proof(&pair.formula, &pair.checked, &proof, context.control))
                    .transpose()?;
                self.change(&snapshot.file, patch.unwrap_or_default().proof)
            }
            (Content::Formula(_), None) => Err(Error::Refused("this is a formula, not a proof".to_owned())),
            _ => Err(Error::Refused(format!("this file is {}", Status::of(snapshot, false).summary))),
        }
    }

    /// The same edit keeps each proof of the formula valid.
    fn in_formula(&mut self, action: &Action, formula: &FormulaInput) -> Result<(), Error> {
        let Self { workspace, snapshot, context, .. } = *self;
        let paths = if action.moves_clauses() { workspace.proofs_of(snapshot) } else { Vec::new() };
        let proofs = paths.iter().map(|path| workspace.paired_proof(path, snapshot, context.control));
        let proofs = proofs.collect::<Result<Vec<_>, _>>()?;
        let checked = proofs.iter().map(|proof| {
            let (name, verdict) = (proof.file.source.name(), Status::of(proof, false).summary);
            proof
                .pair()
                .map(|pair| &pair.checked)
                .ok_or_else(|| Error::Refused(format!("{name} cannot be kept valid; it is {verdict}")))
        });
        let (own, of_proofs) =
            resolve_in_formula(action, formula, &checked.collect::<Result<Vec<_>, _>>()?, context)?;
        self.change(&snapshot.file, own)?;
        std::iter::zip(&proofs, of_proofs).try_for_each(|(proof, edits)| self.change(&proof.file, edits))
    }

    fn change(&mut self, file: &File, edits: Vec<Edit>) -> Result<(), Error> {
        if file.buffer.is_none() && !edits.is_empty() {
            ensure_editable(file)?;
        }
        self.changes.edit(file, edits)
    }

    fn add_proof(&mut self, formula: &FormulaInput) -> Result<(), Error> {
        let path =
            path_of(&self.snapshot.file.uri).map(|path| path.with_extension(ProofFormat::Lrat.extension()));
        let uri = path.as_ref().and_then(|path| Url::from_file_path(path).ok());
        let (path, uri) = path.zip(uri).ok_or_else(|| Error::Refused("save the formula first".to_owned()))?;
        if path.exists() {
            return Err(Error::Refused(format!("{} exists already", name_of(&path))));
        }
        let (proof, mut text) = (self.prove(formula)?, Vec::new());
        write_proof(&mut text, ProofFormat::Lrat, proof.derivation(formula.view()), &formula.file.numbering)
            .map_err(|error| Error::Internal(error.to_string()))?;
        if text.len() as u64 > LARGEST_EDITED_FILE {
            return Err(Error::Refused(
                "the proof is too large for an editor; use `resolint prove`".to_owned(),
            ));
        }
        self.changes.create(uri, String::from_utf8_lossy(&text).into_owned())
    }

    fn prove(&self, formula: &FormulaInput) -> Result<VerifiedProof, Error> {
        let Context { registry, settings, control } = self.context;
        if formula.has_errors() {
            return Err(Error::Refused(format!("{} has errors", formula.source.name())));
        }
        match solve(formula.view(), settings, control)? {
            Solution::Unsatisfiable(proof) => {
                Ok(compress(formula.subject(), proof, registry, settings, control)?.proof)
            }
            Solution::Satisfiable(_) => Err(satisfiable()),
        }
    }

    /// `None` if the search ends without a shorter proof.
    fn shorten(&self, Pair { formula, checked, .. }: &Pair) -> Result<Option<VerifiedProof>, Error> {
        let Context { registry, settings, control } = self.context;
        let given =
            checked.verified.clone().ok_or_else(|| Error::Refused("the proof has errors".to_owned()))?;
        let shortener =
            Shortener::new(registry, &Settings { time_limit: None, ..settings.clone() }, &[], SEARCH_MEMORY)?;
        let on_gain = |length, bound| {
            control.notify(Event::Status(&format!("length {}, at least {}", grouped(length), grouped(bound))))
        };
        let Shortening::Unsatisfiable(found) =
            shortener.run(checked.subject(formula), Some(given), control, &on_gain)?
        else {
            return Err(satisfiable());
        };
        let (length, before) = (found.length(), checked.figures.length());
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

fn satisfiable() -> Error {
    Error::Refused("the formula is satisfiable, so it has no proof".to_owned())
}

/// The editor has to open the file to apply its edits.
fn ensure_editable(file: &File) -> Result<(), Error> {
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
    Err(Error::Refused(format!(
        "{} would have to change to stay valid, but it {obstacle}; use `resolint lint --fix`",
        file.source.name()
    )))
}
