use crate::{SQUARE, SQUARE_PROOF, pair};

#[test]
fn a_valid_proof_is_verified() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    let run = sandbox.run("check a.cnf a.lrat").exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("s VERIFIED\n", ""));
    let report = sandbox.run("check a.cnf a.lrat --format json").exits(0).json();
    assert_eq!((&report["verified"], &report["figures"]["resolutions"]), (&true.into(), &3.into()));
}
