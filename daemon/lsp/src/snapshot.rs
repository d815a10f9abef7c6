//! One version of a file, read and checked, with the formula and settings that it had then.

use std::sync::{
    Arc, Mutex, OnceLock,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use resolint_analysis::{
    CheckOptions, CheckedProof, Context, Control, Diagnostic, Error, FileRole, Fix, FormulaInput, Plugins,
    Settings, Site, VerifiedProof, check, codes::Builtin, lint_formula, lint_proof, printable,
    reading::Backbone, syntax_errors,
};
use resolint_formats::{Expected, Kind, Span, detect};
use resolint_host::Registry;
use tower_lsp::lsp_types::Location;

use crate::{file::File, workspace::locked};

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

pub struct Snapshot {
    pub id: u64,
    pub file: File,
    pub role: FileRole,
    pub settings: Settings,
    pub registry: Registry,
    pub content: Content,
    pub backbone: OnceLock<Backbone>,
    /// What the server itself has to say, beside the analysis.
    notices: Vec<Diagnostic>,
    listed: Mutex<Arc<[Diagnostic]>>,
    /// The fixes given out as code actions, which are resolved by their position here.
    pub offers: Mutex<Vec<Fix>>,
}

pub enum Content {
    Formula(Box<FormulaInput>),
    Proof(Box<Pair>),
    Unpaired,
    Unreadable(String),
}

pub struct Pair {
    pub formula_file: File,
    pub formula: FormulaInput,
    pub checked: CheckedProof,
}

/// What a file is checked with.
#[derive(Default)]
pub struct Surroundings {
    pub settings: Settings,
    pub plugins: Plugins,
    /// Of a proof.
    pub formula: Option<File>,
    /// The name that a proof's formula is first looked for under.
    pub expected_formula: Option<String>,
}

/// The name decides, then the editor's language, then the content.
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
        surroundings: Result<Surroundings, Error>,
        control: &Control,
    ) -> Result<Self, Error> {
        let mut notices = Vec::new();
        let read = surroundings.and_then(|surroundings| {
            Ok((read(&file, role, &surroundings, &mut notices, control)?, surroundings))
        });
        let (content, Surroundings { settings, plugins, .. }) = match read {
            Ok(read) => read,
            Err(Error::Stopped) => return Err(Error::Stopped),
            Err(error) => {
                notices.push(match &error {
                    Error::WrongKind(wrong) => wrong.diagnostic(role),
                    _ => notice(Builtin::CannotCheck, role, &error.to_string()),
                });
                (Content::Unreadable(printable(&error.to_string())), Surroundings::default())
            }
        };
        notices.extend(
            plugins.errors.iter().map(|error| notice(Builtin::PluginFailed, role, &error.to_string())),
        );
        let notices = notices.into_iter().filter_map(|notice| notice.weighted(&settings)).collect();
        let (backbone, listed, offers) = (OnceLock::new(), Mutex::default(), Mutex::default());
        let snapshot = Self {
            id: NEXT_ID.fetch_add(1, Relaxed),
            file,
            role,
            settings,
            registry: plugins.registry,
            content,
            backbone,
            notices,
            listed,
            offers,
        };
        // Linting that is stopped before it begins gives just the errors.
        let stopped = Control::default();
        stopped.stop();
        snapshot.lint(Context { registry: &Registry::default(), ..snapshot.context(&stopped) }, &|| {})?;
        Ok(snapshot)
    }

    pub fn context<'a>(&'a self, control: &'a Control) -> Context<'a> {
        Context { registry: &self.registry, settings: &self.settings, control }
    }

    /// Whether passes have anything to look at.
    pub fn may_have_findings(&self) -> bool {
        match &self.content {
            Content::Formula(formula) => !formula.file.problems.has_errors(),
            Content::Proof(pair) => pair.checked.verified.is_some(),
            Content::Unpaired | Content::Unreadable(_) => false,
        }
    }

    /// Calls `on_news` each time that [`Self::listed`] has changed.
    pub fn lint(&self, context: Context<'_>, on_news: &dyn Fn()) -> Result<(), Error> {
        let list = |found: Vec<Diagnostic>| {
            let all: Arc<[_]> = self.notices.iter().cloned().chain(found).collect();
            if std::mem::replace(&mut *locked(&self.listed), Arc::clone(&all)) != all {
                on_news();
            }
        };
        let preview = (!context.control.should_stop()).then_some(&list as &dyn Fn(_));
        list(match &self.content {
            Content::Formula(formula) => lint_formula(formula, context, preview)?,
            Content::Proof(pair) => lint_proof(&pair.formula, &pair.checked, context, preview)?,
            Content::Unpaired | Content::Unreadable(_) => Vec::new(),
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

    /// Frees what a large proof needs only for pointing into its file.
    pub fn take_verified(&mut self) -> Option<VerifiedProof> {
        if let Content::Proof(pair) = &mut self.content { pair.checked.take_verified() } else { None }
    }

    /// The places of the sites, in their order.
    pub fn locations(&self, sites: &[Site]) -> Result<Vec<Location>, Error> {
        let locate = |role: FileRole| {
            let spans: Vec<_> = sites.iter().filter(|site| site.file == role).map(|site| site.span).collect();
            let (file, kind) = match (self.pair(), role) {
                (Some(pair), FileRole::Formula) => (&pair.formula_file, Kind::Cnf),
                (Some(pair), FileRole::Proof) => (&self.file, Kind::Proof(pair.checked.format)),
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
    surroundings: &Surroundings,
    notices: &mut Vec<Diagnostic>,
    control: &Control,
) -> Result<Content, Error> {
    let read_formula =
        |file: &File| FormulaInput::read(file.source.clone(), surroundings.settings.is_strict(), control);
    if role == FileRole::Formula {
        return Ok(Content::Formula(Box::new(read_formula(file)?)));
    }
    // An editor changes binary data when it decodes it as text.
    if file.buffer.is_some() && detect(&file.source, Expected::Proof)?.is_binary() {
        return Err(Error::Refused("a binary file can only be checked on disk".to_owned()));
    }
    let Some(formula_file) = surroundings.formula.clone() else {
        let missing = surroundings.expected_formula.as_ref().map(|name| format!("there is no {name}; "));
        let message = format!(
            "this proof is not checked, because it has no formula: {}choose one by command, or add a [[pair]] rule to resolint.toml",
            missing.unwrap_or_default()
        );
        notices.push(notice(Builtin::NoFormula, role, &message));
        notices.extend(syntax_errors(file.source.clone(), control)?);
        return Ok(Content::Unpaired);
    };
    let formula = read_formula(&formula_file)?;
    let checked =
        check(&formula, file.source.clone(), CheckOptions::for_lint(&surroundings.settings), control)?;
    if let Some(error) = formula.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        let message = format!("this proof cannot be verified while {} has errors", formula.source.name());
        let related = vec![(error.site, error.message.clone())];
        notices.push(Diagnostic { related, ..notice(Builtin::CannotCheck, role, &message) });
    }
    Ok(Content::Proof(Box::new(Pair { formula_file, formula, checked })))
}
