//! Where results go, and what is said about them.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::{SQUARE, SQUARE_PROOF, pair};

#[test]
fn a_result_that_grew_is_pointed_out_and_replaces_nothing() {
    let (sandbox, proof) = (pair(SQUARE, ""), "1 0\n");
    sandbox.write("a.drat", proof);
    sandbox
        .run("compress a.cnf a.drat --objective size")
        .exits(0)
        .says("DRAT, 4 to ")
        .says("warning: the result is larger");
    assert_eq!(sandbox.run("compress a.cnf a.drat -o b.lrat").exits(0).stderr, "");
    sandbox.run("compress a.cnf a.drat --in-place").exits(0).says("kept a.drat");
    let report =
        sandbox.run("compress a.cnf a.drat --in-place --objective size --format json").exits(0).json();
    assert_eq!((report.get("output"), &report["bytes_before"]), (Some(&().into()), &4.into()));
    assert_eq!(report["bytes_after"], sandbox.read("a.min.drat").len());
    assert_eq!((&*sandbox.read("a.drat"), fs::read_dir(sandbox.root()).unwrap().count()), (proof, 5));
}

#[cfg(unix)]
#[test]
fn in_place_compares_stored_lengths_and_keeps_links_and_permissions() {
    let sandbox = crate::example();
    sandbox.run("compress a.cnf a.lrat --passes trim -o real.lrat.gz").exits(0);
    symlink("real.lrat.gz", sandbox.path("b.lrat.gz")).unwrap();
    fs::set_permissions(sandbox.path("real.lrat.gz"), fs::Permissions::from_mode(0o640)).unwrap();
    let stored = || fs::metadata(sandbox.path("real.lrat.gz")).unwrap();
    let before = stored().len();
    let report = sandbox.run("compress a.cnf b.lrat.gz --in-place --format json").exits(0).json();
    assert_eq!((&report["bytes_before"], &report["bytes_after"]), (&before.into(), &stored().len().into()));
    assert!(stored().len() < before && stored().permissions().mode() & 0o777 == 0o640);
    sandbox.run("check a.cnf real.lrat.gz").exits(0);
}

#[test]
fn in_place_may_change_the_encoding_but_not_the_format() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.run("compress a.cnf a.lrat --in-place --to drat").exits(2).says("from LRAT into DRAT");
    assert_eq!(sandbox.read("a.lrat"), SQUARE_PROOF);
    sandbox.run("compress a.cnf a.lrat --in-place --to lrat-binary").exits(0).says("replaced a.lrat");
    sandbox.run("check a.cnf a.lrat --from lrat-binary").exits(0);
}

#[test]
fn commands_that_share_a_default_name_say_that_they_replace_it() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.run("prove a.cnf").exits(0).says("wrote a.min.lrat");
    for arguments in ["shorten a.cnf", "compress a.cnf a.lrat", "prove a.cnf"] {
        sandbox.run(arguments).exits(0).says("replaced a.min.lrat");
        assert_eq!(sandbox.run(&format!("{arguments} --format json")).exits(0).json()["verified"], true);
    }
    sandbox.write("a.cnf", "p cnf 1 1\n1 0\n");
    for arguments in ["shorten a.cnf", "compress a.cnf a.lrat", "prove a.cnf"] {
        assert_eq!(sandbox.run(&format!("{arguments} --format json")).exits(1).json()["verified"], false);
    }
}

#[cfg(unix)]
#[test]
fn standard_output_by_any_name_holds_only_the_result() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    symlink("/dev/stdout", sandbox.path("link")).unwrap();
    for command in ["compress a.cnf a.lrat", "mes a.cnf"] {
        let result = |name| sandbox.run(&format!("{command} -o {name}")).exits(0).says("wrote ").stdout;
        assert_eq!(["/dev/fd/1", "link"].map(result), ["-"; 2].map(result));
    }
}

#[test]
fn a_completion_script_comes_as_json_too() {
    let sandbox = crate::sandbox();
    let report = sandbox.run("completions bash --format json").exits(0).json();
    assert_eq!(report["script"], sandbox.run("completions bash").exits(0).stdout);
}
