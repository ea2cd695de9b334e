import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from molal.cli.main import main

settings.register_profile("molal", derandomize=True, deadline=None, max_examples=15, database=None)
settings.load_profile("molal")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, *words):
        """Assert one message that holds the words, and exit status 2."""
        assert self.status == 2, self
        assert self.err.count("error: ") == 1, self.err
        for word in words:
            assert word in self.err


@pytest.fixture
def cli(capsys, tmp_path):
    """Run the command line. Any exception but its exit fails the test.

    The test's folder is cut from the output: it is named after the test, so it could supply the
    very words that the test looks for.
    """

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        texts = (text.replace(f"{tmp_path}{os.sep}", "") for text in capsys.readouterr())
        return Outcome(stop.value.code, *texts)

    return run


@pytest.fixture
def terminal(cli, monkeypatch):
    """Run the command line as on a terminal 80 wide, without colour."""

    def run(*arguments):
        with monkeypatch.context() as patch:
            patch.setenv("COLUMNS", "80")
            patch.setenv("TERM", "dumb")
            for stream in sys.stdout, sys.stderr:
                patch.setattr(stream, "isatty", lambda: True)
            return cli(*arguments)

    return run
