import dataclasses
import doctest
import io
import pickle
from pathlib import Path

import numpy
import pytest
from pysat.examples.genhard import PHP
from pysat.formula import CNF, WCNF, Atom, CNFPlus
from pysat.solvers import Solver

import resolint


def test_the_examples_of_the_manual_hold():
    page = Path(__file__).parents[3] / "docs/python.md"
    parser, runner = doctest.DocTestParser(), doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    text = page.read_text().replace("```", "")
    outcome = runner.run(parser.get_doctest(text, {}, "the manual", str(page), 0))
    assert outcome.failed == 0 and outcome.attempted > 10


@pytest.mark.parametrize("name", ["cadical153", "cadical195", "glucose3", "glucose4", "maplechrono"])
@pytest.mark.parametrize("formula", [PHP(5), CNF(from_clauses=[[1], [-1, 2], [-2]])], ids=["search", "units"])
def test_the_proofs_of_pysat_are_verified_and_only_for_their_formula(name, formula):
    with Solver(name=name, bootstrap_with=formula, with_proof=True) as solver:
        assert not solver.solve()
        proof = solver.get_proof()
    result = resolint.check(formula, proof)
    assert result.verified, result.diagnostics
    assert not resolint.check(formula.clauses[1:], proof).verified


def test_no_temporary_file_is_needed(square, monkeypatch):
    for variable in ("TMPDIR", "TMP", "TEMP"):
        monkeypatch.setenv(variable, str(Path("absent").absolute()))
    assert resolint.compress(square, ["1 0", "0"]).proof.to_bytes("drat").endswith(b"0\n")


def test_a_wrong_proof_is_a_false_result_that_says_why(square):
    result = resolint.compress(square[:3], [[-1], []])
    assert not result and result.proof is None
    [error] = [found for found in result.diagnostics if found.severity == "error"]
    assert (error.code, error.line, error.propagation.assumed) == ("lemma-not-implied", 1, [1])
    with pytest.raises(resolint.NoProofError, match="the proof:1:1: error"):
        result.save("out.lrat")
    assert not Path("out.lrat").exists()


@pytest.mark.parametrize("name, written", [("b.rpack", "pack"), ("b.lrat.xz", "lrat"), ("b.drat", "drat")])
def test_a_compressed_proof_is_saved_as_its_name_says(name, written):
    result = resolint.compress("a.cnf", Path("a.lrat"), effort="fast")
    assert result.after.size < result.trimmed.size
    assert result.save(name) == Path(name).stat().st_size
    assert resolint.check("a.cnf", name).format == written


def test_no_input_is_overwritten_and_none_is_needed_afterwards():
    result = resolint.compress("a.cnf", "a.lrat", effort="fast")
    for own in (result, pickle.loads(pickle.dumps(result))):
        assert own == result
        for name in ("a.lrat", "a.cnf", "other.cnf"):
            with pytest.raises(resolint.OutputError):
                own.save(name)
    Path("a.cnf").rename("b.cnf")
    Path("a.cnf").write_text("p cnf 0 0")
    Path("a.lrat").write_text("")
    result.save("b.lrat")
    assert resolint.check("b.cnf", "b.lrat")


def test_saving_remembers_what_the_proof_was_made_for(square):
    result = resolint.compress(square, ["1 0", "0"], to="drat-binary")
    for name, written in [("b.drat", "drat-binary"), ("b.bin", "drat-binary"), ("b.lrat", "lrat")]:
        result.save(name)
        assert resolint.check(square, name).format == written
    assert resolint.check(io.StringIO(CNF(from_clauses=square).to_dimacs()), io.BytesIO(result.proof.to_bytes()))


def test_steps_that_rest_on_deletions_can_be_checked_as_a_list():
    # The first lemma is blocked only once the last clause is gone.
    formula = [[1, 2], [1, -2], [-1, 2], [-1, -2], [-3, 4]]
    proof = resolint.check(formula, ["5 d 5 0", "6 3 0 0", "7 1 0 1 2 0", "8 0 7 3 4 0"], keep_steps=True).proof
    assert proof[0].lemma == [3] and resolint.check(formula, list(proof))


def test_a_formula_of_pysats_connectives_counts_with_all_its_clauses():
    a, b = Atom("a"), Atom("b")
    assert resolint.prove((a | b) & (~a | b) & (a | ~b) & (~a | ~b)).satisfiable is False
    assert resolint.prove((a | b) & ~a).satisfiable


def test_numpy_gives_clauses_and_options(square):
    assert resolint.prove(numpy.array(square), seed=numpy.int64(1), time_limit=numpy.inf)


