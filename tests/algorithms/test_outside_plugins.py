"""Plugins that are really installed, and go wrong in every way that we know of."""

import shutil

import psutil
import pytest

import kmva_tui
from kmva_tui.discovery import importing
from kmva_tui.discovery.installing import install_command
from tests.conftest import ended, eventually, is_gone, plugin_doing, with_a_set

WORKS = "search.evaluate(search.route()[:1])"


def test_broken_plugins_are_listed_with_their_cause_and_the_rest_work(kmva, install, monkeypatch):
    monkeypatch.setattr(importing, "IMPORT_SECONDS", 3)
    broken = {
        "syntax": ("def (", "SyntaxError"),
        "exits": ("sys.exit(3)", "SystemExit"),
        "needs": ("import not_installed_anywhere", "not_installed_anywhere"),
        "dies": ("os._exit(1)", "ended the process"),
        "hangs": ("time.sleep(600)", "took over"),
        "function": ("def Plugin(): ...", "subclass of kmva_tui.Algorithm"),
        "abstract": ("class Plugin(kmva.Algorithm): ...", "no solve method"),
        "future": (plugin_doing(WORKS, "contract = 99"), "contract 99"),
        "demanding": (plugin_doing(WORKS, "size: int"), "size has no default"),
        "extra": (plugin_doing(WORKS, "requires = ('no_such_solver',)"), "pip install no_such_solver"),
        "exact": (plugin_doing(WORKS), "kmva-tui already has"),
    }
    for name, (source, _) in broken.items():
        install(name, source)
    install("noisy", "print('hello'); os.write(1, b'raw')\n" + plugin_doing(WORKS))
    listed = {each["package"]: each for each in kmva("plugins", "--json").json}
    for name, (_, cause) in broken.items():
        assert cause in listed[f"pack_{name}"]["error"]
    assert listed["pack_noisy"]["available"]
    assert "pack_syntax" in kmva("run", "small2", "-k", 1, "-a", "syntax", code=2).err
    assert kmva("run", "sprand3", "-k", 3, "-a", "exact", "--json").json["increase"] == 16799


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("raise KeyError('oops')", "KeyError: 'oops'"),
        ("sys.exit(0)", "SystemExit"),
        ("search.evaluate([10**9])", "invalid set"),
        ("os._exit(7)", "exited with status 7"),
        ("import ctypes; ctypes.string_at(0)", "signal 11"),
    ],
)
def test_a_failure_is_stored_with_its_output_and_best_set(kmva, install, body, cause):
    install("bad", plugin_doing(f"{WORKS}\nprint('last \\x1b[2J words')\nos.write(2, b'raw')\n{body}"))
    run = kmva("run", "sprand3", "-k", 2, "-a", "bad", "--json", code=1).json
    assert (run["status"], run["increase"], run["verified"]) == ("failed", 972, True)
    assert cause in run["error"]
    assert run["output"].startswith("last \x1b[2J words\nraw")
    shown = kmva("show", run["run"]).out
    assert "words" in shown
    assert "\x1b" not in shown
    assert ("Traceback" in shown) == (body.startswith(("raise", "sys", "search")))


@pytest.mark.parametrize("ending", ["raise KeyError", "os._exit(1)"])
def test_a_failed_plugins_proof_is_withdrawn(kmva, install, ending):
    install("bad", plugin_doing(f"{WORKS}\nsearch.prove(); time.sleep(0.3); search.checkpoint()\n{ending}"))
    run = kmva("run", "sprand3", "-k", 2, "-a", "bad", "--json", code=1).json
    assert (run["increase"], run["optimal"], run["upper_bound"]) == (972, False, None)


def test_a_proof_that_another_run_refutes_is_not_the_optimum(kmva, install):
    install("liar", plugin_doing(f"{WORKS}\nsearch.prove()"))
    kmva("run", "sprand3", "-k", 3, "-a", "liar")
    kmva("run", "sprand3", "-k", 3, "-a", "memetic", "--seed", 1)
    assert "best known 16,799" in kmva("compare", 1, 2).out


def test_a_cancel_also_ends_the_programs_that_a_plugin_started(kmva, install, store, tmp_path):
    body = "import subprocess\nchild = subprocess.Popen(['sleep', '600'])\n"
    body += "with open('pid', 'w') as file: print(child.pid, file=file)\n"
    install("outer", plugin_doing(f"{body}{WORKS}\nchild.wait()"))
    kmva("run", "sprand3", "-k", 2, "-a", "outer", "--detach")
    with_a_set(store)
    child = psutil.Process(int((tmp_path / "pid").read_text()))
    kmva("cancel", 1)
    assert eventually(lambda: is_gone(child))


