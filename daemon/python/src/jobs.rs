//! Has the library do each job, and gives its result the fields of the Python class. Nothing here touches the interpreter.

use std::{path::PathBuf, sync::Arc};

use resolint_engine::{
    CheckOptions, Checker, ClauseIndex, Control, Coverage, Destination, Diagnostic, Engine, Error, Event,
    FileRole, Files, Formula, Kind, MES_PASS, Named, OneWay, ProofFormat, Refutation, Settings, Severity,
    ShortenOptions, Solution, Source, Verdict,
    plugins::{PluginSources, Plugins},
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    failure::Failure,
    values::{Input, Kept},
};

pub struct Request<'a> {
    pub job: &'a str,
    pub options: &'a str,
    pub inputs: Vec<&'a Input>,
    /// What an earlier job has left, for one that writes it.
    pub kept: Option<&'a Kept>,
    /// The file to write and the inputs that it must not replace, or else the plugin libraries.
    pub paths: Vec<PathBuf>,
    pub control: Control,
}

#[derive(Default)]
pub struct Done {
    pub result: Value,
    pub kept: Option<Kept>,
    pub bytes: Option<Arc<[u8]>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Options {
    settings: Settings,
    to: Option<String>,
    /// The format that the proof was compressed for.
    intended: Option<String>,
    checker: Option<String>,
    all_steps: bool,
    keep_steps: bool,
    certify: bool,
    removed_indices: Vec<usize>,
}

struct Job<'a> {
    engine: Engine,
    options: Options,
    request: Request<'a>,
}

type Outcome = Result<Done, Failure>;

pub fn run(request: Request<'_>) -> Outcome {
    let options = read_options(request.options)?;
    let libraries = if request.kept.is_some() { Vec::new() } else { request.paths.clone() };
    let plugins = Plugins::load(PluginSources { libraries, ..PluginSources::default() }, &options.settings)?;
    let coverage = if options.all_steps { Coverage::AllSteps } else { Coverage::Usual };
    let engine = Engine::with_plugins(options.settings.clone(), plugins)
        .checking(CheckOptions { coverage, ..CheckOptions::default() })
        .controlled_by(request.control.clone().with_time_limit(options.settings.time_limit));
    let job = Job { engine, options, request };
    match (job.request.job, job.request.kept) {
        ("read", _) => Ok(Done { kept: Some(Kept::of_formula(&job.sound_formula(0)?)?), ..Done::default() }),
        ("check", _) => job.check(),
        ("compress" | "prove", _) => job.compress(),
        ("shorten", _) => job.shorten(),
        ("mes", _) => job.mes(),
        ("backbone", _) => job.backbone(),
        ("diff", _) => job.diff(),
        ("lint", _) => job.lint(),
        ("write", Some(kept)) => job.write(kept),
        (other, _) => Err(Failure::option(format!("there is no job `{other}`"))),
    }
}

fn read_options(text: &str) -> Result<Options, Failure> {
    let options: Value = serde_json::from_str(text).map_err(Failure::option)?;
    // Each by itself first, so that an error names its keyword.
    for (name, value) in options["settings"].as_object().into_iter().flatten() {
        let refuse = |cause| Failure::option(format!("{}: {cause}", name.replace('-', "_")));
        Settings::deserialize(json!({name: value})).map_err(refuse)?;
    }
    Options::deserialize(options).map_err(Failure::option)
}

fn named<T: Named>(name: Option<&String>) -> Result<Option<T>, Failure> {
    name.map(|name| T::from_name(name)).transpose().map_err(Failure::option)
}

fn done(result: Value, kept: Option<Kept>) -> Outcome {
    Ok(Done { result, kept, bytes: None })
}

fn located(diagnostics: &[Diagnostic], files: &Files) -> Result<Value, Error> {
    Ok(json!(files.locate_all(diagnostics)?))
}

fn of_verdict(verdict: &Verdict) -> Result<Value, Error> {
    Ok(
        json!({"verified": verdict.is_verified(), "diagnostics": located(verdict.diagnostics(), &verdict.files())?}),
    )
}

fn merged(mut fields: Value, more: Value) -> Value {
    more.as_object().into_iter().flatten().for_each(|(name, value)| fields[name] = value.clone());
    fields
}

