import os
import subprocess
from pathlib import Path

INPUTS = Path(__file__).resolve().parents[2] / "inputs"
PROGRAM = os.environ.get("DYNTRADE", INPUTS.with_name("build") / "dyntrade")
ROUTE = ["importer", "exporter", "sector"]


def dyntrade(*arguments, exit_code=0, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    done = subprocess.run([*launcher, PROGRAM, *arguments], capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == exit_code, done.stderr
    return done
