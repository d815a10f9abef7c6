//! One version of a file, read and checked, with the formula and settings that it had then.

use std::sync::{
    Arc, Mutex, OnceLock,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use resolint_engine::{
    Backbone, CheckOptions, Control, Diagnostic, Engine, Error, FileRole, Fix, Formula, Kind, Refutation,
    Settings, Site, Span, Verdict,
    ide::{Builtin, CheckedProof, Expected, detect, syntax_errors},
    plugins::Plugins,
    text::printable,
};
use tower_lsp::lsp_types::Location;

use crate::{failure::Failure, file::File, lock::locked};

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

pub struct Snapshot {
    pub id: u64,
    pub file: File,
    pub role: FileRole,
    /// With the settings and plugins of the file.
    pub engine: Engine,
    pub content: Content,
    pub backbone: OnceLock<Backbone>,
    /// The diagnostics that come from the server and not from the library, such as a missing formula.
    notices: Vec<Diagnostic>,
    listed: Mutex<Arc<[Diagnostic]>>,
    /// The fixes given out as code actions, which are resolved by their position here.
    pub offers: Mutex<Vec<Fix>>,
}

pub enum Content {
    Formula(Formula),
    Proof(Box<Pair>),
    Unpaired,
    Unreadable(String),
}

pub struct Pair {
    pub formula_file: File,
    pub formula: Formula,
    pub verdict: Verdict,
    /// Present if [`Keep::Places`] was asked for.
    pub checked: Option<CheckedProof>,
    /// Present if [`Keep::Steps`] was asked for, and the proof is valid.
    pub refutation: Option<Refutation>,
}

/// What to keep of a proof beside the verdict: nothing, its steps for compressing, or also their places in
/// the file for the editor's features. Without places, LRAT is checked as it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    Steps,
    Places,
}

/// What a file is checked with.
#[derive(Default)]
pub struct CheckContext {
    pub settings: Settings,
    pub plugins: Plugins,
    /// The formula, if the file is a proof and one was found.
    pub formula: Option<File>,
    /// The name that a proof's formula is first looked for under.
    pub expected_formula: Option<String>,
}

/// Whether a file is a formula or a proof. Its name decides, then the editor's language, then its content.
pub fn role_of(file: &File) -> FileRole {
    let language = file.buffer.as_ref().map_or("", |(buffer, _)| &buffer.language);
    let is_formula = match (Kind::from_extension(file.source.name().as_ref()), language) {
        (Some(kind), _) => !matches!(kind, Kind::Proof(_)),
        (_, "dimacs") => true,
        (_, "lrat" | "drat" | "frat" | "tracecheck") => false,
        _ => !matches!(detect(&file.source, Expected::Formula), Ok(Kind::Proof(_))),
    };
    if is_formula { FileRole::Formula } else { FileRole::Proof }
}

impl Snapshot {
    /// Reads and checks the file. Fails only if it is stopped; other errors become diagnostics.
    pub fn take(
        file: File,
        role: FileRole,
        context: Result<CheckContext, Failure>,
        keep: Keep,
        control: &Control,
    ) -> Result<Self, Error> {
        let mut notices = Vec::new();
        let read = context
            .and_then(|context| Ok((read(&file, role, &context, keep, &mut notices, control)?, context)));
        let (content, CheckContext { settings, plugins, .. }) = match read {
            Ok(read) => read,
            Err(Failure::Engine(Error::Stopped)) => return Err(Error::Stopped),
            Err(failure) => {
                notices.push(match &failure {
                    Failure::Engine(Error::WrongKind(wrong)) => wrong.diagnostic(role),
                    _ => notice(Builtin::CannotCheck, role, &failure.to_string()),
                });
                (Content::Unreadable(printable(&failure.to_string())), CheckContext::default())
            }
        };
        notices.extend(
            plugins.errors().iter().map(|error| notice(Builtin::PluginFailed, role, &error.to_string())),
        );
        let snapshot = Self {
            id: NEXT_ID.fetch_add(1, Relaxed),
            file,
            role,
            notices: notices.into_iter().filter_map(|notice| settings.weigh(notice)).collect(),
            engine: Engine::with_plugins(settings.clone(), plugins),
            content,
            backbone: OnceLock::new(),
            listed: Mutex::default(),
            offers: Mutex::default(),
        };
        // List the errors now and leave the findings for later: an engine that is already stopped runs no
        // pass.
        let errors_only = Engine::with_plugins(settings, Plugins::default());
        errors_only.control().stop();
        snapshot.lint(&errors_only, true, &|| {})?;
        Ok(snapshot)
    }

    pub fn settings(&self) -> &Settings {
        self.engine.settings()
    }

    /// Whether passes have anything to look at.
    pub fn may_have_findings(&self) -> bool {
        match &self.content {
            Content::Formula(formula) => formula.is_parsed(),
            Content::Proof(pair) => pair.verdict.is_verified(),
            Content::Unpaired | Content::Unreadable(_) => false,
        }
    }

