//! The commands that work on a file as it is on disk, which may be too large or too binary for an editor.

use std::sync::Arc;

use resolint_engine::{
    Control, Destination, Error, Kind, Objective, ProofFormat, SaveOutcome,
    text::{bytes_change, counted, grouped},
};
use serde_json::json;
use tower_lsp::lsp_types::{MessageType, Url};

use crate::{
    check_context::Origin,
    diagnostics,
    failure::Failure,
    file::{File, key_of, name_of, real},
    jobs::Ending,
    snapshot::{Keep, Snapshot, role_of},
    status::{State, Status},
    work::Cause,
    workspace::Workspace,
};

impl Workspace {
    pub async fn check_on_disk(self: Arc<Self>, uri: Url) -> Result<Ending, Failure> {
        self.on_disk("Checking", uri, Keep::Nothing, |snapshot, _| Ok(verdict(&snapshot))).await
    }

    /// Without a `format`, the result has that of the proof.
    pub async fn compress_on_disk(
        self: Arc<Self>,
        uri: Url,
        format: Option<ProofFormat>,
    ) -> Result<Ending, Failure> {
        let compress = move |snapshot, control: &Control| compress_to_new_file(snapshot, format, control);
        self.on_disk("Compressing", uri, Keep::Steps, compress).await
    }

    /// Checks the file and its formula as they are on disk, and goes on with `then`.
    async fn on_disk(
        self: &Arc<Self>,
        activity: &str,
        uri: Url,
        keep: Keep,
        then: impl FnOnce(Snapshot, &Control) -> Result<Ending, Failure> + Send + 'static,
    ) -> Result<Ending, Failure> {
        let (workspace, path) = (Arc::clone(self), key_of(&uri));
        let title = format!("{activity} {}", name_of(&path));
        let job = move |control: &Control| {
            let open = || File::on_disk(&path).map(|file| File { uri: uri.clone(), ..file });
            // The diagnostics of an open file are those of its buffer.
            let (role, is_closed) = (role_of(&open()?), || workspace.revision(&uri).is_none());
            let context = workspace.check_context(&uri, role, Origin::Disk, &|needed| {
                if is_closed() {
                    workspace
                        .file_watcher
                        .record(&uri, needed.iter().cloned().chain([real(&path)]).collect());
                    workspace.file_watcher.watch();
                }
            });
            // Finding the formula may have finished an interrupted fix, which replaces the proof.
            let snapshot = Snapshot::take(open()?, role, context, keep, control)?;
            let converted = diagnostics::convert(&snapshot, &snapshot.listed())?;
            // If a file has changed meanwhile, it is no longer recorded.
            if is_closed() && workspace.file_watcher.is_recorded(&path) {
                workspace.editor.publish(uri.clone(), converted, None);
                workspace.editor.report(Status::of(&snapshot, false));
            }
            then(snapshot, control)
        };
        self.workers.run(&title, Cause::Asked, job).await
    }
}

fn verdict(snapshot: &Snapshot) -> Ending {
    let status = Status::of(snapshot, false);
    let kind = if matches!(status.state, State::Verified | State::Satisfies | State::WellFormed) {
        MessageType::INFO
    } else {
        MessageType::ERROR
    };
    let result = json!({"state": status.state, "summary": status.summary});
    Ending { messages: vec![(kind, verdict_in_words(snapshot))], shown: None, result }
}

fn compress_to_new_file(
    mut snapshot: Snapshot,
    format: Option<ProofFormat>,
    control: &Control,
) -> Result<Ending, Failure> {
    let refusal =
        Failure::refused(format!("only a valid proof can be compressed; {}", verdict_in_words(&snapshot)));
    let (Some(proof), Some(pair)) = (snapshot.take_refutation(), snapshot.pair()) else {
        return Err(refusal);
    };
    let kind = Kind::Proof(
        format.map_or(pair.verdict.format().nearest_written(), |format| proof.written_like(format)),
    );
    let destination = Destination::beside(&key_of(&snapshot.file.uri), kind)?.keeping_better();
    destination.prepare(&[])?;
    let bytes_before = pair.verdict.source().stored_size();
    let engine = snapshot.engine.controlled_by(control.clone());
    let compressed = engine.compress_for(proof, &destination)?;
    // In an editor, the button that stops the work says "Cancel".
    if control.should_stop() {
        return Err(Error::Stopped.into());
    }
    let saved = engine.save_proof(&compressed.proof, &destination)?;
    let (name, mut sizes) = (name_of(destination.path()), compressed.sizes);
    let (bytes, size) = (counted(saved.stored_bytes, "byte"), grouped(sizes.after.size));
    let message = if let SaveOutcome::KeptBetter { figures, stored_bytes } = saved.outcome {
        sizes.after = figures;
        let (kept_bytes, kept_size) = (counted(stored_bytes, "byte"), grouped(figures.size));
        format!(
            "Kept {name}, which is verified and smaller than the new result: size {kept_size} in {kept_bytes}, against {size} in {bytes}."
        )
    } else {
        let verb = if saved.outcome == SaveOutcome::Replaced { "Replaced" } else { "Wrote" };
        let lengths = bytes_change(bytes_before, saved.stored_bytes);
        match compressed.objective {
            Objective::Bytes => format!("{verb} {name}: verified, {lengths}."),
            _ => format!(
                "{verb} {name}: verified, {lengths}, size {size} against {} when trimmed.",
                grouped(sizes.trimmed.size)
            ),
        }
    };
    let mut result = json!(sizes);
    result["output"] = json!(Url::from_file_path(destination.path()).ok());
    result["bytes_before"] = json!(bytes_before);
    result["bytes_after"] = json!(saved.stored_bytes);
    result["kept"] = json!(matches!(saved.outcome, SaveOutcome::KeptBetter { .. }));
    let warnings = compressed.errors.iter().map(|error| (MessageType::WARNING, error.to_string()));
    Ok(Ending { messages: warnings.chain([(MessageType::INFO, message)]).collect(), shown: None, result })
}

fn verdict_in_words(snapshot: &Snapshot) -> String {
    let (listed, status) = (snapshot.listed(), Status::of(snapshot, false));
    let error = listed.iter().find(|diagnostic| diagnostic.is_error() && status.state == State::Rejected);
    let first = error.map(|error| format!("; the first: {}", error.message));
    format!("{} on disk: {}{}", snapshot.file.source.name(), status.summary, first.unwrap_or_default())
}
