"""A stale hit is a wrong verdict: every input must reach the key."""

from dataclasses import replace
from pathlib import Path

import cadquery as cq
import pytest

import partproof as pp
from partproof.mesh.geometry import prepare
from partproof.output.records import PartRecord
from partproof.run.accuracy import Accuracy
from partproof.run.built_part import BuiltPart
from partproof.run.cache import Cache
from partproof.run.jobs import Job, Target

STEEL = pp.material("S235JR")
LOAD = pp.Force(">X", (0, 0, 100))


def build(accuracy=None, **changes):
    usual = pp.Study(cq.Solid.makeBox(30, 5, 5), STEEL, [pp.Fixed("<X")], {"a": [LOAD]}, [pp.Yield()])
    study = replace(usual, **changes)
    job = Job(Target("bar", Path("bar.py"), accuracy=accuracy or Accuracy()), Path(), (), Cache(None))
    return BuiltPart(job, PartRecord(name="bar"), study.shape, study, prepare(study))


def keys(accuracy=None, **changes):
    built = build(accuracy, **changes)
    assert built.field_key and built.verdict_key
    return built.field_key, built.verdict_key


def test_the_same_study_has_the_same_keys_whatever_the_time_allowed():
    assert keys() == keys(Accuracy(max_seconds=5))


def test_the_last_digits_of_a_shape_do_not_count():
    """The CAD kernel's booleans vary them from run to run."""
    noisy = cq.Solid.makeBox(30 - 4e-15, 5 + 1e-15, 5, pnt=(-1e-17, 1e-16, 0))
    assert build(shape=noisy).geometry.brep != build().geometry.brep
    assert keys(shape=noisy) == keys()
    assert build(shape=noisy).cad_key == build().cad_key


@pytest.mark.parametrize(
    "change",
    [
        {"shape": cq.Solid.makeBox(30, 5, 5 + 1e-8)},
        {"shape": cq.Solid.makeBox(30, 5, 5, pnt=(0, -5, 0))},
        {"material": replace(STEEL, youngs_modulus=STEEL.youngs_modulus + 1)},
        {"material": replace(STEEL, poisson=0.25)},
        {"material": replace(STEEL, density_kg_m3=7000)},
        {"material": replace(STEEL, yield_strength=200)},
        {"supports": [pp.Fixed("<Y")]},
        {"supports": [pp.Fixed(pp.patch("<X", cq.Solid.makeBox(1, 2, 5)))]},
        {"supports": [pp.Fixed("<X", "xy")]},
        {"supports": [pp.Sliding("<X")]},
        {"supports": [pp.Fixed("<X", name="wall")]},
        {"cases": {"b": [LOAD]}},
        {"cases": {"a": [LOAD, LOAD]}},
        {"cases": {"a": [replace(LOAD, vector=(0, 0, 100.001))]}},
        {"cases": {"a": [replace(LOAD, at=(40, 0, 0))]}},
        {"cases": {"a": [replace(LOAD, where=">Y")]}},
        {"accuracy": Accuracy(tolerance=0.01)},
        {"accuracy": Accuracy(mesh_size=2)},
        {"accuracy": Accuracy(max_unknowns=1000)},
    ],
)
def test_what_changes_the_field(change):
    assert not set(keys(**change)) & set(keys())


def test_selector_objects_are_told_apart_by_what_they_select():
    near = [{"a": [replace(LOAD, where=cq.NearestToPointSelector(p))]} for p in ((30, 2, 2), (15, 5, 2))]
    assert not set(keys(cases=near[0])) & set(keys(cases=near[1]))


@pytest.mark.parametrize(
    "change",
    [
        {"checks": [pp.Yield(factor=2)]},
        {"checks": [pp.Yield(where=">Y")]},
        {"checks": [pp.Yield(), pp.Deflection(limit=1)]},
        {"estimates": [pp.Estimate("beam", "a", 144)]},
        {"accuracy": Accuracy(settle=False)},
    ],
)
def test_what_changes_only_the_verdict(change):
    (field, verdict), (usual_field, usual_verdict) = keys(**change), keys()
    assert field == usual_field
    assert verdict != usual_verdict


def test_an_edited_duty_file(tmp_path):
    found = []
    for top in "12":
        (tmp_path / "duty.csv").write_text(f"a\n0\n{top}\n0\n")
        found.append(keys(checks=[pp.Duty(tmp_path / "duty.csv")]))
    assert found[0][0] == found[1][0]
    assert found[0][1] != found[1][1]


def test_a_verdict_is_not_kept_if_its_duty_file_was_edited_during_the_run(tmp_path):
    (tmp_path / "duty.csv").write_text("a\n0\n1\n0\n")
    built = build(checks=[pp.Duty(tmp_path / "duty.csv")])
    assert built.verdict_key and built.reusable(built.outline)
    (tmp_path / "duty.csv").write_text("a\n0\n2\n0\n")
    assert not built.reusable(built.outline)