def test_nothing_that_is_wrong_passes_in_silence(square):
    assert resolint.lint(square, ["1 0", "0"]) and not resolint.lint(square[1:], ["1 0", "0"])
    with pytest.raises(TypeError, match="equivalent"):
        bool(resolint.diff([[1]], [[-1]]))
    with pytest.warns(resolint.ResolintWarning, match="declares"):
        resolint.mes(b"p cnf 2 5\n1 0\n2 0\n")


def test_steps_are_values_that_can_be_edited_and_checked_again():
    proof = resolint.check("a.cnf", "a.lrat", keep_steps=True).proof
    steps = list(proof)
    assert steps[-1].lemma == [] and steps[-3:] == proof[-3:] and len(steps) == len(proof)
    assert resolint.check("a.cnf", steps) and resolint.check("a.cnf", proof)
    assert resolint.check("a.cnf", [step.lemma for step in steps])
    steps[-1] = dataclasses.replace(steps[-1], hints=steps[-1].hints[:-1])
    assert not resolint.check("a.cnf", steps)


def test_proving_gives_a_proof_or_a_model(square):
    assert resolint.prove(square, checker="lean").proof[-1].lemma == []
    assert resolint.prove(square[:3]).model == resolint.shorten(square[:3]).model == [1, 2]


def test_the_shortest_proof_is_found(square):
    for result in (resolint.shorten(square), resolint.shorten(square, ["1 0", "0"])):
        assert (result.length, result.lower_bound, result.optimal) == (7, 7, True)


def test_redundant_clauses_are_removed_and_saving_checks_that_again():
    result = resolint.mes(CNF(from_clauses=[[1, 2, 3], [1], [-1, 2]]), certify=True)
    assert (result.removed, result.removed_indices, result.kept) == ([[1, 2, 3]], [0], [[1], [-1, 2]])
    result.save("b.cnf")
    assert CNF(from_file="b.cnf").clauses == result.kept
    result.removed_indices.append(1)
    with pytest.raises(resolint.InputError, match="does not follow"):
        result.save("b.cnf")


def test_the_comments_of_a_cnf_name_its_variables():
    old = CNF(from_string="c 1 Frame\nc 2 Bell\np cnf 2 1\n1 0\n")
    new = CNF(from_string="c 1 Bell\nc 2 Frame\np cnf 2 2\n2 0\n-1 -2 0\n")
    assert resolint.backbone(old).names == ["Frame"]
    difference = resolint.diff(old, new)
    assert [clause.literals for clause in difference.added] == [[-1, -2]]
    assert (difference.equivalent, difference.lost, difference.became_forced) == (False, [], [-1])


def test_findings_follow_the_chosen_severities():
    def codes(**options):
        linted = resolint.lint("a.cnf", "a.lrat", max_findings=0, **options)
        return {(found.code, found.severity) for found in linted.diagnostics}

    assert ("lowerable-unit", "hint") in codes()
    assert ("lowerable-unit", "error") in codes(severity={"lowerable-unit": "error"})


def with_cardinality():
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    return formula


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: resolint.mes("absent.cnf"), FileNotFoundError, "absent.cnf"),
        (lambda: resolint.mes(b"p cnf 1 1\n1 x 0\n"), resolint.InputError, "the formula"),
        (lambda: resolint.check("a.lrat", "a.cnf"), resolint.InputError, "a.lrat"),
        (lambda: resolint.mes([[1], [2, 0]]), resolint.InputError, "index 1"),
        (lambda: resolint.check([[1]], [[1, 0]]), resolint.InputError, "no literal"),
        (lambda: resolint.mes(WCNF()), resolint.InputError, "weights"),
        (lambda: resolint.mes(with_cardinality()), resolint.InputError, "cardinality"),
        (lambda: resolint.mes([[1.5]]), TypeError, "index 0"),
        (lambda: resolint.mes([[2**40]]), TypeError, "32-bit"),
        (lambda: resolint.check([[1]], None), TypeError, "with_proof"),
        (lambda: resolint.prove([[1]], efort="max"), TypeError, "efort"),
        (lambda: resolint.prove([[1]], effort="most"), resolint.OptionError, "effort: .* fast, default, max"),
        (lambda: resolint.lint([[1]], severity={"nope": "off"}), resolint.OptionError, "nope"),
        (lambda: resolint.prove([[1]], passes="nothing"), resolint.OptionError, "no pass `nothing`"),
        (lambda: resolint.prove([[1]], plugins="a.cnf"), resolint.PluginError, "a.cnf"),
    ],
)
def test_what_cannot_be_done_raises_its_own_exception(call, error, words):
    with pytest.raises(error, match=words):
        call()
