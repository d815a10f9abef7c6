//! `resolint shorten`.

use std::{
    io::{self, IsTerminal},
    num::NonZeroU32,
    path::PathBuf,
    sync::Mutex,
    time::{Duration, Instant},
};

use clap::Args;
use resolint_analysis::{
    Control, Error, Event, Keep, SHORTEST_PASS, Settings, Shortened, Shortener, Shortening, Subject, counted,
    grouped, memory_limit,
};
use resolint_formats::{ProofFormat, ensure_writable};
use resolint_plugin_api::sdk::{Effort, Severity};

use super::{
    check::verdict,
    flags::{CheckFlags, named, single_pass},
    input::{usable_formula, verify_pair},
    proof_output::{Destination, ProofOutputFlags},
    prove::report_model,
    report::{Exit, Outcome},
    session::Session,
    summary::figures_json,
};

/// Without a terminal, progress is logged at most this often.
const LOG_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// A proof to start from, in LRAT, DRAT, FRAT or TraceCheck
    proof: Option<PathBuf>,
    #[command(flatten)]
    output: ProofOutputFlags,
    /// How hard to try [default: default, or all of --time-limit]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Option<Effort>,
    /// About how much memory the search may take, beside the files
    #[arg(long, value_name = "MIB", default_value = "1500")]
    memory_limit: NonZeroU32,
    /// The pass `shortest` with its options; `resolint plugins` lists them
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',', default_value = SHORTEST_PASS)]
    passes: Vec<String>,
    #[command(flatten)]
    check: CheckFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let inputs: Vec<_> =
        [arguments.formula.as_path()].into_iter().chain(arguments.proof.as_deref()).collect();
    let effort = Settings { effort: arguments.effort, ..Settings::default() };
    session.configure(inputs[inputs.len() - 1], &[arguments.check.settings(), effort])?;
    let registry = session.plugins()?;
    let memory_limit = memory_limit(Some(arguments.memory_limit));
    let shortener =
        Shortener::new(&registry, &session.settings, &pass_options(&arguments.passes)?, memory_limit)?;
    let named = arguments.output.reserve(&inputs, session)?;

    session.report.set("verified", false);
    let (formula, given, numbering, format, bytes_before) = if let [formula, proof] = inputs[..] {
        let control = session.control.without_time_limit();
        let (formula, checked) =
            verify_pair([formula, proof], &arguments.check, Keep::Steps, session, &control)?;
        let Some(given) = checked.steps else { return Ok(verdict(false, session)) };
        (formula, Some(given), Some(checked.numbering), checked.format, checked.bytes)
    } else {
        let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
        (formula, None, None, ProofFormat::Lrat, None)
    };
    let numbering = numbering.as_ref().unwrap_or(&formula.file.numbering);
    let subject = Subject { formula: formula.view(), file_variables: &numbering.table() };
    let choice = match named {
        Some(choice) => choice,
        // Only a format with hints shows the length.
        None if format == ProofFormat::LratBinary => {
            arguments.output.reserve_beside(&inputs, format, session)?
        }
        None => arguments.output.reserve_beside(&inputs, ProofFormat::Lrat, session)?,
    };
    ensure_writable(choice.format, false)?;

    session.catch_interrupts();
    let last_logged = Mutex::default();
    let on_gain = |length, bound| show_gain(length, bound, &session.control, &last_logged);
    let shortened = match shortener.run(subject, given, &session.control, &on_gain)? {
        Shortening::Satisfiable(model) => return Ok(report_model(&model, numbering, session)),
        Shortening::Unsatisfiable(shortened) => shortened,
    };
    report(&shortened, session);
    let destination = Destination { choice, bytes_before, in_place: false };
    arguments.output.write(&destination, subject, &shortened.proof, numbering, session)?;
    shortened.error.map_or(Ok(Exit::Done), |error| Err(error.into()))
}

/// No other pass is run, since nothing could check its lower bounds.
fn pass_options(parts: &[String]) -> Result<Vec<String>, Error> {
    let pass = single_pass(parts, SHORTEST_PASS)?;
    let mut words = pass.split(':');
    if words.next() != Some(SHORTEST_PASS) {
        return Err(Error::Refused(format!("`shorten` runs only `--passes {SHORTEST_PASS}[:KEY=VALUE]`")));
    }
    Ok(words.map(str::to_owned).collect())
}

fn interval(length: u64, bound: u64) -> String {
    format!("length {}, lower bound {}", grouped(length), grouped(bound))
}

fn show_gain(length: u64, bound: u64, control: &Control, last_logged: &Mutex<Option<Instant>>) {
    let message = &interval(length, bound);
    control.notify(Event::Status(message));
    if let Ok(mut last_logged) = last_logged.lock()
        && last_logged.is_none_or(|time| time.elapsed() >= LOG_INTERVAL)
        && !io::stderr().is_terminal()
    {
        *last_logged = Some(Instant::now());
        control.notify(Event::Log { severity: Severity::Info, message });
    }
}

fn report(shortened: &Shortened, session: &mut Session) {
    let (length, rat_steps) = (shortened.length(), shortened.proof.rat_steps().len());
    session.report.set("satisfiable", false);
    session.report.set("length", length);
    session.report.set("lower_bound", shortened.lower_bound);
    session.report.set("optimal", shortened.is_optimal());
    session.report.set("initial_length", shortened.initial_length);
    session.report.set("after", figures_json(shortened.proof.figures()));
    session.report.set("stopped", shortened.stopped);

    let standing = if shortened.is_optimal() { "optimal" } else { "a shorter proof may exist" };
    session.report.state(&format!("{}: {standing}", interval(length, shortened.lower_bound)));
    if length < shortened.initial_length {
        let percent = 100.0 * (1.0 - length as f64 / shortened.initial_length as f64);
        let initial = grouped(shortened.initial_length);
        session
            .report
            .say(&format!("{percent:.1}% below the trimmed proof it started from, of length {initial}"));
    }
    if rat_steps > 0 {
        session.report.warn(format!(
            "no resolution proof was found that is as short as the given one with its {}, so that is only \
             trimmed; `resolint compress` can work around RAT steps",
            counted(rat_steps, "RAT step")
        ));
    }
    if shortened.stopped {
        session.report.say("stopped early, with the best proof so far");
    }
}
