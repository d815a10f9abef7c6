//! The PR and SR proofs of `corpus/witness`.

use std::fs;

use resolint_test_support::{Sandbox, corpus, unpack};

use crate::sandbox;

/// Each proof as `a.EXTENSION` beside its formula, with that extension.
fn proofs() -> impl Iterator<Item = (Sandbox, String)> {
    let names =
        fs::read_dir(corpus("witness")).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.ends_with(".cnf.xz")).map(|name| {
        let (sandbox, (stem, extension)) =
            (sandbox(), name.trim_end_matches(".xz").rsplit_once('.').unwrap());
        unpack(&corpus(&format!("witness/{stem}.cnf.xz")), &sandbox.path("a.cnf"));
        unpack(&corpus(&format!("witness/{name}")), &sandbox.path(&format!("a.{extension}")));
        (sandbox, extension.to_owned())
    })
}

#[test]
fn each_is_verified_whatever_its_name() {
    assert_eq!(proofs().count(), 14);
    for (sandbox, extension) in proofs() {
        sandbox.run(&format!("check a.cnf a.{extension}")).exits(0);
        fs::rename(sandbox.path(&format!("a.{extension}")), sandbox.path("a.out")).unwrap();
        sandbox.run("check .").exits(0).says("1 proof and 0 models: all hold");
    }
}

#[test]
fn each_is_compressed_and_packed() {
    for (sandbox, extension) in proofs() {
        let (hinted, length) = (format!("l{}", &extension[extension.len() - 2..]), |name: &str| {
            fs::metadata(sandbox.path(name)).unwrap().len()
        });
        for output in [format!("out.{hinted}"), "out.rpack".to_owned()] {
            sandbox.run(&format!("compress a.cnf a.{extension} --effort fast -o {output}")).exits(0);
            sandbox.run(&format!("check a.cnf {output} --all-steps")).exits(0);
        }
        sandbox.run_in_shell(&format!("xz -k a.{extension}")).exits(0);
        assert!(length("out.rpack") < length(&format!("a.{extension}.xz")));
        assert!(extension != hinted || length(&format!("out.{hinted}")) < length(&format!("a.{hinted}")));
    }
}

#[test]
fn none_holds_for_a_satisfiable_formula() {
    for (sandbox, extension) in proofs().filter(|(_, extension)| extension.len() == 2) {
        let formula = sandbox.read("a.cnf");
        // Every literal is made positive, so that the formula is satisfiable.
        sandbox.write("a.cnf", formula.replace('-', "")).run(&format!("check a.cnf a.{extension}")).exits(1);
    }
}

/// `dpr-trim -f` and `dsr-trim -f` reject them too.
#[test]
fn every_step_holds_but_for_an_unused_one_of_the_chessboards() {
    let verdicts = proofs().map(|(sandbox, extension)| {
        let run = sandbox.run(&format!("check a.cnf a.{extension} --all-steps --format json"));
        (run.json()["verified"] != true)
            .then(|| run.json()["diagnostics"].to_string().contains("lemma-not-implied"))
    });
    assert_eq!(verdicts.flatten().collect::<Vec<_>>(), [true, true]);
}
