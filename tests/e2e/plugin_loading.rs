//! Which libraries are loaded, and that a loaded one behaves as a linked one does.

use std::{env::consts::DLL_SUFFIX, fs, thread};

use resolint_host::{Isolation, Provenance, Registry};
use resolint_plugin_api::sdk::Parameters;
use resolint_test_support::*;

use crate::{SQUARE, SQUARE_PROOF, pair, sandbox};

fn registry() -> Registry {
    Registry::new(Isolation { program: Some(env!("CARGO_BIN_EXE_resolint").into()), ..Isolation::default() })
}

#[test]
fn workers_side_by_side_give_what_the_linked_pass_gives() {
    let mut registry = registry();
    registry.load(&plugin_library("pivots")).unwrap();
    let loaded = registry.configured_pass("recycle-pivots:variant=star").unwrap();
    let linked = linked_pass(resolint_pivots::plugin(), "recycle-pivots:variant=star");
    assert_eq!((loaded.info(), loaded.plugin().codes()), (linked.info(), linked.plugin().codes()));
    let compare = |seed| {
        // The first does not fit into a socket's buffer.
        let (formula, proof) =
            if seed == 0 { refuted_random_formula(1, 150) } else { messy_refutation(seed, 30) };
        let parameters = Parameters { wants_findings: true, ..Parameters::default() };
        let [far, near] = [&loaded, &linked].map(|pass| run_pass(pass, &formula, &proof, parameters));
        assert_eq!((&far.proofs, &far.findings, far.work), (&near.proofs, &near.findings, near.work));
        far.findings.len()
    };
    let findings: usize = thread::scope(|scope| {
        let lanes = [0..4, 4..8, 8..12].map(|seeds| scope.spawn(|| seeds.map(compare).sum::<usize>()));
        lanes.map(|lane| lane.join().unwrap()).iter().sum()
    });
    assert!(findings > 0);
}

#[test]
fn a_rebuilt_library_is_loaded_again() {
    let sandbox = sandbox();
    let library = [Provenance::ThirdParty(sandbox.path("faulty.so"))];
    let mut earlier = registry();
    for name in ["first", "second"] {
        build_faulty_plugin(&sandbox.path("faulty.so"), &[&format!("PASS_NAME={name:?}")]);
        let mut current = registry();
        assert_eq!(current.load_all(&library, 0, &earlier), []);
        assert_eq!(current.passes().map(|pass| pass.name().to_owned()).collect::<Vec<_>>(), [name]);
        earlier = current;
    }
    let mut unchanged = registry();
    unchanged.load_all(&library, 0, &earlier);
    assert!(std::ptr::eq(unchanged.plugins().next().unwrap(), earlier.plugins().next().unwrap()));
}

#[test]
fn a_project_loads_nothing_until_it_is_trusted() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    build_faulty_plugin(&sandbox.path(&format!("plugins/faulty{DLL_SUFFIX}")), &[]);
    sandbox.write("resolint.toml", "plugins = ['plugins']");
    sandbox.write("inner/resolint.toml", "plugins = ['../plugins']");
    sandbox.write("inner/a.cnf", SQUARE).write("inner/a.lrat", SQUARE_PROOF);
    let loads = |arguments: &str| {
        let mut command = sandbox.command();
        let run = Run::of(command.args(arguments.split(' ')).env("FAULTY_LOAD_MARK", "mark"), b"").exits(0);
        let has_loaded = fs::remove_file(sandbox.path("mark")).is_ok();
        assert_eq!(run.stderr.contains("run `resolint plugins trust`"), !has_loaded, "{}", run.stderr);
        has_loaded
    };
    let commands = ["plugins", "lint a.cnf a.lrat", "compress a.cnf a.lrat", "watch . --once"];
    assert!(!commands.into_iter().any(loads));
    sandbox.run("plugins trust").exits(0).says("is trusted");
    assert!(sandbox.read(".config/resolint/trusted.toml").starts_with("version = 1\n"));
    assert!(commands.into_iter().all(loads));
    assert!(!loads("lint inner/a.cnf"));
    sandbox.run("plugins untrust .").exits(0).says("is no longer trusted");
    assert!(!loads("plugins"));
    sandbox.run("plugins trust plugins").exits(2).says("there is no resolint.toml in");
}

#[test]
fn a_trust_list_from_a_later_release_is_neither_used_nor_overwritten() {
    let sandbox = sandbox();
    let list = format!("version = 2\nfolders = [{:?}]\n", sandbox.root().canonicalize().unwrap());
    sandbox.write(".config/resolint/trusted.toml", &list).write("resolint.toml", "plugins = ['a.so']");
    sandbox.run("plugins").exits(0).says("it has version 2");
    sandbox.run("plugins trust").exits(2).says("it has version 2");
    assert_eq!(sandbox.read(".config/resolint/trusted.toml"), list);
}
