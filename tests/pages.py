"""Following a page of the docs as a reader would: each code block in turn, in one folder."""

import os
import re
import subprocess
from pathlib import Path

from reference import ROOT

BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def shell(command, folder, programs):
    """Run commands with an environment's programs first on the path, and return their output."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["PATH"] = f"{programs}{os.pathsep}{environment['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", command], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def follow(page, folder, programs):
    """A block with a file's name is saved under it, unless it quotes a file of the project."""
    for language, name, code in BLOCK.findall(page.read_text("utf-8")):
        if name and (ROOT / name).exists():
            assert code == (ROOT / name).read_text("utf-8")
        elif name:
            Path(folder, name).write_text(code, "utf-8")
        elif language == "console":  # a command, and some lines of what it prints
            command, *lines = code.removeprefix("$ ").splitlines()
            printed = shell(f"{command} 2>&1", ROOT, programs).splitlines()
            assert [line for line in lines if line not in [*printed, "..."]] == []
        elif language == "sh":
            if not code.startswith("python3 -m venv"):  # .ci/run runs those
                shell(code, folder, programs)
        else:
            Path(folder, f"block.{language}").write_text(code, "utf-8")
            assert shell(_command(language, code), folder, programs) or language == "c"


def _command(language, code):
    if language == "yaml":
        is_case = "solutions:" in code
        return "molal run block.yaml" if is_case else "molal calc NaCl=1m --parameters block.yaml"
    # Declarations compile after the header only if they agree with it.
    return {"python": "python block.python", "c": "cc -fsyntax-only -include brine.h block.c"}[
        language
    ]
