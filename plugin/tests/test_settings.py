"""Saving settings, with the real program as the judge."""

import json
import subprocess
from dataclasses import replace

import pytest

import boards
from netloom_kicad.errors import PluginError
from netloom_kicad.settings import Settings, Values
from netloom_kicad.settings_text import options, widths, with_option, with_width

MINE = """\
# By the board's designer.
effort = 'quick'   # for now
skip = ["ANT*"]
supplies = [
    "GND",  # all of it
    "POWER",
]

[[net]]  # the input
match = "POWER"
width = 0.5 # was 0.4
max-vias = 2

[[pair]]
nets = ["GND", "POWER"]
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.netloom.toml"


def test_a_new_file_is_the_template_and_the_command_line_reads_it(path, project, netloom):
    settings = Settings(path, project)
    assert settings.values == Values()
    assert settings.layers == ["F.Cu", "B.Cu"]
    assert {"GND", "POWER"} <= set(settings.found["supplies"])
    lists = {"planes": ["B.Cu"], "pairs": [], "supplies": boards.NETS[2:]}
    settings.save(Values("high", lists, "3mm", {"POWER": "1A", boards.NETS[4]: "0.3mm"}))

    assert '# effort = "normal"\neffort = "high"\n' in path.read_text()
    command = [netloom, "route", project, "--settings", path, "--json", "-", "--time-limit", "0"]
    read = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["options"]
    assert read["effort"] == "high"
    assert {key: read[key] for key in lists} == lists
    assert [table["match"] for table in read["net"]] == [["POWER"], [boards.NETS[4]]]


def test_saving_no_change_writes_no_file(path, project):
    Settings(path, project).save(Values())
    assert not path.exists()


@pytest.mark.parametrize(
    ("line_end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")]
)
def test_all_else_in_the_file_stays(path, project, line_end, encoding):
    path.write_bytes(MINE.replace("\n", line_end).encode(encoding))
    settings = Settings(path, project)
    lists = {"supplies": ["GND", "POWER"]}
    assert settings.values == Values("quick", lists, "auto", {"POWER": "0.5"})
    settings.save(Values("high", {"supplies": ["GND"]}, "auto", {"POWER": "0.7mm"}))
    expected = MINE.replace("quick", "high").replace("= 0.5", '= "0.7mm"')
    expected = expected.replace('    "POWER",\n', "")
    assert path.read_bytes() == expected.replace("\n", line_end).encode()


def test_an_edit_made_while_the_dialog_is_open_stays(path, project):
    settings = Settings(path, project)
    path.write_text("seed = 7")
    settings.save(Values(stitch="none"))
    assert path.read_text() == 'stitch = "none"\nseed = 7'


def test_a_list_of_nets_is_looked_for_beside_the_real_file(path, project):
    path.write_text('order = "@first.txt"\n')
    path.with_name("first.txt").write_text("POWER\n")
    Settings(path, project).save(Values("high"))
    assert options(path.read_text()) == {"effort": "high", "order": "@first.txt"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"stitch": "0.1mm"}, "at least 0.5 mm"), ({"widths": {"GND": "wide"}}, "`width`")],
)
def test_a_bad_value_saves_nothing(path, project, change, cause):
    path.write_text(MINE)
    settings = Settings(path, project)
    with pytest.raises(PluginError, match=cause):
        settings.save(replace(settings.values, **change))
    assert path.read_text() == MINE


@pytest.mark.parametrize(("content", "cause"), [(b"\nskip = [,", "line 2"), (b"# \xb5", "UTF-8")])
def test_a_file_that_cannot_be_read_is_named(path, project, content, cause):
    path.write_bytes(content)
    with pytest.raises(PluginError, match=rf"mine\.netloom\.toml.*{cause}"):
        Settings(path, project)


def test_a_key_that_goes_leaves_its_comments():
    text = with_width(with_option(with_option(MINE, "supplies", None), "skip", None), "POWER", "")
    assert options(text).keys() == {"effort", "net", "pair"}
    assert options(text)["net"] == [{"match": "POWER", "max-vias": 2}]
    assert '#     "GND",  # all of it\n' in text
    assert "# width = 0.5 # was 0.4\n" in text
    assert "ANT" not in text


def test_a_current_replaces_a_width():
    table = {"match": "POWER", "max-vias": 2, "current": "500mA"}
    assert options(with_width(MINE, "POWER", "500mA"))["net"] == [table]


@pytest.mark.parametrize(
    "text",
    [
        '[[net]]\nmatch = ["A", "B"]\nwidth = 1',
        'net = [{ match = ["A", "B"], width = 1 }]\n',
        '[[net]]\nmatch = ["A", "B"]\nwidth = 1\n[[pair]]\n[[net]]\nmatch = "A"\ncurrent = "1A"\n',
    ],
)
def test_a_table_of_several_nets_is_overruled_and_not_changed(text):
    edited = with_width(text, "A", "2mm")
    assert widths(edited) == {"A": "2mm"}
    assert options(edited)["net"][0] == {"match": ["A", "B"], "width": 1}
    assert widths(with_width(edited, "A", "")) == {}