    /// Searches for findings, and calls `on_change` each time that [`Self::listed`] has changed. For a
    /// formula, `has_proof` says whether some proof is paired with it.
    pub fn lint(&self, engine: &Engine, has_proof: bool, on_change: &dyn Fn()) -> Result<(), Error> {
        let list = |found: Vec<Diagnostic>| {
            let all: Arc<[_]> = self.notices.iter().cloned().chain(found).collect();
            if std::mem::replace(&mut *locked(&self.listed), Arc::clone(&all)) != all {
                on_change();
            }
        };
        let preview = (!engine.control().should_stop()).then_some(&list as &dyn Fn(_));
        list(match (&self.content, self.checked()) {
            (Content::Formula(formula), _) => engine.lint_formula(formula, has_proof, preview)?,
            (_, Some(checked)) => engine.lint_proof(checked, preview)?,
            (Content::Proof(pair), None) => {
                let own =
                    pair.verdict.diagnostics().iter().filter(|found| found.site.file == FileRole::Proof);
                own.filter_map(|found| engine.settings().weigh(found.clone())).collect()
            }
            _ => Vec::new(),
        });
        Ok(())
    }

    /// The diagnostics so far.
    pub fn listed(&self) -> Arc<[Diagnostic]> {
        Arc::clone(&locked(&self.listed))
    }

    pub fn pair(&self) -> Option<&Pair> {
        if let Content::Proof(pair) = &self.content { Some(pair) } else { None }
    }

    pub fn checked(&self) -> Option<&CheckedProof> {
        self.pair()?.checked.as_ref()
    }

    pub fn take_refutation(&mut self) -> Option<Refutation> {
        if let Content::Proof(pair) = &mut self.content { pair.refutation.take() } else { None }
    }

    /// The places of the sites, in their order.
    pub fn locations(&self, sites: &[Site]) -> Result<Vec<Location>, Error> {
        let locate = |role: FileRole| {
            let spans: Vec<_> = sites.iter().filter(|site| site.file == role).map(|site| site.span).collect();
            let (file, kind) = match (self.pair(), role) {
                (Some(pair), FileRole::Formula) => (&pair.formula_file, Kind::Cnf),
                (Some(pair), FileRole::Proof) => (&self.file, Kind::Proof(pair.verdict.format())),
                (None, _) => (&self.file, Kind::Cnf),
            };
            file.locations(kind, &spans).map(Vec::into_iter)
        };
        let (mut in_formula, mut in_proof) = (locate(FileRole::Formula)?, locate(FileRole::Proof)?);
        let next =
            |site: &Site| if site.file == FileRole::Formula { in_formula.next() } else { in_proof.next() };
        Ok(sites.iter().filter_map(next).collect())
    }
}

fn notice(code: Builtin, file: FileRole, message: &str) -> Diagnostic {
    Diagnostic::new(code, Site { file, span: Span::at(0) }, printable(message))
}

fn read(
    file: &File,
    role: FileRole,
    context: &CheckContext,
    keep: Keep,
    notices: &mut Vec<Diagnostic>,
    control: &Control,
) -> Result<Content, Failure> {
    let engine = Engine::with_plugins(context.settings.clone(), Plugins::default())
        .controlled_by(control.clone())
        .checking(CheckOptions { all_errors: true, ..CheckOptions::default() });
    if role == FileRole::Formula {
        return Ok(Content::Formula(engine.read_formula(file.source.clone())?));
    }
    // An editor changes binary data when it decodes it as text.
    if file.buffer.is_some() && detect(&file.source, Expected::Proof)?.is_binary() {
        return Err(Failure::Refused("a binary file can only be checked on disk".to_owned()));
    }
    let Some(formula_file) = context.formula.clone() else {
        let missing = context.expected_formula.as_ref().map(|name| format!("there is no {name}; "));
        let message = format!(
            "this proof is not checked, because it has no formula: {}choose one by command, or add a [[pair]] rule to resolint.toml",
            missing.unwrap_or_default()
        );
        notices.push(notice(Builtin::NoFormula, role, &message));
        notices.extend(syntax_errors(file.source.clone(), control)?);
        return Ok(Content::Unpaired);
    };
    let (formula, proof) = (engine.read_formula(formula_file.source.clone())?, file.source.clone());
    let (mut checked, mut refutation) = (None, None);
    let verdict = match keep {
        Keep::Nothing => engine.check(&formula, proof)?,
        Keep::Places => checked.insert(engine.inspect(&formula, proof)?).verdict(),
        Keep::Steps => match engine.read_proof(&formula, proof) {
            Err(Error::Rejected(verdict)) => *verdict,
            read => refutation
                .insert(read?)
                .verdict()
                .cloned()
                .ok_or_else(|| Failure::refused("it is no file"))?,
        },
    };
    if let Some(error) = formula.diagnostics().iter().find(|diagnostic| diagnostic.is_error()) {
        let message = format!("this proof cannot be verified while {} has errors", formula.source().name());
        let mut notice = notice(Builtin::CannotCheck, role, &message);
        notice.related.push((error.site, error.message.clone()));
        notices.push(notice);
    }
    Ok(Content::Proof(Box::new(Pair { formula_file, formula, verdict, checked, refutation })))
}
