//! The value that every job is a method of. The jobs themselves are in the folders above it.

use resolint_formats::Source;
use resolint_host::{Pass, Registry};
use resolint_plugin_api::sdk::{Effort, Parameters, PassKind};

use crate::{
    passes::{
        choice::{named_passes, with_named},
        plugins::Plugins,
    },
    report::{error::Error, verdict::Verdict},
    settings::{control::Control, layers::Settings},
    verify::{
        checked::CheckedProof,
        formula::Formula,
        model::{ModelVerdict, check_model_file},
        options::{CheckOptions, CheckSettings},
        proof_file::{check_proof, inspect_proof, read_refutation},
        refutation::Refutation,
    },
};

/// The work that a pass may spend on findings at the default effort: a few seconds.
const LINT_WORK: u64 = 300_000_000;

/// Settings, plugins and a [`Control`]: all that a job needs beside its files. Cheap to clone.
#[derive(Clone)]
pub struct Engine {
    pub(crate) settings: Settings,
    pub(crate) plugins: Plugins,
    pub(crate) control: Control,
    pub(crate) check_options: CheckOptions,
    /// The passes that were named for linting, and whether the usual ones run too.
    pub(crate) linters: (Vec<Pass>, bool),
}

impl Default for Engine {
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl Engine {
    /// With the shipped plugins, and no others.
    pub fn new(settings: Settings) -> Self {
        let mut plugins = Plugins::default();
        plugins.refresh(&settings);
        Self::with_plugins(settings, plugins)
    }

    /// With these plugins.
    pub fn with_plugins(settings: Settings, plugins: Plugins) -> Self {
        // Laying an empty layer over them turns a list of passes that says "auto" into none.
        let settings = settings.overridden_by(&Settings::default());
        Self {
            settings,
            plugins,
            control: Control::default(),
            check_options: CheckOptions::default(),
            linters: (Vec::new(), true),
        }
    }

    /// A copy whose jobs report to `control` and stop with it. A time limit of its own holds for every job,
    /// and takes the place of the one in the settings.
    #[must_use]
    pub fn controlled_by(&self, control: Control) -> Self {
        Self { control, ..self.clone() }
    }

    /// A copy that reads and checks proofs in this way.
    #[must_use]
    pub fn checking(&self, check_options: CheckOptions) -> Self {
        Self { check_options, ..self.clone() }
    }

    /// A copy that lints with just these passes, each `NAME[:KEY=VALUE]...`. [`AUTO_PASSES`](crate::AUTO_PASSES) stands for
    /// the usual ones.
    pub fn linting_with(&self, passes: &[String]) -> Result<Self, Error> {
        let linters = named_passes(Some(passes), self.registry())?;
        match linters.0.iter().find(|pass| pass.info().kind == PassKind::FormulaToProof) {
            Some(pass) => Err(Error::PassWithoutFindings { pass: pass.name().to_owned() }),
            None => Ok(Self { linters, ..self.clone() }),
        }
    }

    /// A copy without the control's time limit, for work without which there is no result at all.
    #[must_use]
    pub fn untimed(&self) -> Self {
        self.controlled_by(self.control.without_time_limit())
    }

    /// The settings that it was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The plugins that it runs.
    pub fn plugins(&self) -> &Plugins {
        &self.plugins
    }

    /// What follows and stops its jobs.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// Reads CNF or group CNF. What is wrong with the text is among the formula's diagnostics.
    pub fn read_formula(&self, source: Source) -> Result<Formula, Error> {
        Formula::read_within(self.settings.memory(), source, self.settings.is_strict(), &self.control)
    }

    /// Checks a proof in any format, within the memory limit. LRAT is checked as it is read.
    pub fn check(&self, formula: &Formula, proof: Source) -> Result<Verdict, Error> {
        check_proof(formula, proof, self.check_settings(), &self.control)
    }

    /// Checks the model in a solver's output: its `v` lines, or else one bare list of literals.
    pub fn check_model(&self, formula: &Formula, model: Source) -> Result<ModelVerdict, Error> {
        check_model_file(formula, model, self.check_settings(), &self.control)
    }

    /// As [`Self::check`], and keeps the steps. A proof that does not hold gives [`Error::Rejected`].
    pub fn read_proof(&self, formula: &Formula, proof: Source) -> Result<Refutation, Error> {
        let inputs = [formula.source.clone(), proof.clone()];
        read_refutation(formula, proof, self.check_settings(), &self.control).map_err(|error| {
            // A file that is rewritten while it is being read can look wrong in any way.
            let changed = inputs.iter().find(|input| input.has_changed(false));
            changed.map_or(error, |input| Error::InputChanged { name: input.name().to_owned() })
        })
    }

    /// As [`Self::check`], and keeps the steps with their places, valid or not. It goes on after a failure.
    pub fn inspect(&self, formula: &Formula, proof: Source) -> Result<CheckedProof, Error> {
        let options =
            CheckSettings::new(CheckOptions { all_errors: true, ..self.check_options }, &self.settings);
        inspect_proof(formula, proof, options, &self.control)
    }

    fn check_settings(&self) -> CheckSettings {
        CheckSettings::new(self.check_options, &self.settings)
    }

    pub(crate) fn registry(&self) -> &Registry {
        &self.plugins.registry
    }

    /// A copy for a search, which ends at the time limit of the settings unless the control has its own.
    pub(crate) fn timed(&self) -> Self {
        match self.control.has_time_limit() {
            true => self.clone(),
            false => self.controlled_by(self.control.clone().with_time_limit(self.settings.time_limit)),
        }
    }

    /// The passes of one kind that lint, without those whose codes are all turned off.
    pub(crate) fn linters(&self, kind: PassKind) -> impl Iterator<Item = Pass> {
        let is_heard = |pass: &Pass| match pass.plugin().codes() {
            [] => true,
            codes => codes.iter().any(|code| self.settings.is_on(&code.code)),
        };
        let (named, has_usual) = self.linters.clone();
        let usual = self.registry().passes().filter(|pass| has_usual && pass.info().lints && is_heard(pass));
        with_named(usual, named).into_iter().filter(move |pass| pass.info().kind == kind)
    }

    pub(crate) fn lint_parameters(&self) -> Parameters {
        let parameters = self.settings.parameters();
        let work_limit = match parameters.effort {
            Effort::Fast => LINT_WORK / 10,
            Effort::Default => LINT_WORK,
            Effort::Max => LINT_WORK * 10,
        };
        Parameters { work_limit, wants_findings: true, ..parameters }
    }
}
