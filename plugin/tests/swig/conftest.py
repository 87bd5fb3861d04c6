"""A board in the memory of the `pcbnew` module."""

import pcbnew
import pytest


@pytest.fixture
def board(project):
    return pcbnew.LoadBoard(str(project))
