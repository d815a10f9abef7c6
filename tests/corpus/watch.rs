//! `resolint watch` under load, kills, a full disk and a real solver.

use std::{
    collections::{BTreeMap, HashSet},
    fs,
    process::Command,
    thread,
    time::Duration,
};

use resolint_test_support::*;

use crate::sandbox;

/// A formula and its proof, as text. The comment makes sure that a result is smaller.
fn pair(seed: u64, variables: u32) -> (String, String) {
    let (formula, proof) = refuted_random_formula(seed, variables);
    let proof = lrat_text(&formula, &proof);
    (cnf_text(&formula), format!("c {}\n{proof}", "-".repeat(proof.len())))
}

fn watch(sandbox: &Sandbox, arguments: &str) -> Background {
    fs::create_dir_all(sandbox.path("in")).unwrap();
    let arguments = format!("watch in --effort fast --format json {arguments}");
    Background::start(sandbox.command().args(arguments.split_whitespace()))
}

/// The visible files of a folder.
fn files(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, String> {
    let names = fs::read_dir(sandbox.path(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let visible = names.map(|name| name.into_string().unwrap()).filter(|name| !name.starts_with('.'));
    visible.map(|name| (name.clone(), sandbox.read(&format!("{folder}/{name}")))).collect()
}

/// Fills `in`, and gives its files along with those that an undisturbed run leaves.
fn archive(sandbox: &Sandbox, pairs: u64, arguments: &str) -> [BTreeMap<String, String>; 2] {
    for seed in 0..pairs {
        let (formula, proof) = pair(seed, 70);
        for folder in ["in", "undisturbed"] {
            sandbox
                .write(&format!("{folder}/{seed}.cnf"), &formula)
                .write(&format!("{folder}/{seed}.lrat"), &proof);
        }
    }
    sandbox.run(&format!("watch undisturbed --once --effort fast {arguments}")).exits(0);
    [files(sandbox, "in"), files(sandbox, "undisturbed")]
}

#[track_caller]
fn assert_verified_file(sandbox: &Sandbox, formula: &str, proof: &str) {
    assert!(referee(&sandbox.path(formula), &sandbox.path(proof))["lemmas"].as_u64() > Some(0));
}

#[test]
fn a_thousand_proofs_get_one_result_each_from_two_instances() {
    let sandbox = sandbox();
    let watchers = [(); 2].map(|()| watch(&sandbox, ""));
    assert!(watchers.iter().all(|watcher| watcher.next_json()["status"] == "watching"));
    let pairs: Vec<_> = (0..1000).map(|seed| pair(seed, 12)).collect();
    for (number, (formula, proof)) in pairs.iter().enumerate() {
        let mut halves = [(format!("in/{number}.cnf"), formula), (format!("in/{number}.lrat"), proof)];
        halves.rotate_left(number % 2);
        halves.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    }
    let mut lines = Vec::new();
    for number in 0..pairs.len() {
        let result = format!("in/{number}.min.lrat");
        eventually(&format!("{result} is there"), || sandbox.path(&result).exists());
        assert_verified_file(&sandbox, &format!("in/{number}.cnf"), &result);
    }
    for watcher in watchers {
        watcher.signal("TERM");
        let (exit, own_lines) = watcher.finish();
        assert_eq!(exit, Some(0));
        lines.extend(own_lines);
    }
    lines.retain(|line| line["status"] != "skipped" && line["status"] != "waiting");
    assert!(lines.iter().all(|line| line["status"] == "compressed"), "{lines:?}");
    let paths: HashSet<_> = lines.iter().map(|line| line["path"].to_string()).collect();
    assert_eq!((lines.len(), paths.len(), files(&sandbox, "in").len()), (1000, 1000, 3000));
}

#[test]
fn a_hundred_kills_lose_nothing_and_leave_nothing_partial() {
    let mut random = fastrand::Rng::with_seed(1);
    for arguments in ["", "--in-place"] {
        let sandbox = sandbox();
        let [before, after] = archive(&sandbox, 8, arguments);
        assert_ne!(before, after);
        (0..8).for_each(|seed| {
            let result = if arguments.is_empty() { "min.lrat" } else { "lrat" };
            assert_verified_file(
                &sandbox,
                &format!("in/{seed}.cnf"),
                &format!("undisturbed/{seed}.{result}"),
            );
        });
        let mut interrupted = 0;
        for _ in 0..50 {
            // Each round has work to do, and starts amid what the last kill left behind.
            after.keys().for_each(|name| _ = fs::remove_file(sandbox.path(&format!("in/{name}"))));
            before.iter().for_each(|(name, text)| _ = sandbox.write(&format!("in/{name}"), text));
            let watcher = watch(&sandbox, arguments);
            watcher.next_json();
            let job_time = Duration::from_secs_f64(watcher.next_json()["seconds"].as_f64().unwrap());
            thread::sleep(job_time.mul_f64(2.0 * random.f64()));
            drop(watcher);
            let left = files(&sandbox, "in");
            assert!(before.keys().all(|name| left.contains_key(name)));
            for (name, text) in &left {
                assert!([before.get(name), after.get(name)].contains(&Some(text)), "{name} is damaged");
            }
            interrupted += usize::from(left != after);
        }
        assert!(interrupted > 10, "only {interrupted} kills came during the work");
        assert_eq!(watch(&sandbox, &format!("--once {arguments}")).finish().0, Some(0));
        assert_eq!(fs::read_dir(sandbox.path("in/.resolint/staging")).unwrap().count(), 0);
        assert!(files(&sandbox, "in").keys().eq(after.keys()));
    }
}

/// Mounts a small disk that only it sees, fills it but for `$2` KiB, and runs before and after freeing it.
const ON_A_FULL_DISK: &str = r#"
    mount -t tmpfs -o size=2m tmpfs disk && cp in/* disk || exit
    cat /dev/zero > disk/.filler 2> /dev/null; truncate -s "-$2K" disk/.filler
    "$1" watch disk --once --effort fast $3; echo "exit $?"
    rm -rf full freed disk/.filler; cp -r disk full
    "$1" watch disk --once --effort fast --quiet $3 && cp -r disk freed"#;

#[test]
fn a_full_disk_loses_nothing_and_the_work_resumes() {
    for arguments in ["", "--in-place"] {
        let sandbox = sandbox();
        let [before, after] = archive(&sandbox, 4, arguments);
        fs::create_dir(sandbox.path("disk")).unwrap();
        for free_kibibytes in ["0", "4", "8", "12", "20"] {
            let mut command = Command::new("unshare");
            command.current_dir(sandbox.root()).args([
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                ON_A_FULL_DISK,
            ]);
            command.args(["sh", env!("CARGO_BIN_EXE_resolint"), free_kibibytes, arguments]);
            let run = Run::of(command.env("HOME", sandbox.root()), b"").exits(0);
            if free_kibibytes == "0" {
                run.says("exit 2").says("lrat: No space left on device");
            }
            let left = files(&sandbox, "full");
            assert!(before.keys().all(|name| left.contains_key(name)));
            assert!(
                left.iter().all(|(name, text)| [before.get(name), after.get(name)].contains(&Some(text)))
            );
            assert!(files(&sandbox, "freed").keys().eq(after.keys()));
        }
    }
}

#[test]
fn a_solver_writes_into_the_folder_and_pauses() {
    let sandbox = sandbox();
    let watcher = watch(&sandbox, "--passes trim");
    watcher.next_json();
    sandbox.write("in/holes.cnf", cnf_text(&pigeonhole(8)));
    let mut solver = Command::new("sh");
    solver.current_dir(sandbox.path("in")).args(["-c", "exec cadical -q holes.cnf holes.drat > /dev/null"]);
    let solver = Background::start(&mut solver);
    let written = || fs::metadata(sandbox.path("in/holes.drat")).map_or(0, |file| file.len());
    eventually("cadical, which must be on PATH, writes", || written() > 0);
    solver.signal("STOP");
    assert_eq!(watcher.next_json()["status"], "waiting");
    solver.signal("CONT");
    assert_eq!(solver.finish().0, Some(20));
    let line = watcher.next_json();
    assert_eq!((&line["status"], &line["bytes_before"]), (&"compressed".into(), &written().into()));
    sandbox.run("check in/holes.cnf in/holes.min.drat").exits(0);
}
