//! The library as another program uses it.

#[cfg(unix)]
use std::os::unix::fs::{PermissionsExt, symlink};
use std::{
    fs,
    sync::{Arc, Mutex},
};

use resolint_engine::{
    plugins::{PluginSources, Plugins},
    *,
};

const WASTEFUL: &str = "5 2 0 1 3 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n";

fn square() -> Formula {
    Formula::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]).unwrap()
}

fn refutation() -> Refutation {
    Engine::default().read_proof(&square(), Source::from_text("a.lrat", WASTEFUL)).unwrap()
}

#[test]
fn a_wrong_proof_gives_a_verdict_with_its_place_and_no_refutation() {
    let (engine, wrong) = (Engine::default(), Source::from_text("a.lrat", "5 1 0 1 2 0\n6 0 5 3 0\n"));
    let verdict = engine.check(&square(), wrong.clone()).unwrap();
    let error = &verdict.diagnostics()[0];
    let location = verdict.files().locate(&[error.site]).unwrap().remove(&error.site).unwrap();
    assert_eq!(
        (verdict.is_verified(), &*error.code, location.place.excerpt.unwrap().line),
        (false, "no-conflict", 2)
    );
    assert!(matches!(engine.read_proof(&square(), wrong), Err(Error::Rejected(_))));
}

#[test]
fn numbers_come_back_as_they_were_given() {
    let (engine, big) = (Engine::default(), 2_000_000_000);
    let formula = Formula::from_clauses([vec![big, 7], vec![big, -7], vec![-big]]).unwrap();
    assert_eq!(formula.clauses().next().unwrap(), [big.into(), 7]);
    let Solution::Unsatisfiable(proof) = engine.solve(&formula).unwrap() else { panic!("it has no model") };
    let mut copy = ProofBuilder::new(&formula);
    for step in proof.steps() {
        let lemma: Vec<_> = step.lemma.iter().map(|&literal| literal as i32).collect();
        assert_eq!(copy.add(&lemma, &step.hints).unwrap(), step.id);
    }
    assert!(engine.check(&formula, copy.finish()).unwrap().is_verified());
    let model = engine.solve(&Formula::from_clauses([[big], [-7]]).unwrap()).unwrap();
    assert!(matches!(model, Solution::Satisfiable(model) if model == [-7, big.into()]));
    assert!(matches!(Formula::from_clauses([[1, 2], [1, 0]]), Err(Error::Zero { id: 2 })));
}

#[test]
fn every_job_runs_in_memory() {
    let engine = Engine::default();
    let shortest = engine.shorten(refutation(), &ShortenOptions::default()).unwrap();
    assert_eq!((shortest.length(), shortest.is_optimal()), (7, true));
    let drat = engine.proof_to_bytes(&shortest.proof, ProofFormat::Drat).unwrap();
    assert_eq!(engine.check(&square(), Source::from_bytes("a", drat)).unwrap().format(), ProofFormat::Drat);

    let formula = Formula::from_clauses([vec![1], vec![1, 2]]).unwrap();
    let subformula = engine.minimize(&formula).unwrap();
    assert_eq!(subformula.removed_clauses(), [ClauseIndex::new(1)]);
    let reason = engine.explain(&subformula, ClauseIndex::new(1)).unwrap();
    assert!(
        matches!(reason, Reason::Implied(core) if core.clauses == [ClauseIndex::new(0)] && core.is_minimal)
    );
    assert_eq!(engine.lint(&formula, None).unwrap().diagnostics[0].code, "subsumed-clause");
    assert!(matches!(
        engine.fix(formula.source().clone(), None, FixOptions::default()),
        Err(Error::NotAFile { .. })
    ));
}

#[test]
fn no_job_takes_a_formula_with_errors() {
    let engine = Engine::default();
    let formula = engine.read_formula(Source::from_text("a.cnf", "p cnf 1 2\n1 x 0\n-1 0\n")).unwrap();
    assert!(matches!(engine.solve(&formula), Err(Error::HasErrors { .. })));
    assert!(matches!(engine.minimize(&formula), Err(Error::HasErrors { .. })));
    assert!(matches!(
        engine.shortest_proof(&formula, &ShortenOptions::default()),
        Err(Error::HasErrors { .. })
    ));
    assert!(!engine.check(&formula, Source::from_text("a.lrat", "3 0 1 2 0\n")).unwrap().is_verified());
}

