"""Reading new and removed items from files of versions that the installed KiCad does not write."""

import pytest

from netloom_kicad.copper import Changes, Removal, Track, Via, changes
from netloom_kicad.errors import PluginError

TRACK = '(segment\n\t(start 1 -2.5) (end 3 4) (width 0.2) (layer "In1.Cu") (net {}) (uuid "a"))'


def added(before, after):
    return changes(before, after).added


@pytest.mark.parametrize(("table", "net"), [('(net 7 "A (1)")', "7"), ("", '"A (1)"')])
def test_a_net_has_a_number_or_a_name(table, net):
    expected = Track("A (1)", "In1.Cu", (1_000_000, -2_500_000), (3_000_000, 4_000_000), 200_000)
    assert added(table, table + TRACK.format(net)) == [expected]


def test_old_items_and_texts_are_skipped():
    old = '(net 1 "A") (gr_text "(via \\" (net 1 ") (via blind (at 0 0) (layers "F.Cu" "In1.Cu"))'
    new = '(via (at 1 2) (size 0.6) (drill 0.3) (layers "F.Cu" "B.Cu") (net 1))'
    assert added(old, old + new) == [Via("A", (1_000_000, 2_000_000), 600_000, 300_000)]


@pytest.mark.parametrize(
    "item",
    [
        '(arc (start 1 2) (mid 2 3) (end 3 2) (width 0.2) (layer "F.Cu") (net "A"))',
        '(segment (start 1 2) (net "A"))',
        TRACK.format(9),
    ],
)
def test_an_item_that_is_not_understood_is_refused(item):
    with pytest.raises(PluginError, match="cannot place"):
        added("", item)


@pytest.mark.parametrize(
    ("word", "layers", "kind"),
    [
        ("blind", ("F.Cu", "In2.Cu"), "blind"),
        ("blind", ("In1.Cu", "In2.Cu"), "buried"),
        ("buried", ("In1.Cu", "In2.Cu"), "buried"),
        ("micro", ("In1.Cu", "In2.Cu"), "micro"),
    ],
)
def test_a_via_has_its_kind_and_ends(word, layers, kind):
    text = f'(via {word} (at 0 0) (size 0.6) (drill 0.3) (layers {" ".join(layers)}) (net "A"))'
    assert added("", text) == [Via("A", (0, 0), 600_000, 300_000, kind, layers)]


def test_removed_items_are_known_by_uuid_or_time_stamp():
    fill = "(filled_polygon (pts (arc (start 0 0) (mid 1 1) (end 2 0))))"
    before = TRACK.format(1) + fill + '(arc (uuid "b")) (via (tstamp c)) (via (tstamp kept))'
    removed = [Removal("a", False), Removal("b", False), Removal("c", True)]
    assert changes(before, "(via (tstamp kept))") == Changes([], removed)


def test_one_of_two_items_with_the_same_uuid_is_not_removed():
    with pytest.raises(PluginError, match="Repair Board"):
        changes(2 * TRACK.format(1), TRACK.format(1))
