//! What the readers say about odd and broken files, and what they keep of them.

use resolint_formats::{
    Code, Error, LratFile, Missing, Problems, ProofFormat, Role, UnelaboratedProof,
    limits::{self, Limit},
    read_formula,
};
use resolint_plugin_api::{ClauseIndex, Formula, Hint, Var};

use crate::*;

/// Each problem's code and the text under it.
fn marked<'a>(text: &'a str, problems: &Problems) -> Vec<(&'static str, &'a str)> {
    problems.listed().iter().map(|problem| (problem.code.name(), &text[problem.span.range()])).collect()
}

#[test]
fn in_formulas() {
    let cases: &[(&str, &[(&str, &str)])] = &[
        ("1 2 0\n", &[("missing-header", "1")]),
        ("p cnf 1 2000000000\n2 0\n", &[("header-mismatch", "1"), ("header-mismatch", "2000000000")]),
        ("p gcnf 1 1 1\n{7} 1 0\n", &[("header-mismatch", "1")]),
        ("p cnf 2 2\n1 2.5 0\n1 -0\n", &[("syntax", "2.5"), ("syntax", "-0")]),
        ("p cnf 2 1\n1-2 0\n", &[("syntax", "1-2")]),
        ("p cnf 2 1\n1 2", &[("ends-early", "1 2")]),
        ("p cnf 2 1\n1 2\n%\n0\n", &[("missing-zero", "1 2")]),
        ("p cnf 2 1\n1 0\n%\n2 0\n", &[("ignored-text", "%")]),
        ("p cnf 2 1 9\n1 0\n", &[("syntax", "9")]),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", &[("syntax", "p cnf 1 1")]),
        ("p cnf 1 1\n{1} 1 0\n", &[("syntax", "{1} 1 0")]),
        ("p gcnf 1 2 1\n{1} 1\n{1} 1 0\n-1 0\n", &[("missing-zero", "{1} 1"), ("syntax", "-1 0")]),
        ("p cnf 2 2\n1 0\nx1 2 0\n", &[("unsupported-format", "x")]),
        ("p wcnf 1 1\n1 1 0\n", &[("unsupported-format", "p wcnf")]),
    ];
    for &(text, expected) in cases {
        assert_eq!(marked(text, &formula(text).problems), expected, "{text}");
    }
}

#[test]
fn in_proofs() {
    use ProofFormat::*;
    type Case = (ProofFormat, &'static str, &'static [(&'static str, &'static str)]);
    let cases: &[Case] = &[
        (Lrat, "5 2 0 1 2\n6 0 5 3 4 0\n", &[("missing-zero", "5 2 0 1 2")]),
        (Lrat, "5 2 0 1 x 0\n5 d 5 0\n-6 0 0\n", &[("syntax", "x"), ("syntax", "-6")]),
        (Lrat, "5 2 0 1 -", &[("ends-early", "5 2 0 1 ")]),
        (Lrat, "4 d 1 9 1 0\n", &[("unknown-deletion", "9"), ("deleted-twice", "1")]),
        (Lrat, "3 2 0 1 2 0\n", &[("id-still-live", "3")]),
        (Lrat, "5 0 1 0\nanything\n", &[]),
        (Drat, "1 2\nd 1 0\n", &[("missing-zero", "1 2")]),
        (
            Frat,
            "o 1 1 0\nr 1 2 0\nd 1 1 0\na 3 0\nf 3 0\n",
            &[("no-such-clause", "1"), ("not-finalized", "f 3 0")],
        ),
        (Frat, "r 1 0\nq 1 0\n", &[("syntax", "r 1 0"), ("syntax", "q")]),
        (TraceCheck, "1 1 0 0\n1 2 0 0\n2 * 0\n", &[("duplicate-id", "1"), ("syntax", "2 * 0")]),
    ];
    for &(format, text, expected) in cases {
        let problems = if format == Lrat { lrat(text).problems } else { unelaborated(text, format).problems };
        assert_eq!(marked(text, &problems), expected, "{text}");
    }
}

#[test]
fn a_broken_clause_keeps_its_position() {
    assert_eq!(*formula("1 x 0\nnonsense\n3 0\n").formula, Formula::from_dimacs([[1], [3]]));
}

