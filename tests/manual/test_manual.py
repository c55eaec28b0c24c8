"""Runs the manual's commands as a reader would: each page from top to bottom, in a fresh copy of a built checkout."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from pages import Page, read_page

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("DYNTRADE", SOURCE / "build/dyntrade")).resolve()
PAGES = {path.name: read_page(path.read_text(encoding="utf-8"))
         for path in (SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md")))}

# The commands that cannot run here, as regular expressions, each with the reason or the test that covers it.
NOT_RUN = {
    r"^(\./run|ctest)\b": "These build the project and run this very test. CI runs ./run.",
    r"^cmake |\bsudo ": "These build or install. The tests install.prefix and install.package cover them.",
    r"^spack ": "Debian has no Spack, and the manual marks the recipe as untried.",
    r"^module load ": "Only a cluster has modules.",
    r"^(jobs/submit|sbatch) ": "These need Slurm. The test sweeps.slurm covers them.",
    r"/elasticity-cut-large\.toml .*--shard": "The sweep has 10,000 cases. The test sweeps.commands covers shards.",
    r"[ \[](DIR|FOLDER|NAME|OBSERVATIONS|SECONDS)\b": "A word in capitals stands for something of the reader's.",
}

# This sweep has six large cases, so it runs with two countries and a short horizon.
SHORTENED = r"sweep \S*/policy-elasticities\.toml"


def reasons_not_to_run(command):
    return [pattern for pattern in NOT_RUN if re.search(pattern, command)]


def runnable(page):
    return [re.sub(SHORTENED, r"\g<0> --set economy.keep=USA,CHN --set solver.horizon=12", command)
            for command in page.commands if not reasons_not_to_run(command)]


def run_page(page, scratch):
    """One shell runs the whole page, so that `cd` and `export` last. It stops at the first command that fails."""
    checkout, programs = scratch / "checkout", scratch / "bin"
    for folder in ("inputs", "postprocess", "docs/examples"):
        shutil.copytree(SOURCE / folder, checkout / folder)
    links = {checkout / "build/dyntrade": PROGRAM, checkout / "build/python": PROGRAM.with_name("python"),
             programs / "dyntrade": PROGRAM,
             programs / "dyntrade-post": checkout / "postprocess/dyntrade-post"}
    for link, target in links.items():
        link.parent.mkdir(exist_ok=True)
        link.symlink_to(target)
    for name, text in page.files.items():
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_text(text, encoding="utf-8")
    script = "".join(f"echo {shlex.quote('$ ' + command)} >&2\n{{ {command}\n}} || exit\n"
                     for command in runnable(page))
    # The mpirun must be that of the MPI library with which the program was built.
    mpi = [str(Path(os.environ["MPIEXEC"]).parent)] if "MPIEXEC" in os.environ else []
    path = os.pathsep.join([str(programs), *mpi, os.environ["PATH"]])
    return subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=checkout, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True,
                          env={**os.environ, "PATH": path, "OMPI_MCA_orte_tmpdir_base": str(scratch)})


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if runnable(page)])
def test_the_commands_of_a_page_succeed(name, tmp_path):
    if name == "python.md" and not any(PROGRAM.parent.glob("python/dyntrade/_native*.so")):
        pytest.skip("this build has no Python module")
    done = run_page(PAGES[name], tmp_path)
    assert done.returncode == 0, f"{name}: the last command here exits {done.returncode}\n{done.stderr[-3000:]}"


@pytest.mark.parametrize("pattern", NOT_RUN)
def test_no_exemption_is_stale(pattern):
    assert any(reasons_not_to_run(command) == [pattern] for page in PAGES.values() for command in page.commands)


def test_the_readmes_sweep_is_shortened():
    assert any(re.search(SHORTENED, command) for command in PAGES["README.md"].commands)


def test_commands_and_files_are_found_in_every_form():
    page = read_page("""# A page

`dyntrade check` validates `own.toml`:

```toml
model.theta = 5
```

```sh
ls \\
  own.toml   # a comment
```

    mkdir out
    OMP_NUM_THREADS=1 build/dyntrade check own.toml

    y = a/b + c

Then try `dyntrade countries
--data paper2017`, or see `docs/data.md`.

```python
cd = 1
```
""")
    assert page == Page(["ls own.toml", "mkdir out", "OMP_NUM_THREADS=1 build/dyntrade check own.toml",
                         "dyntrade countries --data paper2017"], {"own.toml": "model.theta = 5\n"})


@pytest.mark.parametrize("theta, exit_code", [(5, 0), (-5, 2)])
def test_a_page_fails_with_any_of_its_commands(theta, exit_code, tmp_path):
    page = Page(["dyntrade check own.toml | cat && true", "true"], {"own.toml": f"model.theta = {theta}\n"})
    assert run_page(page, tmp_path).returncode == exit_code
