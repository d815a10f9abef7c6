//! What every command runs with: settings, plugins, the clock and the report.

use std::path::Path;

use resolint_analysis::{Control, Error, Plugins, Settings};
use resolint_host::Registry;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::{flags::CommonFlags, input::is_stored, progress::Progress, report::Report};

pub struct Session {
    pub flags: CommonFlags,
    /// Complete once [`Self::configure`] has run.
    pub settings: Settings,
    pub control: Control,
    pub report: Report,
}

impl Session {
    pub fn new(flags: CommonFlags) -> Self {
        let progress = Progress::new(flags.quiet);
        let observer = progress.clone();
        Self {
            settings: flags.settings(),
            report: Report::new(&flags, progress),
            control: Control::default().with_observer(move |event| observer.follow(event)),
            flags,
        }
    }

    /// Reads the `resolint.toml` nearest to `file`, lays the flags over it, and starts the clock.
    pub fn configure(&mut self, file: &Path, flags: &[Settings]) -> Result<(), Error> {
        let folder = file.parent().filter(|_| is_stored(file));
        let settings =
            Settings::nearest(folder.unwrap_or(Path::new(".")))?.overridden_by(&self.flags.settings());
        self.settings = flags.iter().fold(settings, Settings::overridden_by);
        self.control = self.control.clone().with_time_limit(self.settings.time_limit);
        Ok(())
    }

    /// For a job with no best result so far, which the time limit of the settings would only make fail.
    pub fn limit_time_by_flag_only(&mut self) {
        self.control = self.control.clone().with_time_limit(self.flags.time_limit);
    }

    /// From here on Ctrl-C winds the work up, and a second one ends the process.
    pub fn catch_interrupts(&self) {
        for signal in [SIGINT, SIGTERM] {
            // Where that fails, the signal just keeps its usual meaning.
            let _ = signal_hook::flag::register_conditional_default(signal, self.control.stop_flag());
            let _ = signal_hook::flag::register(signal, self.control.stop_flag());
        }
    }

    pub fn plugins(&self) -> Result<Registry, Error> {
        Ok(self.plugins_for(&self.settings)?.registry)
    }

    /// For a command that runs no pass: a `--plugin` that cannot be loaded fails it all the same.
    pub fn try_named_plugins(&self) -> Result<(), Error> {
        if self.flags.plugin.is_empty() { Ok(()) } else { self.plugins().map(drop) }
    }

    pub fn plugins_for(&self, settings: &Settings) -> Result<Plugins, Error> {
        let plugins = Plugins::discover(crate::linked::PLUGINS, &self.flags.plugin, settings)?;
        plugins.errors.iter().for_each(|error| self.report.warn(error));
        Ok(plugins)
    }
}
