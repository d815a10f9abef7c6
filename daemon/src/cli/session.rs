//! What every command runs with: the engine, the clock and the report.

use std::path::Path;

use resolint_engine::{
    Control, Engine, Error, Settings,
    paths::is_stored,
    plugins::{PluginSources, Plugins},
    process,
};

use super::{
    flags::CommonFlags,
    progress::Progress,
    report::{Exit, Outcome, Report},
};

pub struct Session {
    pub flags: CommonFlags,
    /// Has its settings once [`Self::configure`] has run, and its plugins after [`Self::load_plugins`].
    pub engine: Engine,
    pub report: Report,
}

impl Session {
    pub fn new(flags: CommonFlags) -> Self {
        let progress = Progress::new(flags.quiet);
        let observer = progress.clone();
        let control = Control::default().with_observer(move |event| observer.follow(event));
        let engine = Engine::with_plugins(flags.settings(), Plugins::default()).controlled_by(control);
        Self { engine, report: Report::new(&flags, progress), flags }
    }

    /// Ends the report.
    pub fn finish(self, outcome: Outcome) -> Exit {
        self.report.finish(outcome, || self.engine.plugins().codes())
    }

    /// Reads the `resolint.toml` nearest to `file` or a folder, lays the flags over it, and starts the clock.
    pub fn configure(&mut self, file: &Path, flags: &[Settings]) -> Result<(), Error> {
        let folder = if file.is_dir() { Some(file) } else { file.parent().filter(|_| is_stored(file)) };
        let settings =
            Settings::nearest(folder.unwrap_or(Path::new(".")))?.overridden_by(&self.flags.settings());
        let settings = flags.iter().fold(settings, Settings::overridden_by);
        process::keep_within_limit(&settings);
        let control = self.engine.control().clone().with_time_limit(settings.time_limit);
        self.engine = Engine::with_plugins(settings, Plugins::default()).controlled_by(control);
        Ok(())
    }

    /// For a job with no best result so far, which the time limit of the settings would only make fail.
    pub fn limit_time_by_flag_only(&mut self) {
        self.engine =
            self.engine.controlled_by(self.engine.control().clone().with_time_limit(self.flags.time_limit));
    }

    /// From here on Ctrl-C winds the work up, and a second one ends the process.
    pub fn catch_interrupts(&self) {
        process::stop_on_interrupt(self.engine.control());
    }

    pub fn load_plugins(&mut self) -> Result<(), Error> {
        let settings = self.engine.settings().clone();
        let plugins = self.plugins_for(&settings)?;
        self.engine = Engine::with_plugins(settings, plugins).controlled_by(self.engine.control().clone());
        Ok(())
    }

    /// For a command that runs no pass: a `--plugin` that cannot be loaded fails it all the same.
    pub fn try_named_plugins(&mut self) -> Result<(), Error> {
        if self.flags.plugin.is_empty() { Ok(()) } else { self.load_plugins() }
    }

    pub fn plugins_for(&self, settings: &Settings) -> Result<Plugins, Error> {
        let sources = PluginSources {
            libraries: self.flags.plugin.clone(),
            user_plugins: true,
            ..PluginSources::default()
        };
        let plugins = Plugins::load(sources, settings)?;
        plugins.errors().iter().for_each(|error| self.report.warn(error));
        Ok(plugins)
    }
}
