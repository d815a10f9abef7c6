//! The one thread that hears of changes, starts jobs and reports their outcomes.

use std::{
    collections::HashMap,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, Sender},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use resolint_engine::{
    Settings,
    paths::{formula_candidates, proofs_for},
    plugins::Plugins,
};

use crate::{
    agenda::Agenda,
    budget::{self, Budget},
    event::{Event, Outcome, Report},
    folder::{Role, role_of},
    job::Job,
    message::{Ending, Message},
    namesakes::formula_result,
    options::Options,
    pool::{Handle, Pool},
    records::Claim,
    survey::{Change, Survey},
};

/// Notices are taken in batches, so that a stream of writes costs one look for each batch.
const BATCH: usize = 10_000;

struct Running {
    handle: Handle,
    /// Its share of the budget.
    memory: u64,
    is_over_budget: bool,
    thread: JoinHandle<()>,
}

pub struct Dispatcher {
    survey: Survey,
    agenda: Agenda,
    options: Options,
    /// For each folder.
    plugins: Vec<Plugins>,
    running: HashMap<PathBuf, Running>,
    job_limit: usize,
    budget: Budget,
    pool: Pool,
    inbox: Sender<Message>,
    on_event: Box<dyn FnMut(Event) + Send>,
}

impl Dispatcher {
    pub fn new(
        survey: Survey,
        options: Options,
        inbox: Sender<Message>,
        on_event: Box<dyn FnMut(Event) + Send>,
    ) -> Self {
        let settings = || survey.folders.iter().map(|folder| &folder.settings);
        let memory_limit = settings().filter_map(|settings| settings.watch.memory_limit).min();
        Self {
            job_limit: settings().map(Settings::threads).min().unwrap_or(1),
            budget: Budget::new(memory_limit),
            plugins: vec![options.plugins.clone(); survey.folders.len()],
            agenda: Agenda::default(),
            pool: Pool::default(),
            running: HashMap::new(),
            survey,
            options,
            inbox,
            on_event,
        }
    }

    pub fn run(mut self, messages: &Receiver<Message>) {
        let changes = self.survey.begin((!self.options.once).then(|| self.inbox.clone()));
        self.follow(changes);
        if !self.options.once {
            self.survey
                .folders
                .iter()
                .for_each(|folder| (self.on_event)(Event::Watching(folder.path.clone())));
        }
        let mut announced = Vec::new();
        loop {
            let next_start = self.start_due_jobs();
            let mut working: Vec<_> = self.running.keys().cloned().collect();
            working.sort();
            if working != announced {
                announced.clone_from(&working);
                (self.on_event)(Event::Working(working));
            }
            if self.options.once && self.running.is_empty() && next_start.is_none() {
                break;
            }
            let next_check = self.enforce_budget();
            let wake = [next_start, next_check, self.survey.next_scan()].into_iter().flatten().min();
            let patience = wake.map_or(Duration::MAX, |wake| wake.saturating_duration_since(Instant::now()));
            let first = messages.recv_timeout(patience).ok();
            if !self.handle(first.into_iter().chain(messages.try_iter().take(BATCH))) {
                break;
            }
        }
        self.running.values().for_each(|running| running.handle.cancel());
        self.running.drain().for_each(|(_, running)| drop(running.thread.join()));
        // A result that was published in the last moment still gets its line.
        for message in messages.try_iter() {
            if let Message::Finished(ending) = message
                && ending.report.outcome.has_result()
            {
                (self.on_event)(Event::File(ending.report));
            }
        }
    }

    /// Gives up the largest job if the memory is over its limit. Returns when to look again.
    fn enforce_budget(&mut self) -> Option<Instant> {
        let is_relief_near = self.running.values().any(|running| running.is_over_budget);
        let used: Vec<_> =
            self.running.values_mut().map(|running| (running.handle.memory(), running)).collect();
        let is_exceeded = self.budget.is_exceeded_by(used.iter().map(|(bytes, _)| bytes).sum());
        let (_, largest) = used.into_iter().max_by_key(|&(bytes, _)| bytes)?;
        if is_exceeded && !is_relief_near {
            largest.is_over_budget = true;
            largest.handle.cancel();
        }
        Some(Instant::now() + budget::CHECK_INTERVAL)
    }

    /// Returns false once it is time to stop.
    fn handle(&mut self, batch: impl Iterator<Item = Message>) -> bool {
        let mut notices = Vec::new();
        for message in batch {
            match message {
                Message::Notice(notice) => notices.push(notice),
                Message::Finished(ending) => self.conclude(*ending),
                Message::Stop => return false,
            }
        }
        let changes = self.survey.update(notices);
        self.follow(changes);
        true
    }

    fn follow(&mut self, changes: Vec<Change>) {
        for change in changes {
            let (path, due, is_new) = match change {
                Change::Trouble(message) => {
                    (self.on_event)(Event::Warning(message));
                    continue;
                }
                Change::Unreadable { path, cause } => {
                    (self.on_event)(Event::File(Report::new(path, Outcome::Failed { message: cause })));
                    continue;
                }
                Change::Written { path, due } => (path, Some(due), true),
                Change::Closed { path, due } => (path, Some(due), false),
                Change::Removed(path) => (path, None, true),
            };
            let (Some(role), Some((_, folder))) = (role_of(&path), self.survey.folder_of(&path)) else {
                continue;
            };
            let mut affected =
                if role == Role::Formula { self.agenda.affected_by(&path) } else { Vec::new() };
            if due.is_some() && folder.wants(&path, role) {
                affected.push(path);
            } else if due.is_none() && self.agenda.remove(&path) {
                self.running.get(&path).inspect(|running| running.handle.cancel());
                Claim::forget(&folder.result_of(&path), &path);
                affected.extend(folder.rivals_of(&path).into_iter().take(1));
            }
            for input in affected {
                self.agenda.schedule(&input, due.unwrap_or_else(Instant::now));
                if let Some(running) = self.running.get(&input).filter(|_| is_new) {
                    running.handle.cancel();
                }
            }
        }
    }