#[test]
fn an_unresolved_hint_says_why() {
    let text = "5 x\n5 d 2 0\n6 1 0 1 -2 5 6 0\n";
    let file = lrat(text);
    let second = ClauseIndex::new(1);
    let causes: Vec<_> =
        (0..4).map(|position| file.unresolved_hint(0, position).map(|hint| hint.cause)).collect();
    assert_eq!(
        causes,
        [
            None,
            Some(Missing::Deleted(file.deletion(second).unwrap())),
            Some(Missing::Unreadable),
            Some(Missing::Undefined)
        ]
    );
    assert_eq!(file.proof.hints[0][1], Hint::candidate(Hint::UNRESOLVED.clause()));
    assert_eq!(&text[file.deletion(second).unwrap().range()], "2");
}

#[test]
fn ids_may_be_huge_reused_and_out_of_order() {
    let file = lrat("9223372036854775807 2 0 1 2 0\n7 1 0 3 0\n7 -1 0 4 7 0\n5 0 9223372036854775807 7 0\n");
    let cited: Vec<Vec<_>> =
        file.proof.hints.iter().map(|hints| hints.iter().map(|hint| hint.index()).collect()).collect();
    assert_eq!(cited, [vec![0, 1], vec![2], vec![3, 5], vec![4, 6]]);
    assert_eq!(file.deleted_at[4..], [LratFile::NEVER, 3, LratFile::NEVER, LratFile::NEVER]);
    assert_eq!([0, 5].map(|clause| file.id_of(ClauseIndex::new(clause))), [1, 7]);
}

#[test]
fn frat_and_trace_ids_become_rows() {
    let frat = unelaborated("o 7 1 0\no 8 -1 0\nr 7 8 8 7 0\nt 1 0\na 9 0 l 7 8 5 0\n", ProofFormat::Frat)
        .unelaborated;
    assert_eq!(frat.hints[2], [1, 0, UnelaboratedProof::UNKNOWN_ROW]);
    let trace = unelaborated("9 * 7 8 0\n8 1 0 0\n7 -1 0 0\n", ProofFormat::TraceCheck).unelaborated;
    assert_eq!((&trace.roles[..2], &trace.hints[0]), (&[Role::ImplicitLemma, Role::Input][..], &[2, 1][..]));
}

#[test]
fn huge_variables_and_groups_are_packed() {
    let mut file = formula("p gcnf 2147483647 2 2147483647\n{2147483647} -2147483647 5 0\n{0} 9 0\n");
    assert_eq!(file.formula.clauses, Formula::from_dimacs([&[-3, 1][..], &[2]]).clauses);
    assert_eq!((&file.formula.groups[..], file.numbering.file_group(1)), (&[1, 0][..], 2_147_483_647));
    read_unelaborated(&source("6 9 0\n"), ProofFormat::Drat, &mut file.numbering).unwrap();
    assert_eq!(file.numbering.table(), [0, 5, 9, 2_147_483_647, 6]);

    let mut numbering = formula(FORMULA).numbering;
    read_unelaborated(&source("40 0\n"), ProofFormat::Drat, &mut numbering).unwrap();
    assert!(numbering.is_identity());
    read_unelaborated(&source("2000000000 0\n"), ProofFormat::Drat, &mut numbering).unwrap();
    assert_eq!(numbering.file_variable(Var::new(41)), 2_000_000_000);
}

#[test]
fn numbers_beyond_the_limits_are_refused() {
    for (text, expected) in [
        ("-2147483648 0\n", Limit::Variable),
        ("4294967297 x\n", Limit::Variable),
        ("{2147483648} 1 0\n", Limit::Variable),
        ("18446744073709551617 0\n", Limit::Id),
    ] {
        assert!(
            matches!(read_formula(&source(format!("1 0\n{text}"))), Err(Error::Limit { limit, line: Some(2), .. }) if limit == expected),
            "{text}"
        );
    }
}

#[test]
fn warnings_never_crowd_out_an_error() {
    let problems = lrat(format!("{}x\n", "4 d 1 0\n".repeat(limits::PROBLEMS_PER_CODE + 6))).problems;
    assert_eq!(
        (problems.omitted(Code::DeletedTwice), problems.listed().last().unwrap().code),
        (5, Code::Syntax)
    );
}

#[test]
fn comments_name_variables() {
    let names = formula("c 1 on[a, b]\r\nc 2 off\nc 2 -3 0\nc version 3\nc 4 \x1b[2J\n").names;
    assert_eq!((names.len(), &*names[&1], &*names[&4]), (3, "on[a, b]", "\u{fffd}[2J"));
}
