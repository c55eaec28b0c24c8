"""The module as a guest in a Python process. Each test starts a process of its own."""

import importlib.util
import os
import subprocess
import sys
import textwrap

import pytest
from support import code_blocks

MPIEXEC = os.environ.get("MPIEXEC", "mpirun")
needs_mpi4py = pytest.mark.skipif(not importlib.util.find_spec("mpi4py"), reason="needs mpi4py")


def run(script, folder, *launcher, **variables):
    (folder / "script.py").write_text(textwrap.dedent(script))
    done = subprocess.run([*launcher, sys.executable, "-B", "script.py"], cwd=folder, capture_output=True, text=True,
                          timeout=300, env={**os.environ, "OMPI_MCA_orte_tmpdir_base": str(folder), **variables})
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_process_is_left_as_it_was(tmp_path):
    run(f"""
        import ctypes, multiprocessing, re, subprocess
        from concurrent.futures import ThreadPoolExecutor
        import h5py, matplotlib.pyplot

        def state():
            libraries = set(re.findall(r"/\\S*/libopenblas\\S*", open("/proc/self/maps").read()))
            return (subprocess.run(["env"], capture_output=True).stdout,
                    # Only the standard signals: the C library takes one of the others for its threads.
                    [mask[-8:] for mask in re.findall(r"Sig(?:Ign|Cgt):(.*)", open("/proc/self/status").read())],
                    max((ctypes.CDLL(library).openblas_get_num_threads() for library in libraries), default=1))

        def gain(theta):
            return dyntrade.solve(set={{"model.theta": theta}}).welfare.loc["ARM", "dynamic_gain"]

        before = state()
        import dyntrade
        result = dyntrade.solve(out="results")
        assert state() == before, (before, state())
        with h5py.File("results/results.h5") as file:
            assert (file["paths/gdp"][()] == result.paths["gdp"]).all(axis=None)
        subprocess.run([{MPIEXEC!r}, "-n", "2", "true"], check=True)
        expected = [gain(theta) for theta in (4, 5, 6)]
        assert abs(expected[0] - 25.372) < 1e-3
        with ThreadPoolExecutor(3) as threads:
            assert list(threads.map(gain, (4, 5, 6))) == expected
        with multiprocessing.get_context("fork").Pool(2) as processes:
            assert processes.map(gain, (4, 5, 6)) == expected
        """, tmp_path, OPENBLAS_NUM_THREADS="2")


def test_ctrl_c_stops_a_solve_and_a_sweep_which_then_goes_on(tmp_path):
    run("""
        import os, signal, sys, threading, time
        import dyntrade

        # A signal is otherwise handled just once in a call of C code, when that call returns.
        places = []
        def interrupt_within_the_library(number, frame):
            # On a busy machine the next signal may arrive within this very function.
            if frame.f_code.co_name != "_on_each":
                return
            places.append((frame, frame.f_lasti))
            if places[-3:] == 3 * places[-1:]:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, interrupt_within_the_library)
        signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
        try:
            dyntrade.solve(set={"solver.horizon": 600, "shock.all.cut": 0.95})
            sys.exit("the solve was not interrupted")
        except KeyboardInterrupt:
            assert abs(dyntrade.solve().welfare.loc["ARM", "dynamic_gain"] - 25.372) < 1e-3

        def press_ctrl_c():
            while not os.path.exists("out/checkpoint/plan.h5"):
                time.sleep(0.001)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        scenario = {"shock.all.cut": 0.2, "sweep": {"draws": 30, "model.theta": {"uniform": [3, 8]}}}
        threading.Thread(target=press_ctrl_c).start()
        try:
            dyntrade.sweep(scenario, out="out")
            sys.exit("the sweep was not interrupted")
        except KeyboardInterrupt:
            assert not os.path.exists("out/sweep.h5")
        assert list(dyntrade.sweep(scenario, out="out").cases["status"]) == 30 * ["converged"]
        """, tmp_path)


@needs_mpi4py
def test_ranks_work_alone_or_together(tmp_path):
    (example,) = (block for block in code_blocks("python.md", "python") if "mpi4py" in block)
    run(textwrap.dedent("""
        from mpi4py import MPI
        import dyntrade
        # The other rank must not be needed to start.
        if MPI.COMM_WORLD.rank == 1:
            dyntrade.solve()
        MPI.COMM_WORLD.barrier()
        """) + example + textwrap.dedent("""
        import json
        world = MPI.COMM_WORLD
        assert len(set(world.allgather(own.parameters["theta"]))) == 2
        assert (together.paths["capital"] / dyntrade.solve().paths["capital"] - 1).abs().max().max() < 1e-8
        dyntrade.solve(comm=world, out="out")
        assert json.load(open("out/summary.json"))["ranks"] == 2
        for bad in ({"data": "absent"}, {"out": "script.py"}):
            try:
                dyntrade.solve(comm=world, **bad)
                world.Abort(1)
            except dyntrade.InputError:
                pass
        sweep = dyntrade.sweep({"shock.all.cut": 0.1, "sweep": {"model.theta": [3, 4, 5]}}, comm=world)
        assert sweep.values("dynamic_gain").shape == (3, 93)
        """), tmp_path, MPIEXEC, "-n", "2")


