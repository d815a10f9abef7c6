//! Compares `--for` with the real checkers: what `check` says of odd proofs, and whether `compress` mends them.
//!
//!     cargo bench -p resolint --bench checkers

use resolint_test_support::{
    ODD_PROOFS, RealChecker, Sandbox,
    bench::{options, print_heading, print_row},
    corpus, unpack,
};

/// Proofs with RAT steps and new variables, with witnesses, and with neither.
const REAL: [(&str, &str); 3] =
    [("real/am_5_5", "drat"), ("witness/Urquhart-s3-b1", "pr"), ("real/gus-md5-04", "drat")];

fn main() {
    let [only] = options(["only"]);
    let (sandbox, mut faults) = (Sandbox::new(env!("CARGO_BIN_EXE_resolint")), Vec::new());
    print_heading(&["Checker", "Verdicts that agree", "Results that it accepts", "Not written"]);
    for checker in
        RealChecker::all().iter().filter(|checker| only.as_ref().is_none_or(|only| only == checker.name))
    {
        let (name, accepts) =
            (checker.name, |proof| checker.accepts(&sandbox.path("a.cnf"), &sandbox.path(proof)));
        let (mut agreed, mut accepted, mut unwritten) = (0, 0, 0);
        let mut compress = |case: &str, faults: &mut Vec<String>| {
            let run = sandbox
                .run(&format!("compress a.cnf a.proof --for {name} --effort fast --time-limit 30 -o out"));
            match run.stderr.contains("would refuse") {
                true => unwritten += 1,
                false if run.stdout.contains(": verified") && accepts("out") => accepted += 1,
                false => faults.push(format!("{name} refuses the result for {case}")),
            }
        };
        for odd in ODD_PROOFS {
            sandbox.write("a.cnf", odd.formula).write("a.proof", odd.proof);
            let said = sandbox.run(&format!("check a.cnf a.proof --for {name} --format json")).json()["accepted"]
                == true;
            match accepts("a.proof") == said {
                true => agreed += 1,
                false => {
                    faults.push(format!("{name} {} {}", if said { "refuses" } else { "accepts" }, odd.name))
                }
            }
            compress(odd.name, &mut faults);
        }
        for (stem, extension) in REAL {
            unpack(&corpus(&format!("{stem}.cnf.xz")), &sandbox.path("a.cnf"));
            unpack(&corpus(&format!("{stem}.{extension}.xz")), &sandbox.path("a.proof"));
            compress(stem, &mut faults);
        }
        let written = ODD_PROOFS.len() + REAL.len() - unwritten;
        let of = |count: usize, all: usize| format!("{count} of {all}");
        print_row(&[
            name.to_owned(),
            of(agreed, ODD_PROOFS.len()),
            of(accepted, written),
            unwritten.to_string(),
        ]);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
