import doctest
import subprocess
import sys

import lazaretto


def test_the_public_names_are_the_promised_ones():
    assert lazaretto.__all__ == ["Analysis", "InputError", "Run", "Scenario", "analyse", "load", "simulate"]


def test_the_example_in_the_docstring_holds():
    assert tuple(doctest.testmod(lazaretto)) == (0, 3)


def test_the_engine_and_the_commands_load_without_dash():
    probe = "import sys, lazaretto.cli; sys.exit(bool({'dash', 'flask'} & set(sys.modules)))"
    assert subprocess.call([sys.executable, "-c", probe]) == 0
