"""Finds the shell commands and the example files on a page of the manual.

Commands are the lines of a block fenced as `sh`, the lines of any unlabelled or indented block in which some line
starts with a program, and inline code that starts with a program. Inline code such as `dyntrade solve`, with nothing
after the subcommand, only names a command.

A block fenced as `toml` or `csv` is a file if the paragraph or block just before it names a file of that kind.
"""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field

_SHELLS = ("sh", "bash", "shell")
_PROGRAM = re.compile(r"""(\w+=\S*\ +)*                     # variables set for this command
    (dyntrade(-post)? | mpirun | mpiexec | srun | sbatch | cmake | ctest | cpack | sudo | pip | python3 | octave | cd
     | (\.|[a-z]+)(/[a-z][\w-]*)+(\.sh)?                    # a script or a program of the checkout
    )\ +[^ =]""", re.VERBOSE)
_NAME_OF_A_COMMAND = re.compile(r"dyntrade(-post)? [a-z]+")
_BLOCK = re.compile(r"""^(?P<margin>\ *)```(?P<language>\w*)\n(?P<fenced>(?s:.*?))^(?P=margin)```$
    | (?<=\n\n)(?P<indented>(\ {4}.*\n?)+)
    | (?P<paragraph>(^(?!\ *```).+\n?)+)""", re.MULTILINE | re.VERBOSE)


@dataclass
class Page:
    commands: list[str] = field(default_factory=list)
    # The text of each file, by its name.
    files: dict[str, str] = field(default_factory=dict)


def _command_lines(block: str) -> Iterator[str]:
    for line in re.sub(r"\s*\\\n\s*", " ", block).splitlines():
        if command := re.sub(r"(^|\s)#\s.*", "", line).strip():
            yield command


def _inline_commands(paragraph: str) -> Iterator[str]:
    for span in re.findall(r"`([^`]+)`", paragraph):
        code = " ".join(span.split())
        if _PROGRAM.match(code) and not _NAME_OF_A_COMMAND.fullmatch(code):
            yield code


def read_page(text: str) -> Page:
    page, previous = Page(), ""
    for block in _BLOCK.finditer(text):
        language = block["language"]
        code = textwrap.dedent(block["fenced"] or block["indented"] or "")
        if block["paragraph"]:
            page.commands += _inline_commands(block["paragraph"])
        elif language in _SHELLS or (not language and any(map(_PROGRAM.match, code.splitlines()))):
            page.commands += _command_lines(code)
        elif language in ("toml", "csv") and (names := re.findall(rf'[`"](\w[\w/-]*\.{language})[`"]', previous)):
            page.files[names[-1]] = code
        previous = block[0]
    return page
