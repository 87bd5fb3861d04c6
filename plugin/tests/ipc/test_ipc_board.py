"""The calls to the IPC API."""

import pytest
from kipy.board import Board
from kipy.errors import ApiError
from kipy.errors import ConnectionError as NoConnection

import boards
from netloom_kicad import copper
from netloom_kicad.copper import Changes, Via
from netloom_kicad.errors import PluginError
from netloom_kicad.ipc_board import IpcBoard


def test_added_copper_reads_back_exactly(editor, monkeypatch):
    monkeypatch.setattr("netloom_kicad.ipc_board._BATCH", 4)
    editor.load(inner_layers=2)
    board = IpcBoard()
    before = boards.text_of(board)
    board.apply(Changes(boards.COPPER))
    assert set(copper.changes(before, boards.text_of(board)).added) == set(boards.COPPER)


def test_a_copy_has_the_custom_rules_and_leaves_the_boards_name(editor, tmp_path):
    rules = editor.path.with_suffix(".kicad_dru")
    rules.write_text("(version 1)")
    IpcBoard().save_copy(tmp_path / "copy.kicad_pcb")
    rules.unlink()
    assert (tmp_path / "copy.kicad_dru").read_text() == "(version 1)"
    assert IpcBoard().path == editor.path


def test_an_unknown_net_changes_nothing_at_all(editor):
    editor.load(boards.FAULTS)
    board = IpcBoard()
    before = boards.text_of(board)
    added = [boards.COPPER[0], Via("lost", (0, 0), 700_000, 350_000)]
    with pytest.raises(PluginError, match="no net lost"):
        board.apply(Changes(added, copper.changes(before, "").removed))
    assert boards.text_of(board) == before


def test_a_failure_in_the_middle_of_the_commit_changes_nothing(editor, monkeypatch):
    def refuse(*_arguments):
        raise ApiError("refused")

    editor.load(boards.FAULTS)
    board = IpcBoard()
    before = boards.text_of(board)
    monkeypatch.setattr(Board, "push_commit", refuse)
    with pytest.raises(PluginError, match="refused"):
        board.apply(Changes(boards.COPPER[:1], copper.changes(before, "").removed))
    assert boards.text_of(board) == before


def test_a_commit_whose_answer_is_late_is_not_called_a_failure(editor, monkeypatch):
    def push_slowly(*arguments, push=Board.push_commit):
        push(*arguments)
        raise NoConnection("timed out")

    board = IpcBoard()
    boards.text_of(board)
    monkeypatch.setattr(Board, "push_commit", push_slowly)
    (note,) = board.apply(Changes(boards.COPPER[:1]))
    assert note.startswith("KiCad did not confirm")
    assert editor.routed_nets() == {boards.NETS[4]}


def test_selected_and_grouped_items_can_be_removed_and_brought_back(editor):
    editor.load(boards.FAULTS + boards.GROUP)
    editor.board.add_to_selection(editor.board.get_tracks())
    board = IpcBoard()
    before = boards.text_of(board)
    board.apply(Changes([], copper.changes(before, "").removed))
    assert editor.routed_nets() == set()
    editor.undo(2)
    assert not copper.changes(before, boards.text_of(board))
    # KiCad 9 does not put them back into their group.
    assert editor.major < 10 or boards.text_of(board) == before


def test_each_kind_of_selection_gives_its_nets(editor):
    editor.load(boards.FAULTS)
    api = editor.board
    pad = next(pad for pad in api.get_pads() if pad.net.name == boards.NETS[4])
    for items, nets in [
        (api.get_shapes(), []),
        (api.get_zones(), ["GND"]),
        (api.get_tracks(), ["GND", "POWER"]),
        (api.get_vias(), ["POWER"]),
        ([pad], [boards.NETS[4]]),
        (api.get_footprints()[:1], sorted(boards.NETS)),
    ]:
        api.clear_selection()
        api.add_to_selection(items)
        assert IpcBoard().selected_nets() == nets


def test_a_selected_group_gives_the_nets_of_its_members(editor):
    if editor.major < 10:
        pytest.skip("the API of KiCad 9 knows no groups")
    editor.load(boards.FAULTS + boards.GROUP)
    editor.board.add_to_selection(editor.board.get_groups())
    assert IpcBoard().selected_nets() == ["GND", "POWER"]
