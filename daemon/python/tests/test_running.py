import json
import pickle
import signal
import subprocess
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import resolint


def test_results_cross_into_other_processes_and_can_be_saved_there(square):
    with ProcessPoolExecutor(2) as pool:
        compressed = pool.submit(resolint.compress, "a.cnf", "a.lrat", effort="fast").result()
        reduced = pool.submit(resolint.mes, [[1], [1, 2]]).result()
        failure = pool.submit(resolint.mes, b"p cnf 1 1\n1 y 0\n").exception()
    Path("a.lrat").unlink()
    compressed.save("b.rpack")
    reduced.save("b.cnf")
    assert resolint.check("a.cnf", "b.rpack") and len(compressed.proof) == compressed.after.lemmas
    assert resolint.diff([[1]], "b.cnf").equivalent
    assert isinstance(failure, resolint.InputError) and failure.diagnostics[0].line == 2
    for result in (resolint.check(square, []), resolint.lint(square), resolint.backbone([[1]])):
        assert pickle.loads(pickle.dumps(result)) == result


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_job(hard):
    # Python has no handler if it is started in the background.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        resolint.prove(hard, progress=lambda _: timer.ident or timer.start())


def test_progress_is_reported_and_its_exception_ends_the_job(hard):
    heard = []
    resolint.compress("a.cnf", "a.lrat", passes="subsume", progress=heard.append)
    assert {"trimming", "subsume"} <= {news.stage for news in heard}
    with pytest.raises(ZeroDivisionError):
        resolint.prove(hard, progress=lambda news: news.stage == "solving" and 1 / 0)


def test_a_time_limit_without_a_result_is_an_exception(hard):
    with pytest.raises(resolint.StoppedError):
        resolint.prove(hard, time_limit=0.1)


def test_a_plugin_runs_and_its_crash_spares_the_interpreter(faulty):
    result = resolint.compress("a.cnf", "a.lrat", plugins=[faulty], passes="faulty")
    assert [(record.name, record.runs) for record in result.passes] == [("faulty", 1)]
    with pytest.warns(resolint.ResolintWarning, match="debug"):
        resolint.compress("a.cnf", "a.lrat", plugins=faulty, passes="faulty:fault=print")
    with pytest.raises(resolint.PluginError, match="crashed"), pytest.warns(match="last words"):
        resolint.compress("a.cnf", "a.lrat", plugins=faulty, passes="faulty:fault=crash")


def test_the_command_is_installed_with_its_exit_codes_and_workers(faulty):
    def run(*arguments):
        return subprocess.run(["resolint", *arguments], capture_output=True, text=True)

    assert run("--version").stdout.split() == ["resolint", resolint.__version__]
    Path("wrong.drat").write_text("0\n")
    assert [run("check", "a.cnf", proof).returncode for proof in ("a.lrat", "wrong.drat", "absent")] == [0, 1, 2]
    watched = run("watch", ".", "--once", "--include=a.*", "--format=json", "--plugin", faulty, "--passes", "faulty")
    assert (watched.returncode, json.loads(watched.stdout)["status"]) == (0, "compressed")