SMALL = """
import faulthandler, multiprocessing, os, signal, threading, time
import pandas as pd
import dyntrade
faulthandler.dump_traceback_later(120, exit=True)
FLOWS = pd.DataFrame({"exporter": ["AA", "AA", "BB", "BB"], "importer": 2 * ["AA", "BB"], "value": [80, 20, 20, 80]})

def is_right(theta):
    gain = dyntrade.solve({"shock.a.cost": -0.1, "model.theta": theta}, FLOWS).welfare["static_gain"].iloc[0]
    return abs(gain - 100 * ((0.8 + 0.2 * 0.9 ** -theta) ** (1 / theta) - 1)) < 1e-7
"""


def test_a_signal_handler_and_a_forked_process_may_call_during_a_sweep(tmp_path):
    run(SMALL + textwrap.dedent("""
        def sweep(out, count):
            thetas = {"from": 3, "to": 8, "count": count}
            return dyntrade.sweep({"shock.a.cost": -0.1, "sweep": {"model.theta": thetas}}, FLOWS, out=out)

        best, calls = dyntrade.solve(data=FLOWS), []
        def save(*_):
            if os.path.exists("first/checkpoint/plan.h5") and not os.path.exists("first/sweep.h5"):
                calls.append(bool(dyntrade.export(best, "saved")) and is_right(2))
            if not calls:
                signal.setitimer(signal.ITIMER_REAL, 0.001)
        signal.signal(signal.SIGALRM, save)
        signal.setitimer(signal.ITIMER_REAL, 0.001)
        gains = sweep("first", 51).values("static_gain")
        assert calls == [True] and abs(gains.iloc[-1, 0] - 100 * ((0.8 + 0.2 * 0.9 ** -8) ** (1 / 8) - 1)) < 1e-7

        threading.Thread(target=sweep, args=("second", 10 ** 6), daemon=True).start()
        while not os.path.exists("second/checkpoint/plan.h5"):
            time.sleep(0.001)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert all(pool.map(is_right, [4, 5]))
        os._exit(0)
        """), tmp_path, TMPDIR=str(tmp_path))


def test_lone_solves_stay_out_of_a_launchers_job(tmp_path):
    run(SMALL + textwrap.dedent("""
        if os.environ.get("OMPI_COMM_WORLD_RANK", os.environ.get("PMI_RANK")) == "0":
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert all(pool.map(is_right, [4, 5, 6], 1))
            assert is_right(4)
            try:
                exec("from mpi4py import MPI")  # As a package would that the script imports.
                raise SystemExit("every rank would take itself for the only one")
            except ImportError:
                pass
        """), tmp_path, MPIEXEC, "-n", "2")


@needs_mpi4py
def test_a_script_may_import_mpi4py_after_a_lone_solve(tmp_path):
    run(SMALL + textwrap.dedent("""
        def gathered(value):
            from mpi4py import MPI
            return MPI.COMM_WORLD.allgather(value)

        assert gathered(is_right(4)) == [True, True]
        """), tmp_path, MPIEXEC, "-n", "2")


@needs_mpi4py
def test_a_fault_of_one_rank_leaves_no_other_waiting(tmp_path):
    with pytest.raises(AssertionError, match="on rank 1: out of memory"):
        run("from mpi4py import MPI" + SMALL + textwrap.dedent("""
            import resource
            world = MPI.COMM_WORLD
            try:
                dyntrade.solve(comm=world, set={"model.theta": None if world.rank == 1 else 4})
                os._exit(0)
            except dyntrade.InputError:
                dyntrade.solve(comm=world)
            if world.rank == 1:
                used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (used + (20 << 20), -1))
            dyntrade.solve(comm=world, set={"solver.horizon": 2000})
            """), tmp_path, MPIEXEC, "-n", "2")


def test_a_sweep_over_dataframes_goes_on_in_another_process(tmp_path):
    script = SMALL + textwrap.dedent("""
        def sweep(*rates):
            tables = [pd.DataFrame({"importer": ["AA"], "exporter": ["BB"], "value": [rate]}) for rate in rates]
            return dyntrade.sweep({"sweep": {"shock.war.tariff": tables}}, FLOWS, out="out")

        done = sweep(0.1, 0.2)
        print(done.cases.to_csv(), done.scenario, dyntrade.solve(data=FLOWS).scenario)
        try:
            sweep(0.1, 0.3)
        except dyntrade.InputError as error:
            print("belongs to another scenario" in str(error))
        """)
    first = run(script, tmp_path)
    assert first.endswith("True\n") and "<DataFrames " in first and "dyntrade-tables" not in first
    assert run(script, tmp_path) == first
