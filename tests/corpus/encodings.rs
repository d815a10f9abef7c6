//! Real feature models.

use std::fs;

use resolint_test_support::{checkout, corpus};

use crate::sandbox;

#[test]
fn core_and_dead_features_are_counted() {
    for (name, expected) in [("fm-automotive01", (100, 195)), ("fm-linux-2.6.33.3", (146, 310))] {
        let sandbox = sandbox();
        sandbox.write("a.cnf", fs::read(corpus(&format!("sat/{name}.cnf"))).unwrap());
        let report = sandbox.run("backbone a.cnf --format json").exits(0).json();
        let literals = report["literals"].as_array().unwrap();
        let core = literals.iter().filter(|literal| literal.as_i64() > Some(0)).count();
        assert_eq!(((core, literals.len() - core), &report["complete"]), (expected, &true.into()));
    }
}

#[test]
fn two_versions_of_busybox_differ_in_four_constraints() {
    let [old, new] =
        ["05-20", "06-08"].map(|day| fs::read(corpus(&format!("models/busybox-2007-{day}.cnf"))).unwrap());
    sandbox()
        .write("old.cnf", old)
        .write("new.cnf", new)
        .run("diff old.cnf new.cnf")
        .exits(1)
        .says("4 constraints added, 0 lost");
}

/// Each line of output that the recipe shows is one that its command prints.
#[test]
fn the_recipe_shows_what_the_commands_print() {
    let (sandbox, page) = (sandbox(), fs::read_to_string(checkout().join("docs/recipes.md")).unwrap());
    sandbox.write("busybox.cnf", fs::read(corpus("sat/fm-busybox-1.18.0.cnf")).unwrap());
    let section = page.split_once("## Clean an encoding").unwrap().1.split_once("\n## ").unwrap().0;
    let blocks = section.split("```console\n").skip(1).map(|block| block.split_once("```").unwrap().0);
    let commands: Vec<_> = blocks.flat_map(|block| block.split("$ resolint ").skip(1)).collect();
    assert!(commands.len() >= 5);
    for (command, shown) in commands.into_iter().map(|text| text.split_once('\n').unwrap()) {
        shown
            .lines()
            .filter(|line| line.trim() != "...")
            .fold(sandbox.run(command).exits(0), |run, line| run.says(line));
    }
}