    /// Returns when the next job is due, unless that has to wait for a running one.
    fn start_due_jobs(&mut self) -> Option<Instant> {
        while self.running.len() < self.job_limit {
            let (due, path) =
                self.agenda.queued().find(|(_, path)| !self.running.contains_key(path))?.clone();
            if due > Instant::now() {
                return Some(due);
            }
            match self.prepare(&path) {
                Ok(job) => {
                    let estimate = job.inputs().map(budget::estimate).fold(0, u64::saturating_add);
                    let memory = self.budget.reserve(estimate)?;
                    self.agenda.set_due(&path, None);
                    self.start(job, memory);
                }
                Err(outcome) => {
                    self.agenda.set_due(&path, None);
                    self.conclude(Ending { report: Report::new(path, outcome), is_postponed: false });
                }
            }
        }
        None
    }

    fn prepare(&mut self, path: &Path) -> Result<Job, Outcome> {
        let failed = |message: String| Outcome::Failed { message };
        let (position, folder) =
            self.survey.folder_of(path).ok_or_else(|| failed("it is not watched".into()))?;
        // In place, only the FRAT proof has a result beside it.
        let rivals = if self.options.in_place { Vec::new() } else { folder.rivals_of(path) };
        if let Some(rival) = rivals.first().filter(|&first| first != path) {
            return Err(Outcome::Skipped { message: format!("its result is that of {}", rival.display()) });
        }
        let nearest =
            Settings::nearest(path.parent().unwrap_or(path)).map_err(|error| failed(error.to_string()))?;
        let mut settings = Settings { effort: nearest.watch.effort.or(nearest.effort), ..nearest };
        settings.watch.to = folder.settings.watch.to;
        // Files are done side by side, so that a large one holds up no other.
        let settings =
            Settings { jobs: Some(NonZeroUsize::MIN), ..settings.overridden_by(&self.options.settings) };
        let settings = Settings { memory_limit: self.budget.limit_of_job(settings.memory_limit), ..settings };
        let mut formula = None;
        if role_of(path) == Some(Role::Proof) {
            let chosen = self.options.chosen_formulas.formula_of(path);
            let candidates =
                chosen.map_or_else(|| formula_candidates(path, &settings), |chosen| vec![chosen.to_owned()]);
            formula = candidates.iter().find(|path| path.is_file()).map(|path| self.survey.name_of(path));
            let expected = formula.clone().or_else(|| Some(self.survey.name_of(candidates.first()?)));
            self.agenda.set_formula(path, expected.clone());
            if formula.is_none() {
                let message =
                    format!("it has no formula, such as {}", expected.unwrap_or_default().display());
                return Err(Outcome::Waiting { message });
            }
        }
        let plugins = &mut self.plugins[position];
        let known = plugins.errors().to_vec();
        // The workers load their own, but only one place should say what is wrong with them.
        if plugins.refresh(&folder.settings) {
            let news = plugins.errors().iter().filter(|error| !known.contains(error));
            news.for_each(|error| (self.on_event)(Event::Warning(error.to_string())));
        }
        let (mut result, is_moved) = (folder.result_of(path), folder.moves_results());
        if is_moved && formula.is_none() {
            result = formula_result(
                &result,
                proofs_for(path, &settings).iter().any(|proof| folder.wants(proof, Role::Proof)),
            );
        }
        Ok(Job {
            input: path.to_owned(),
            formula,
            result,
            is_moved,
            in_place: self.options.in_place,
            settings,
            folder_settings: folder.settings.clone(),
            plugin_sources: plugins.sources().clone(),
            pool: self.pool.clone(),
            handle: Handle::default(),
        })
    }

    fn start(&mut self, job: Job, memory: u64) {
        let (path, handle, inbox) = (job.input.clone(), job.handle.clone(), self.inbox.clone());
        match thread::Builder::new().spawn(move || drop(inbox.send(Message::Finished(Box::new(job.run()))))) {
            Ok(thread) => {
                drop(self.running.insert(path, Running { handle, memory, is_over_budget: false, thread }))
            }
            Err(cause) => {
                self.budget.release(memory);
                let outcome = Outcome::Failed { message: format!("cannot start a thread for it: {cause}") };
                self.conclude(Ending { report: Report::new(path, outcome), is_postponed: false });
            }
        }
    }

    fn conclude(&mut self, Ending { mut report, mut is_postponed }: Ending) {
        if let Some(running) = self.running.remove(&report.path) {
            let _ = running.thread.join();
            self.budget.release(running.memory);
            if running.is_over_budget && is_postponed {
                (report.outcome, is_postponed) =
                    (Outcome::Failed { message: self.budget.complaint() }, false);
            }
        }
        let outcome = Some(&report.outcome).filter(|_| !is_postponed);
        if self.options.once || self.agenda.conclude(&report.path, outcome, report.time) {
            (self.on_event)(Event::File(report));
        }
    }
}

/// Also after a panic, so that the owner does not wait for ever.
impl Drop for Dispatcher {
    fn drop(&mut self) {
        (self.on_event)(Event::Ended);
    }
}
