"""A user's folders for the real editor, with the plug-in installed."""

import json
import os
import zipfile

_TABLES = ("fp-lib-table", "sym-lib-table", "design-block-lib-table")


class Home:
    def __init__(self, folder, version, archive):
        self.plugins = folder / "data/kicad" / version / "3rdparty/plugins"
        self.cache = folder / "cache/kicad" / version
        self.environment = {
            **os.environ,
            "HOME": str(folder),
            "KICAD_CONFIG_HOME": str(folder / "settings"),
            "XDG_DATA_HOME": str(folder / "data"),
            "XDG_CACHE_HOME": str(folder / "cache"),
            "TMPDIR": str(folder),
            "GDK_BACKEND": "x11",
            "LC_ALL": "C.UTF-8",
        }
        _answer_first_questions(folder / "settings" / version)
        # As KiCad's manager does, this drops the files' permissions.
        with zipfile.ZipFile(archive) as opened:
            opened.extractall(folder / "unpacked")
        self.plugins.mkdir(parents=True)
        (folder / "unpacked/plugins").rename(self.plugins / "netloom-kicad")


def _answer_first_questions(folder):
    folder.mkdir(parents=True)
    common = {
        "api": {"enable_server": True, "interpreter_path": "/usr/bin/python3"},
        "do_not_show_again": {"update_check_prompt": True, "data_collection_prompt": True},
        # Draw in software, since a missing OpenGL would bring up a question too.
        "graphics": {"canvas_type": 2},
    }
    (folder / "kicad_common.json").write_text(json.dumps(common))
    (folder / "pcbnew.json").write_text(json.dumps({"graphics": common["graphics"]}))
    for table in _TABLES:
        (folder / table).write_text(f"({table.replace('-', '_')})")
