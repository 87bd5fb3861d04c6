"""The calls to the `pcbnew` module."""

import json

import pcbnew
import pytest

import boards
import probes
from netloom_kicad import copper
from netloom_kicad.copper import Changes, Via
from netloom_kicad.errors import PluginError
from netloom_kicad.swig_board import SwigBoard


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def default_clearance(path):
    classes = json.loads(path.read_bytes())["net_settings"]["classes"]
    return next(entry["clearance"] for entry in classes if entry["name"] == "Default")


def save_project(board, project):
    path = project.with_suffix(".kicad_pro")
    assert pcbnew.GetSettingsManager().SaveProject(str(path), board.GetProject())
    return path


def test_a_copy_leaves_the_project_alone(board, project, tmp_path):
    path = save_project(board, project)
    before = files(project.parent)
    SwigBoard(board).save_copy(tmp_path / "copy.kicad_pcb")
    assert files(project.parent) == before
    assert board.GetFileName() == str(project)
    save_project(board, project)
    assert path.read_bytes() == before[path.name]


def test_unsaved_rules_reach_both_the_copy_and_the_next_save(board, project, tmp_path):
    save_project(board, project)
    probes.default_class(board).SetClearance(500_000)
    SwigBoard(board).save_copy(tmp_path / "copy.kicad_pcb")
    assert default_clearance(tmp_path / "copy.kicad_pro") == 0.5
    assert default_clearance(save_project(board, project)) == 0.5


def test_added_copper_reads_back_exactly(tmp_path):
    board = SwigBoard(pcbnew.LoadBoard(str(boards.write_project(tmp_path, inner_layers=2))))
    before = boards.text_of(board)
    board.apply(Changes(boards.COPPER))
    assert set(copper.changes(before, boards.text_of(board)).added) == set(boards.COPPER)


def test_an_unknown_net_changes_nothing_at_all(tmp_path):
    board = SwigBoard(pcbnew.LoadBoard(str(boards.write_project(tmp_path, boards.FAULTS))))
    before = boards.text_of(board)
    added = [boards.COPPER[0], Via("lost", (0, 0), 700_000, 350_000)]
    with pytest.raises(PluginError, match="no net lost"):
        board.apply(Changes(added, copper.changes(before, "").removed))
    assert boards.text_of(board) == before


def test_each_kind_of_selection_gives_its_nets(board):
    wrapped = SwigBoard(board)
    wrapped.apply(Changes(boards.COPPER[:1]))
    board.GetDrawings()[0].SetSelected()
    assert wrapped.selected_nets() == []
    board.Zones()[0].SetSelected()
    assert wrapped.selected_nets() == ["GND"]
    board.GetTracks()[0].SetSelected()
    assert wrapped.selected_nets() == [boards.NETS[4], "GND"]
    board.FindFootprintByReference("J2").SetSelected()
    assert wrapped.selected_nets() == sorted(boards.NETS)