#[test]
fn a_stopped_job_can_be_saved_and_a_cancelled_one_cannot() {
    let (folder, stages) = (tempfile::tempdir().unwrap(), Arc::new(Mutex::new(Vec::new())));
    let heard = Arc::clone(&stages);
    let control = Control::default().with_observer(move |event| {
        if let Event::Stage(stage) = event {
            heard.lock().unwrap().push(stage.to_owned());
        }
    });
    let engine = Engine::default().controlled_by(control.clone());
    control.stop();
    let compressed = engine.compress(refutation()).unwrap();
    assert!(compressed.stopped && compressed.sizes.after.lemmas == 2);
    let save = |name| engine.save_proof(&compressed.proof, &Destination::file(folder.path().join(name)));
    assert_eq!(save("a.lrat").unwrap().outcome, SaveOutcome::Created);
    assert_eq!(*stages.lock().unwrap(), ["trimming", "writing"]);
    control.cancel();
    assert!(matches!(save("b.lrat"), Err(Error::Stopped)));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_input_is_replaced_only_in_place_and_only_by_its_own_result() {
    let (engine, folder) = (Engine::default(), tempfile::tempdir().unwrap());
    let [input, other] = ["a.lrat", "b.lrat"].map(|name| folder.path().join(name));
    [&input, &other].iter().for_each(|path| fs::write(path, WASTEFUL).unwrap());
    let proof =
        engine.compress(engine.read_proof(&square(), Source::open(&input).unwrap()).unwrap()).unwrap().proof;
    for destination in [Destination::file(&input), Destination::in_place(&other)] {
        assert!(matches!(engine.save_proof(&proof, &destination), Err(Error::WouldOverwrite { .. })));
        assert!(matches!(
            engine.save_core(&proof, &destination),
            Err(Error::WouldOverwrite { .. } | Error::NotAFile { .. })
        ));
    }
    assert_eq!([&input, &other].map(|path| fs::read_to_string(path).unwrap()), [WASTEFUL; 2]);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_permissions_and_pipes() {
    let folder = tempfile::tempdir().unwrap();
    let [link, target, pipe, absent] =
        ["link", "target", "pipe", "absent/a.lrat"].map(|name| folder.path().join(name));
    let save = |path| Engine::default().save_proof(&refutation(), &Destination::file(path));
    symlink("target", &link).unwrap();
    save(&link).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(save(&link).unwrap().outcome, SaveOutcome::Replaced);
    assert!(link.is_symlink() && fs::metadata(&target).unwrap().permissions().mode() & 0o777 == 0o640);

    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read(&pipe).unwrap());
        save(&pipe).unwrap();
        assert_eq!(reader.join().unwrap(), fs::read(&target).unwrap());
    });
    let error = save(&absent).unwrap_err().to_string();
    assert!(!pipe.is_file() && error.contains("absent/a.lrat") && !error.contains(".resolint-"), "{error}");
}

#[test]
fn a_program_that_is_not_resolint_is_never_started_as_a_worker() {
    let sources =
        PluginSources { libraries: vec![std::env::current_exe().unwrap()], ..PluginSources::default() };
    let error = Plugins::load(sources, &Settings::default()).err().unwrap().to_string();
    assert!(error.contains("no worker program is set"), "{error}");
}

#[test]
fn a_fix_for_other_files_is_refused() {
    let (engine, other) = (Engine::default(), Formula::from_clauses([[1], [-1]]).unwrap());
    let checked = engine.inspect(&square(), Source::from_text("a.lrat", WASTEFUL)).unwrap();
    let Solution::Unsatisfiable(of_other) = engine.solve(&other).unwrap() else { panic!("it has no model") };
    let outcomes = [
        engine.resolve_in_formula(&Action::RemoveRepeats(ClauseIndex::new(9)), &other, &[]),
        engine.resolve_in_formula(&Action::All, &other, &[&checked]),
        engine.resolve_in_proof(&Action::SetHints { row: 9, ids: vec![1] }, &checked),
        engine.replace_proof(&checked, &of_other),
    ];
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Err(Error::Unfixable(_)))), "{outcomes:?}");
}

#[test]
fn a_proof_that_is_rewritten_while_it_is_read_is_not_called_wrong() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, WASTEFUL).unwrap();
    let source = Source::open(&file).unwrap();
    fs::write(&file, "5 2 0 1").unwrap();
    assert!(matches!(Engine::default().read_proof(&square(), source), Err(Error::InputChanged { .. })));
}
