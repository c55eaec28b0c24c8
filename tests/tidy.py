"""Runs clang-tidy on the C++ sources named, with the flags that build/compile_commands.json records.

clang-tidy spends nearly all its time on the standard headers, so sources that the build compiles as one unit are
checked as one file. Their text is joined rather than included, because some checks look only at the main file.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build" / "tidy"


@dataclass
class Unit:
    """One run of clang-tidy. `origins` gives the source and line of each line of a joined file."""
    file: Path
    flags: list[str]
    origins: list[str]


def flags_for_clang(command: str) -> list[str]:
    """Leaves out the compiler, the input, the output, and what only GCC understands."""
    command = re.sub(r" (-Xclang )?-include(-pch)? (-Xclang )?\S*cmake_pch\S*| -[oc] \S+", "", command)
    return [flag for flag in shlex.split(command)[1:] if not flag.startswith(("-Wno-subobject-linkage", "--param"))]


def joined(name: str, sources: list[Path], flags: list[str]) -> Unit:
    lines, origins = [], []
    # In the reverse of the build's order, a source that relies on an earlier one's includes fails to compile.
    for source in reversed(sources):
        for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), start=1):
            lines.append(line)
            origins.append(f"{source}:{number}")
    file = WORK / name
    file.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return Unit(file, [*flags, f"-iquote{sources[0].parent}"], origins)


def units_for(wanted: set[Path]) -> list[Unit]:
    units, unseen = [], set(wanted)
    library_flags: list[str] = []
    for entry in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        file, flags = Path(entry["file"]), flags_for_clang(entry["command"])
        if "dyntrade_library.dir" in entry["command"] and "cmake_pch" not in file.name:
            library_flags = flags
        sources = [file]
        if file.parent.name == "Unity":
            sources = [Path(name) for name in re.findall(r'#include "(.*)"', file.read_text())]
        sources = [source.resolve() for source in sources if source.resolve() in wanted]
        unseen -= set(sources)
        if len(sources) == 1:
            units.append(Unit(sources[0], flags, []))
        elif sources:
            units.append(joined(f"{len(units)}_{file.stem}.cpp", sources, flags))
    # The manual's examples are built against an installed library, and so are not in the database.
    return units + [Unit(source, library_flags, []) for source in sorted(unseen)]


def check(unit: Unit) -> bool:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit.file), "--", *unit.flags]
    done = subprocess.run(command, cwd=ROOT / "build", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    report = re.sub(r"(?m)^.* generated\.\n", "", done.stdout)
    if unit.origins:
        report = re.sub(re.escape(str(unit.file)) + r":(\d+)", lambda place: unit.origins[int(place[1]) - 1], report)
    print(report, end="", flush=True)
    return done.returncode == 0


def main() -> int:
    WORK.mkdir(exist_ok=True)
    # Huge pages spare clang-tidy most of its page faults.
    os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
    units = units_for({Path(name).resolve() for name in sys.argv[1:]})
    units.sort(key=lambda unit: unit.file.stat().st_size, reverse=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(check, units))) else 1


if __name__ == "__main__":
    sys.exit(main())
