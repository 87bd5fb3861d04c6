"""Has KLayout measure a routed chip whose clock has a non-default rule.

klayout -b -r nondefault.py -rd lefs=A.lef,B.lef -rd design=ROUTED.def -rd net=NAME -rd rules=LAYER:W:S:WIDE:FAR,...

W and S are a layer's width and spacing, and WIDE and FAR are the rule's, all in nanometres.
"""

import sys

import pya

GIVEN = globals()
# A taper lies within four pitches of its pin, and no pin of these libraries is longer than the rest.
TAPER_REACH = 5000


def read():
    options = pya.LoadLayoutOptions()
    config = options.lefdef_config
    config.lef_files = GIVEN["lefs"].split(",")
    config.read_lef_with_def = False
    config.macro_resolution_mode = 1
    config.net_property_name = "net"
    config.dbu = 0.001
    layout = pya.Layout()
    layout.read(GIVEN["design"], options)
    return layout


def layers_named(layout, name):
    return [index for index in layout.layer_indexes() if layout.get_info(index).name.split(".")[0] == name]


def metal(layout, indexes):
    region = pya.Region()
    for index in indexes:
        region += pya.Region(layout.top_cell().begin_shapes_rec(index))
    return region.merged()


def main():
    layout, faults, lengths = read(), [], {"wide": 0, "taper": 0}
    pins = metal(layout, [index for index in layout.layer_indexes() if layout.get_info(index).name.endswith(".PIN")])
    for rule in GIVEN["rules"].split(","):
        name, *sizes = rule.split(":")
        width, spacing, wide_width, wide_spacing = map(int, sizes)
        indexes = layers_named(layout, name)
        shapes = [shape for index in indexes for shape in layout.top_cell().shapes(index).each()]
        paths = [shape.path for shape in shapes if shape.is_path() and shape.property("net") == GIVEN["net"]]
        wide, tapers = pya.Region(), pya.Region()
        for path in paths:
            if path.width not in (width, wide_width):
                faults.append(f"{name}: a wire of {path.width} nm")
            (wide if path.width == wide_width else tapers).insert(path)
            lengths["wide" if path.width == wide_width else "taper"] += path.length()
        everything = metal(layout, indexes)
        for what, count in (
            ("places too narrow", everything.width_check(width).size()),
            ("gaps too narrow", everything.space_check(spacing).size()),
            (
                "gaps too narrow for the rule",
                wide.separation_check(everything.not_interacting(wide + tapers), wide_spacing).size(),
            ),
            ("tapers far from any pin", (tapers - pins.sized(TAPER_REACH)).size()),
        ):
            if count:
                faults.append(f"{name}: {count} {what}")
    if lengths["wide"] == 0:
        faults.append("no wire has the rule's width")
    print(f"{lengths['wide']} nm of wide wire, {lengths['taper']} nm of tapers", *faults, sep="\n")
    sys.exit(1 if faults else 0)


main()
