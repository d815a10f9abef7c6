//! Computes and checks the edits of a code action, once the user has chosen it.

use std::{fs, io::Read, sync::Arc, time::Duration};

use resolint_engine::{
    Action, Compression, Engine, Formula, ShortenOptions, Solution,
    ide::{CheckedProof, Edit, Resolved},
    text::{abridged, bytes_change, counted, grouped},
};
use tower_lsp::lsp_types::MessageType;

use crate::{
    actions::{FixName, FixRequest},
    editor::Message,
    edits::{Changes, LARGEST_EDITED_FILE},
    failure::Failure,
    file::{File, key_of},
    prove::{model_in_words, solve},
    snapshot::{Content, Snapshot},
    status::Status,
    workspace::Workspace,
};

/// How long the search for the shortest proof runs, unless the settings give a time limit.
const SEARCH_TIME: Duration = Duration::from_secs(20);

/// The edits of an action, and what is true once they are applied.
pub struct Plan {
    pub changes: Changes,
    pub messages: Vec<Message>,
}

impl Workspace {
    /// What messages and the progress call the action.
    pub fn title_of(&self, FixRequest { uri, fix }: &FixRequest) -> String {
        let offered = self.revision(uri).and_then(|(revision, _)| fix.offered_by(&revision.newest()?.0));
        offered.map_or_else(|| fix.title().to_owned(), |fix| fix.title)
    }

    pub async fn plan(
        self: &Arc<Self>,
        title: &str,
        snapshot: &Arc<Snapshot>,
        fix: FixName,
    ) -> Result<Plan, Failure> {
        let action = match fix {
            FixName::Offered { .. } => Some(fix.offered_by(snapshot).ok_or(Failure::Outdated)?.action),
            FixName::All => Some(Action::All),
            FixName::Compress => Some(Action::Compress),
            FixName::Shorten | FixName::Prove => None,
        };
        let limit = (fix == FixName::Shorten).then_some(SEARCH_TIME);
        self.work_on(title, snapshot, limit, move |workspace, snapshot, engine| {
            let plan = Plan { changes: Changes::new(workspace.editor.capabilities()), messages: Vec::new() };
            let mut planner = Planner { workspace, snapshot, engine, plan };
            planner.resolve(fix, action.as_ref())?;
            Ok(planner.plan)
        })
        .await
    }
}

struct Planner<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    engine: &'a Engine,
    plan: Plan,
}

impl Planner<'_> {
    fn resolve(&mut self, name: FixName, action: Option<&Action>) -> Result<(), Failure> {
        let Self { snapshot, engine, .. } = *self;
        match (&snapshot.content, snapshot.checked(), action) {
            (Content::Formula(_), _, None | Some(Action::Compress)) => {
                Err(Failure::refused("this is a formula, not a proof"))
            }
            (Content::Formula(formula), _, Some(action)) => self.in_formula(action, formula),
            (_, Some(checked), Some(action)) => {
                let (resolved, name) =
                    (engine.resolve_in_proof(action, checked)?, snapshot.file.source.name());
                match (action, &resolved.edits[..]) {
                    (Action::All, _) => {}
                    (_, []) => self.say(format!("No smaller proof than {name} was found.")),
                    (Action::Compress, [Edit { span, text }]) => {
                        let lengths = bytes_change(Some(span.end - span.start), text.len() as u64);
                        self.say(format!("Compressed {name} from {lengths}."));
                    }
                    _ => {}
                }
                self.sum_up(&resolved);
                self.change(&snapshot.file, resolved.edits)
            }
            (_, Some(checked), None) if name == FixName::Prove => self.prove(checked),
            (_, Some(checked), None) => self.shorten(checked),
            _ => Err(Failure::refused(format!("this file is {}", Status::of(snapshot, false).summary))),
        }
    }

    fn say(&mut self, message: String) {
        self.plan.messages.push((MessageType::INFO, message));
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
        self.change(&snapshot.file, resolved.edits.clone())?;
        for (proof, edits) in std::iter::zip(&proofs, std::mem::take(&mut resolved.proof_edits)) {
            self.change(&proof.file, edits)?;
        }
        self.sum_up(&resolved);
        let others = self.plan.changes.files().filter(|file| file.uri != snapshot.file.uri);
        let others = abridged(others.map(|file| file.source.name()), ", ");
        if !others.is_empty() {
            self.say(format!("Updated {others} to fit. Save all files to keep them valid."));
        }
        Ok(())
    }

    /// Says what a fix of many findings does, and what it leaves.
    fn sum_up(&mut self, resolved: &Resolved) {
        let name = self.snapshot.file.source.name();
        let changes: Vec<_> = resolved.changes.iter().map(ToString::to_string).collect();
        if !changes.is_empty() && !resolved.edits.is_empty() {
            self.say(format!("In {name}: {}.", changes.join("; ")));
        }
        let warning = |obstacle| (MessageType::WARNING, format!("In {name}, {obstacle}."));
        self.plan.messages.extend(resolved.obstacles.iter().map(warning));
    }

    fn change(&mut self, file: &File, edits: Vec<Edit>) -> Result<(), Failure> {
        if file.buffer.is_none() && !edits.is_empty() {
            ensure_editable(file)?;
        }
        Ok(self.plan.changes.edit(file, edits)?)
    }

    /// Puts a new proof in the place of one that does not hold.
    fn prove(&mut self, checked: &CheckedProof) -> Result<(), Failure> {
        let (file, formula) = (&self.snapshot.file, checked.formula());
        let name = formula.source().name();
        match solve(formula, self.engine)? {
            Solution::Satisfiable(model) => {
                self.say(format!(
                    "{name} has no proof: it is satisfiable, with {}.",
                    model_in_words(formula, &model)
                ));
                Ok(())
            }
            Solution::Unsatisfiable(proof) => {
                let lemmas = counted(proof.figures().lemmas, "lemma");
                self.say(format!(
                    "{name} is unsatisfiable. {} now has a verified proof of {lemmas}.",
                    file.source.name()
                ));
                self.change(file, self.engine.replace_proof(checked, &proof)?.edits)
            }
        }
    }

    fn shorten(&mut self, checked: &CheckedProof) -> Result<(), Failure> {
        let found = self.engine.shorten(checked.refutation()?, &ShortenOptions::default())?;
        let (length, before) =
            (found.length(), checked.verdict().figures().map_or(0, |figures| figures.length));
        let change = if length < before {
            self.change(&self.snapshot.file, self.engine.replace_proof(checked, &found.proof)?.edits)?;
            format!("Length {}, down from", grouped(length))
        } else {
            "Found nothing below length".to_owned()
        };
        let bound = match (found.is_optimal(), self.engine.control().should_stop()) {
            (true, _) => "No resolution proof is shorter".to_owned(),
            (_, true) => {
                format!("The time limit ended the search; the lower bound is {}", grouped(found.lower_bound))
            }
            _ => format!("The lower bound is {}", grouped(found.lower_bound)),
        };
        self.say(format!("{change} {}. {bound}.", grouped(before)));
        Ok(())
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