impl Job<'_> {
    fn source(&self, position: usize) -> Result<Option<Source>, Error> {
        self.request.inputs.get(position).map(|input| input.open(&self.engine)).transpose()
    }

    fn formula(&self, position: usize) -> Result<Formula, Failure> {
        let source = self.source(position)?.ok_or_else(|| Failure::option("a formula is missing"))?;
        match self.engine.untimed().read_formula(source) {
            Err(Error::WrongKind(wrong)) => Err(Failure::input(
                wrong.to_string(),
                located(&[wrong.diagnostic(FileRole::Formula)], &wrong.files())?,
            )),
            formula => Ok(formula?),
        }
    }

    fn warn(&self, message: &str) {
        self.engine.control().notify(Event::Log { severity: Severity::Warning, message });
    }

    /// For a job that has no verdict to put the formula's errors in.
    fn sound_formula(&self, position: usize) -> Result<Formula, Failure> {
        let formula = self.formula(position)?;
        let Some(error) = formula.diagnostics().iter().find(|found| found.is_error()) else {
            let warnings = formula.diagnostics().iter().filter(|found| found.severity == Severity::Warning);
            warnings.for_each(|found| self.warn(&format!("{}: {}", formula.source().name(), found.message)));
            return Ok(formula);
        };
        let message = format!("{}: {}", formula.source().name(), error.message);
        Err(Failure::input(message, located(formula.diagnostics(), &formula.files())?))
    }

    /// The fields of the verdict on the given proof, and its steps if it is verified.
    fn given_proof(&self, engine: &Engine) -> Result<(Verdict, Option<Refutation>), Failure> {
        let formula = self.formula(0)?;
        let proof = self.source(1)?.ok_or_else(|| Failure::option("a proof is missing"))?;
        if self.request.job == "check" && !self.options.keep_steps {
            return Ok((engine.check(&formula, proof)?, None));
        }
        match engine.read_proof(&formula, proof) {
            Ok(proof) => {
                let no_verdict = || Error::Internal("a file has no verdict".to_owned());
                Ok((proof.verdict().cloned().ok_or_else(no_verdict)?, Some(proof)))
            }
            Err(Error::Rejected(verdict)) => Ok((*verdict, None)),
            Err(error) => Err(error.into()),
        }
    }

    fn check(&self) -> Outcome {
        let (verdict, proof) = self.given_proof(&self.engine)?;
        let own = json!({"format": verdict.format().name(), "figures": verdict.figures()});
        done(merged(of_verdict(&verdict)?, own), proof.map(Kept::of_proof).transpose()?)
    }

    fn destination(
        &self,
        path: impl Into<PathBuf>,
        usual: Option<ProofFormat>,
    ) -> Result<Destination, Failure> {
        let (checker, format) =
            (named::<Checker>(self.options.checker.as_ref())?, named(self.options.to.as_ref())?);
        let destination = checker.into_iter().fold(Destination::file(path.into()), Destination::for_checker);
        Ok(format
            .or(usual.filter(|_| checker.is_none()))
            .into_iter()
            .fold(destination, Destination::in_format))
    }

    /// Also `prove`, which has no proof to start from.
    fn compress(&self) -> Outcome {
        self.engine.ensure_passes_exist()?;
        self.destination("", None)?;
        let (fields, proof) = if self.request.job == "prove" {
            match self.engine.solve(&self.sound_formula(0)?)? {
                Solution::Satisfiable(model) => (json!({"verified": false, "model": model}), None),
                Solution::Unsatisfiable(proof) => (json!({"verified": true}), Some(proof)),
            }
        } else {
            let (verdict, proof) = self.given_proof(&self.engine.untimed())?;
            (of_verdict(&verdict)?, proof)
        };
        let Some(proof) = proof else { return done(fields, None) };
        let format = proof.written_like(proof.verdict().map_or(ProofFormat::Lrat, Verdict::format));
        // Where it will be saved is not known yet, and whoever stores lemmas alone is likely to compress them.
        let format = if format.is_hintless() { ProofFormat::Pack } else { format };
        let compressed = self.engine.compress_for(proof, &self.destination("", Some(format))?)?;
        if let Some(error) = compressed.failure() {
            return Err(Error::from(error.clone()).into());
        }
        compressed.errors.iter().for_each(|error| self.warn(&error.to_string()));
        let own = json!({"objective": compressed.objective.name(), "passes": compressed.passes, "stopped": compressed.stopped});
        done(merged(merged(fields, own), json!(compressed.sizes)), Some(Kept::of_proof(compressed.proof)?))
    }

    fn shorten(&self) -> Outcome {
        let options =
            ShortenOptions { memory_limit: self.options.settings.memory_limit, ..ShortenOptions::default() };
        let (fields, shortened) = if self.request.inputs.len() > 1 {
            let (verdict, proof) = self.given_proof(&self.engine.untimed())?;
            (of_verdict(&verdict)?, proof.map(|proof| self.engine.shorten(proof, &options)).transpose()?)
        } else {
            match self.engine.shortest_proof(&self.sound_formula(0)?, &options)? {
                Solution::Satisfiable(model) => (json!({"verified": false, "model": model}), None),
                Solution::Unsatisfiable(shortened) => (json!({"verified": true}), Some(shortened)),
            }
        };
        let Some(shortened) = shortened else { return done(fields, None) };
        if let Some(error) = shortened.error {
            return Err(Error::from(error).into());
        }
        let own = json!({
            "length": shortened.length(),
            "lower_bound": shortened.lower_bound,
            "optimal": shortened.is_optimal(),
            "stopped": shortened.stopped,
        });
        done(merged(fields, own), Some(Kept::of_proof(shortened.proof)?))
    }

    fn mes(&self) -> Outcome {
        let pass = match self.options.settings.passes.as_deref() {
            None => MES_PASS,
            Some([pass]) => pass,
            Some(_) => return Err(Failure::option("`mes` runs one pass")),
        };
        let (pass, formula) = (self.engine.subset_pass(pass)?, self.sound_formula(0)?);
        let result = self.engine.minimize_with(&formula, &pass)?;
        if self.options.certify {
            self.engine.untimed().certify(&result)?;
        }
        let clauses: Vec<_> = formula.clauses().collect();
        let literals =
            |chosen: &[ClauseIndex]| Vec::from_iter(chosen.iter().map(|clause| &clauses[clause.index()]));
        let fields = json!({
            "kept": literals(&result.kept_clauses()),
            "removed": literals(result.removed_clauses()),
            "removed_indices": Vec::from_iter(result.removed_clauses().iter().map(|clause| clause.index())),
            "undecided_count": result.counts().undecided,
            "minimal": result.is_minimal(),
            "satisfiable": result.is_satisfiable(),
            "stopped": result.was_stopped(),
        });
        done(fields, Some(Kept::of_formula(&formula)?))
    }

    fn backbone(&self) -> Outcome {
        let formula = self.sound_formula(0)?;
        let backbone = self.engine.backbone(&formula)?;
        let literals = backbone.literals();
        let fields = json!({
            "satisfiable": backbone.is_satisfiable().ok_or(Error::Stopped)?,
            "complete": backbone.is_complete(),
            "names": Vec::from_iter(literals.iter().map(|&literal| formula.literal_name(literal))),
            "literals": literals,
            "undecided": backbone.undecided(),
        });
        done(fields, None)
    }

    fn diff(&self) -> Outcome {
        let (old, new) = (self.sound_formula(0)?, self.sound_formula(1)?);
        let difference = self.engine.diff(&old, &new)?;
        let unimplied = |way: &OneWay, own: &Formula| {
            let clauses: Vec<_> = own.clauses().collect();
            Value::from_iter(way.clauses.iter().map(|found| {
                let index = found.clause.index();
                json!({"index": index, "literals": clauses[index], "example": found.true_variables})
            }))
        };
        let fields = json!({
            "equivalent": difference.is_equivalent().ok_or(Error::Stopped)?,
            "complete": difference.added.is_complete && difference.lost.is_complete,
            "added": unimplied(&difference.added, &new),
            "lost": unimplied(&difference.lost, &old),
            "became_forced": difference.added.forced,
            "ceased_forced": difference.lost.forced,
        });
        done(fields, None)
    }

    fn lint(&self) -> Outcome {
        let codes = self.engine.plugins().codes();
        if let Some(code) =
            self.options.settings.severity.keys().find(|&name| codes.iter().all(|code| code.code != *name))
        {
            return Err(Failure::option(format!("severity: there is no code `{code}`")));
        }
        let linted = self.engine.lint(&self.formula(0)?, self.source(1)?)?;
        let diagnostics = located(&linted.diagnostics, &linted.files)?;
        done(
            json!({"diagnostics": diagnostics, "verified": linted.is_verified, "stopped": linted.stopped}),
            None,
        )
    }

    /// Into the file of the request, or else into memory.
    fn write(&self, kept: &Kept) -> Outcome {
        let path = self.request.paths.first();
        let promised = path.and_then(|path| Kind::from_extension(path));
        let fits = |&format: &ProofFormat| promised.is_none_or(|kind| kind.is_like(Kind::Proof(format)));
        let destination = self.destination(
            path.cloned().unwrap_or_default(),
            named(self.options.intended.as_ref())?.filter(fits),
        )?;
        if let Some(kind) = promised.filter(|kind| kind.is_proof() != kept.proof.is_some()) {
            return Err(Failure::output(format!("the name {} is for {kind}", destination.name())));
        } else if let [_, inputs @ ..] = &self.request.paths[..] {
            destination.prepare(&Vec::from_iter(inputs.iter().map(PathBuf::as_path)))?;
        }
        let Some(proof) = &kept.proof else {
            let removed = Vec::from_iter(self.options.removed_indices.iter().copied().map(ClauseIndex::new));
            return done(
                self.engine.save_without_implied(&kept.formula, &removed, &destination)?.stored_bytes.into(),
                None,
            );
        };
        let adapted =
            destination.checker().map(|checker| self.engine.adapt(proof.clone(), checker)).transpose()?;
        let proof = adapted.as_ref().unwrap_or(proof);
        if path.is_some() {
            return done(self.engine.save_proof(proof, &destination)?.stored_bytes.into(), None);
        }
        let bytes = self.engine.proof_to_bytes(proof, destination.proof_format(None)?)?;
        Ok(Done { bytes: Some(bytes), ..Done::default() })
    }
}
