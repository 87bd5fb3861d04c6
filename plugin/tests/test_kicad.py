"""The calls to KiCad."""

import json

import pcbnew
import pytest

import boards
from netloom_kicad import copper
from netloom_kicad.copper import Track, Via
from netloom_kicad.errors import RoutingError
from netloom_kicad.kicad import Board

COPPER = [
    Track(boards.NETS[4], "F.Cu", (10_000_001, 2_000_000), (12_345_678, 2_000_000), 250_000),
    Track("POWER", "B.Cu", (-1_000_000, 3_000_000), (9_000_000, 3_000_000), 600_000),
    Via(boards.NETS[2], (15_000_000, 15_000_000), 700_000, 350_000),
]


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
    Board(board).save_copy(tmp_path / "copy.kicad_pcb")
    assert files(project.parent) == before
    assert board.GetFileName() == str(project)
    save_project(board, project)
    assert path.read_bytes() == before[path.name]


def test_unsaved_rules_reach_both_the_copy_and_the_next_save(board, project, tmp_path):
    save_project(board, project)
    boards.default_class(board).SetClearance(500_000)
    Board(board).save_copy(tmp_path / "copy.kicad_pcb")
    assert default_clearance(tmp_path / "copy.kicad_pro") == 0.5
    assert default_clearance(save_project(board, project)) == 0.5


def test_added_copper_reads_back_exactly(board, tmp_path):
    before, after = tmp_path / "before.kicad_pcb", tmp_path / "after.kicad_pcb"
    Board(board).save_copy(before)
    Board(board).add(COPPER)
    Board(board).save_copy(after)
    assert set(copper.added(before.read_text("utf-8"), after.read_text("utf-8"))) == set(COPPER)


def test_an_unknown_net_adds_nothing_at_all(board):
    with pytest.raises(RoutingError, match="no net lost"):
        Board(board).add([*COPPER, Via("lost", (0, 0), 700_000, 350_000)])
    assert len(board.GetTracks()) == 0


def test_each_kind_of_selection_gives_its_nets(board):
    wrapped = Board(board)
    wrapped.add(COPPER[1:2])
    board.GetDrawings()[0].SetSelected()
    assert wrapped.selected_nets() == []
    board.Zones()[0].SetSelected()
    assert wrapped.selected_nets() == ["GND"]
    board.GetTracks()[0].SetSelected()
    assert wrapped.selected_nets() == ["GND", "POWER"]
    board.FindFootprintByReference("J2").SetSelected()
    assert wrapped.selected_nets() == sorted(boards.NETS)