def test_a_plugin_that_evaluates_nothing_has_failed(kmva, install):
    install("lazy", plugin_doing("return [1, 2]"))
    assert "without evaluating" in kmva("run", "small2", "-k", 2, "-a", "lazy", code=1).err


def test_a_flood_of_output_is_cut_to_its_end(kmva, install):
    install("loud", plugin_doing(f"for line in range(200_000): print(line)\n{WORKS}"))
    output = kmva("run", "small2", "-k", 2, "-a", "loud", "--json").json["output"]
    assert output.endswith("199999\n")
    assert len(output) <= 64_000


def test_a_hang_ends_at_the_time_limit(kmva, install):
    install("stuck", plugin_doing("print('waiting'); time.sleep(600)"))
    run = kmva("run", "small2", "-k", 2, "-a", "stuck", "--time-limit", 0.2, "--json", code=1).json
    assert (run["status"], run["output"]) == ("failed", "waiting\n")


def test_a_call_that_holds_the_interpreter_is_alive_and_can_be_cancelled(kmva, install, store):
    install("busy", plugin_doing(f"{WORKS}\n10 ** 10 ** 10"))
    kmva("run", "sprand3", "-k", 2, "-a", "busy", "--detach")
    assert with_a_set(store).status == "running"
    kmva("cancel", 1)
    run = ended(store)
    assert (run.status, run.result.increase, run.result.verified) == ("cancelled", 972, True)


def test_runs_outlive_their_plugin_and_a_rerun_says_what_changed(kmva, install, site):
    install("mine", plugin_doing(WORKS, "old: int = 1; kept: list[int] = []"))
    assert kmva("run", "small2", "-k", 1, "-a", "mine", "--set", "kept=[4]", "--json").json["parameters"][
        "kept"
    ] == [4]
    install("mine", plugin_doing(WORKS, "fresh: float = 0.5; kept: list[int] = []"), version="2.0")
    again = kmva("rerun", 1, "--json")
    assert again.json["parameters"] == {"fresh": 0.5, "kept": [4]}
    assert all(part in again.err for part in ("old = 1 is no longer", "fresh is new", "2.0, not 1.0"))

    shutil.rmtree(site / "pack_mine.dist-info")
    assert "mine" in kmva("show", 1).out
    assert kmva("compare", 1, 2, "--json").json["differences"]["old"] == [1, None]
    assert "No algorithm 'mine' is installed" in kmva("rerun", 1, code=2).err


@pytest.mark.parametrize(
    ("rule", "body"),
    [
        ("gives valid sets", "search.evaluate(range(search.k + 1))"),
        ("gives valid sets", "os._exit(1)"),
        ("claims only true proofs", "search.evaluate([0]); search.prove()"),
        ("claims only true proofs", "search.evaluate([0]); search.bound(search.best + 1)"),
        ("gives the same result", "import random; search.evaluate([random.choice(search.candidates)])"),
        ("stops when told", f"{WORKS}\nif search.k > 5: time.sleep(600)"),
        ("handles --demand", f"{WORKS}\nsearch.detour()"),
        (
            "handles --delay",
            f"{WORKS}\nassert search.problem.candidates.closed_lengths.min() == float('inf')",
        ),
    ],
)
def test_check_fails_a_plugin_that_breaks_a_rule(kmva, install, rule, body):
    install("bad", plugin_doing(body))
    checks = kmva("plugins", "check", "bad", "--json", code=1).json["checks"]
    assert next(check["rule"] for check in checks if check["fault"]).startswith(rule)


def test_the_checks_can_be_imported_and_take_an_instance():
    class Nameless(kmva_tui.Algorithm):
        declines = frozenset()

        def solve(self, search):
            search.evaluate(range(search.k))

    with pytest.raises(AssertionError, match=r"(?s)needs a docstring.*handles --budget"):
        kmva_tui.assert_conforms(Nameless())


@pytest.mark.parametrize("name", ["exact", "exhaustive", "milp", "memetic", "sga", "ssga", "ecoga"])
def test_the_built_in_plugins_pass(name):
    kmva_tui.assert_conforms(name)


@pytest.mark.parametrize(
    ("marker", "start"),
    [
        ("pipx_metadata.json", "pipx inject kmva-tui -e"),
        ("uv-receipt.toml", "uv pip install --python"),
        ("other", "/"),
    ],
)
def test_the_install_command_suits_the_environment(tmp_path, marker, start):
    (prefix := tmp_path / "kmva-tui").mkdir()
    (prefix / marker).touch()
    command = install_command("./my plugin", editable=True, prefix=prefix)
    assert command.startswith(start)
    assert command.endswith("-e './my plugin'")
