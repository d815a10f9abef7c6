//! One version of a file, read and checked, with the formula and settings that it had then.

use std::{
    collections::HashSet,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
};

use resolint_engine::{
    Backbone, CheckOptions, Control, Diagnostic, Engine, Error, FileRole, Fix, Formula, Kind, ModelVerdict,
    Refutation, Settings, Site, Span, Verdict,
    ide::{Analysis, Builtin, CheckedProof, Expected, detect, syntax_errors},
    paths::names_model,
    plugins::Plugins,
    text::printable,
};
use tower_lsp::lsp_types::{Location, Range};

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
    /// The search for findings has ended, complete or not.
    pub is_analysed: AtomicBool,
    /// The diagnostics that come from the server and not from the library, such as a missing formula.
    notices: Vec<Diagnostic>,
    listed: Mutex<Arc<[Diagnostic]>>,
    analysis: Mutex<Option<Arc<Analysis>>>,
    /// The places and codes of the unlisted findings that the editor has.
    pub published_in_view: Mutex<HashSet<(Site, String)>>,
    /// The fixes given out as code actions, which are resolved by their position here.
    pub offers: Mutex<Vec<Fix>>,
}

pub enum Content {
    Formula(Formula),
    Proof(Box<Pair>),
    Model(Box<Model>),
    Unpaired,
    Unreadable(String),
}

pub struct Model {
    pub formula_file: File,
    pub formula: Formula,
    pub verdict: ModelVerdict,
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

/// Whether a file is a formula, or else a proof or a model. Its name decides, then the editor's language, then its content.
pub fn role_of(file: &File) -> FileRole {
    let language = file.buffer.as_ref().map_or("", |(buffer, _)| &buffer.language);
    let is_formula = match (Kind::from_extension(file.source.name().as_ref()), language) {
        (Some(kind), _) => !matches!(kind, Kind::Proof(_)),
        (_, "dimacs") => true,
        (_, "lrat" | "drat" | "frat" | "tracecheck") => false,
        _ => !is_model(file) && !matches!(detect(&file.source, Expected::Formula), Ok(Kind::Proof(_))),
    };
    if is_formula { FileRole::Formula } else { FileRole::Proof }
}

/// A model in a file with a proof's name is not taken for one, since "verified" would then say the opposite.
fn is_model(file: &File) -> bool {
    let (name, language) =
        (file.source.name().as_ref(), file.buffer.as_ref().map(|(buffer, _)| &*buffer.language));
    let has_model = || detect(&file.source, Expected::Proof).is_ok_and(|kind| kind == Kind::MODEL);
    Kind::from_extension(name).is_none()
        && (names_model(name) || language == Some("sat-model") || has_model())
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
            is_analysed: AtomicBool::new(false),
            listed: Mutex::default(),
            analysis: Mutex::default(),
            published_in_view: Mutex::default(),
            offers: Mutex::default(),
        };
        // List the errors now and leave the findings for later: an engine that is already stopped runs no
        // pass.
        let errors_only = Engine::with_plugins(settings, Plugins::default());
        errors_only.control().stop();
        snapshot.lint(&errors_only, true, &|_| {})?;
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
            Content::Model(_) | Content::Unpaired | Content::Unreadable(_) => false,
        }
    }

    /// Searches for findings, and calls `on_change` with each result: whether [`Self::listed`] has changed.
    /// For a formula, `has_proof` says whether some proof is paired with it.
    pub fn lint(&self, engine: &Engine, has_proof: bool, on_change: &dyn Fn(bool)) -> Result<(), Error> {
        let list = |found: &[Diagnostic]| {
            let all: Arc<[_]> = self.notices.iter().chain(found).cloned().collect();
            let has_news = std::mem::replace(&mut *locked(&self.listed), Arc::clone(&all)) != all;
            on_change(has_news);
        };
        let adopt = |analysis: Analysis| {
            let analysis = Arc::new(analysis);
            *locked(&self.analysis) = Some(Arc::clone(&analysis));
            list(&analysis.listed);
        };
        let weighed = |all: &[Diagnostic], is_shown: fn(&Diagnostic) -> bool| {
            let own = all.iter().filter(|found| is_shown(found));
            Vec::from_iter(own.filter_map(|found| engine.settings().weigh(found.clone())))
        };
        let preview = (!engine.control().should_stop()).then_some(&adopt as &dyn Fn(_));
        match (&self.content, self.checked()) {
            (Content::Formula(formula), _) => adopt(engine.lint_formula(formula, has_proof, preview)?),
            (_, Some(checked)) => adopt(engine.lint_proof(checked, preview)?),
            (Content::Proof(pair), None) => {
                list(&weighed(pair.verdict.diagnostics(), |found| found.site.file == FileRole::Proof))
            }
            // A clause that the model falsifies is an error in the formula's file.
            (Content::Model(model), _) => {
                list(&weighed(model.verdict.diagnostics(), |found| {
                    found.site.file == FileRole::Proof || found.is_error()
                }));
            }
            _ => list(&[]),
        }
        Ok(())
    }

    pub fn analysis(&self) -> Option<Arc<Analysis>> {
        locked(&self.analysis).clone()
    }

    /// The findings on these lines that [`Self::listed`] leaves out.
    pub fn unlisted_near(&self, range: Range) -> Result<Vec<Diagnostic>, Error> {
        let known = self.analysis().zip(self.file.text());
        known.map_or(Ok(Vec::new()), |(analysis, text)| analysis.unlisted_near(text.span(range)))
    }

    /// Fails unless the file is a formula.
    pub fn formula(&self) -> Result<&Formula, Failure> {
        if let Content::Formula(formula) = &self.content {
            Ok(formula)
        } else {
            Err(Failure::refused("this is no formula"))
        }
    }

    pub fn model(&self) -> Option<&Model> {
        if let Content::Model(model) = &self.content { Some(model) } else { None }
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
            let (file, kind) = match (&self.content, role) {
                (Content::Proof(pair), FileRole::Formula) => (&pair.formula_file, Kind::Cnf),
                (Content::Proof(pair), FileRole::Proof) => (&self.file, Kind::Proof(pair.verdict.format())),
                (Content::Model(model), FileRole::Formula) => (&model.formula_file, Kind::Cnf),
                (Content::Model(_), FileRole::Proof) => (&self.file, Kind::MODEL),
                _ => (&self.file, Kind::Cnf),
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
    let is_model = is_model(file);
    let Some(formula_file) = context.formula.clone() else {
        let missing = context.expected_formula.as_ref().map(|name| format!("there is no {name}; "));
        let message = format!(
            "this {} is not checked, because it has no formula: {}choose one by command, or add a [[pair]] rule to resolint.toml",
            if is_model { "model" } else { "proof" },
            missing.unwrap_or_default()
        );
        notices.push(notice(Builtin::NoFormula, role, &message));
        if !is_model {
            notices.extend(syntax_errors(file.source.clone(), control)?);
        }
        return Ok(Content::Unpaired);
    };
    let (formula, proof) = (engine.read_formula(formula_file.source.clone())?, file.source.clone());
    if is_model {
        let verdict = engine.check_model(&formula, proof)?;
        return Ok(Content::Model(Box::new(Model { formula_file, formula, verdict })));
    }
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
