import csv
import math
from itertools import combinations

import cadquery as cq
import numpy as np
import pytest
from PIL import Image

import partproof as pp
from partproof.output.assembly import write_assembly
from partproof.output.assembly_pictures import spread
from partproof.output.bill import mass_kg
from partproof.output.spreadsheet import cell

STEEL = pp.Material("steel", 210000, 0.3, 8000, 235, 360)
PIN_KG = math.pi * 2**2 * 10 * 8e-6


def pinned_base():
    here, pins = [cq.Location()], [cq.Location((x, 10, 5)) for x in (10, 30)]
    return [
        pp.Component("base", cq.Solid.makeBox(40, 20, 5), here, STEEL, colour="#ff0000"),
        pp.Component("../../pin", cq.Solid.makeCylinder(2, 10), pins, STEEL, colour="blue"),
        pp.Component(
            "=motor", cq.Solid.makeBox(5, 5, 5, (0, 0, 5)), here, mass_kg=0.25, bought=True, description="@A1"
        ),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assembly") / "out" / "jig"
    write_assembly(folder, "jig", pinned_base(), exported=["base"])
    return folder


def test_step_has_names_colours_and_places(folder):
    read = cq.Assembly.importStep(str(folder / "jig.step"))
    children = {child.name: child for child in read.children}
    assert list(children) == ["base", "../../pin_1", "../../pin_2", "=motor"]
    assert children["base"].color.toTuple()[:3] == pytest.approx((1, 0, 0))
    whole = pp.load_step(folder / "jig.step")
    assert whole.Volume() == pytest.approx(4000 + 2 * 40 * math.pi + 125)
    assert sorted(solid.Center().x for solid in whole.Solids()) == pytest.approx([2.5, 10, 20, 30])


def test_bill_of_materials(folder):
    with (folder / "jig-bom.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["total_mass_kg"]) for row in rows] == pytest.approx([0.032, 2 * PIN_KG, 0.25], rel=1e-5)
    assert [row["quantity"] for row in rows] == ["1", "2", "1"]
    assert (rows[2]["name"], rows[2]["description"], rows[2]["source"]) == ("'=motor", "'@A1", "bought")
    assert mass_kg(pinned_base()) == pytest.approx(0.282 + 2 * PIN_KG)


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+1", "-A1", "@SUM(A1)", "  =1", "\t=1", "\r=1", "\u200b=1", "＝1", "a;=1", 'a;"=1', "a\n=1"],
)
def test_no_cell_is_a_formula_with_either_separator(text):
    assert "\n" not in cell(text)
    assert not any(piece.lstrip(' "')[0] in "=+-@＝" for piece in cell(text).split(";"))


def test_numbers_stay_numbers():
    assert [cell(x) for x in (-1.5, -2, np.float64(1e-7), None, "M8-1")] == [
        "-1.5",
        "-2",
        "1e-07",
        "",
        "M8-1",
    ]


def test_only_made_parts_not_yet_exported_get_files_and_all_stay_inside(folder):
    files = [path for path in folder.parents[1].rglob("*") if path.is_file()]
    assert all(folder in path.parents for path in files)
    assert ["pin" in path.name for path in (folder / "parts").iterdir()] == [True] * 5


@pytest.mark.parametrize("name", ["jig.png", "jig-exploded.png"])
def test_pictures_show_the_components_colours(folder, name):
    red, green, blue = np.asarray(Image.open(folder / name), int).transpose(2, 0, 1)
    assert (red > green + 100).sum() > 20_000
    assert (blue > green + 100).sum() > 2_000


def test_nested_components_come_apart_and_given_moves_are_kept():
    boxes = np.array([[(-r, -r, -5), (r, r, 5)] for r in (30.0, 20, 10, 5)])
    shifts = spread(boxes, [None, None, None, (1, 2, 3)])
    assert shifts[3].tolist() == [1, 2, 3]
    for a, b in combinations(boxes + shifts[:, None], 2):
        assert ((a[0] >= b[1]) | (b[0] >= a[1])).any()


def test_two_components_of_one_name_and_a_wrong_colour_are_refused(tmp_path):
    with pytest.raises(pp.InputError, match="named 'base'"):
        write_assembly(tmp_path, "jig", pinned_base()[:1] * 2)
    with pytest.raises(pp.InputError, match="colour"):
        odd = pp.Component("a", cq.Solid.makeBox(1, 1, 1), [cq.Location()], STEEL, colour="shiny")
        write_assembly(tmp_path, "jig", [odd])
