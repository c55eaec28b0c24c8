"""Checks that each folder of src/ includes only itself and the folders before it, in the order of docs/code-map.md."""
import re
import sys
from pathlib import Path

# The folders of one line may not include each other. A file belongs to the longest name that its path starts with.
# "cycles/*" stands for each business-cycle model.
ORDER = [
    ["base"], ["parallel"], ["files"], ["settings"], ["data"], ["restart"], ["models"], ["sweep"], ["newton"],
    ["dynamics"],
    ["growth", "sectors"],
    ["tidy"],
    ["cycles/engine"],
    ["cycles/report"],
    ["cycles/*"],
    ["."],
]
LEVEL = {folder: level for level, folders in enumerate(ORDER) for folder in folders}


def folder_of(file: Path) -> str:
    listed = [str(parent) for parent in file.parents[:-1] if str(parent) in LEVEL]
    return listed[0] if listed else str(file.parent)


def faults_of(file: Path, text: str) -> list[str]:
    folder = folder_of(file)
    if folder not in LEVEL:
        return [f"src/{file}: give the folder {folder} its place in tests/layout/includes.py and docs/code-map.md"]
    faults = []
    for header in re.findall(r'(?m)^#include "(.*\.hpp)"', text):
        used = folder_of(Path(header))
        if used != folder and LEVEL.get(used, len(ORDER)) >= LEVEL[folder]:
            faults.append(f"src/{file} includes {header}, but {used} does not come before {folder}")
    return faults


def main(source: Path) -> int:
    for model in source.glob("cycles/*"):
        LEVEL.setdefault(str(model.relative_to(source)), LEVEL["cycles/*"])
    assert faults_of(Path("base/a.cpp"), '#include "files/b.hpp"'), "an include of a later folder must be found"
    files = sorted(source.rglob("*.[ch]pp"))
    faults = [fault for file in files for fault in faults_of(file.relative_to(source), file.read_text("utf-8"))]
    print(*faults, f"{len(files)} files, {len(faults)} faults", sep="\n")
    return 0 if files and not faults else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
