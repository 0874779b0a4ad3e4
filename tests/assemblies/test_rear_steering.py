"""The rear steering against the published study's figures, as corrected."""

from dataclasses import fields, replace

import pytest

import partproof as pp
from assemblies.rear_steering import RearSteering
from partproof.checks.interference import check_interference
from partproof.checks.judge import judge_requirement
from partproof.output.bill import mass_kg

PUBLISHED = {
    "stop": 12,
    "acceleration": 430.3,
    "end_speed": 71.9,
    "rack_force": 791,
    "peak_rack_force": 816,
    "response": 6.76,
    "motor_stall_torque": 2420,
    "torque": 8400,
    "pinion_speed": 11.01,
    "wheel_speed": 54.9,
    "stall_torque": 115_000,
    "tooth_force": 840,
    "radial_force": 306,
    "design_force": 1680,
    "flank_stress": 1314,
    "root_stress_rounded": 343,
    "plain_key_torque": 9600,
    "mean_bushing_load": 791 / 2,
    "friction_torque": 443,
    "side_force": 170.5,
}


def steering_failures(sizing):
    return [check.name for check in sizing.checks if judge_requirement(check).verdict != "pass"]


def steering_components(machine, **changed):
    sizing = machine.sizing()
    parts = {name: replace(part, **changed.get(name, {})) for name, part in machine.parts(sizing).items()}
    return machine.components(sizing, parts)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_figure(name):
    assert RearSteering().sizing()[name] == pytest.approx(PUBLISHED[name], rel=0.01)


def test_it_passes_and_plots_its_response():
    sizing = RearSteering().sizing()
    assert steering_failures(sizing) == []
    times, angles = sizing.plots[0].lines["constant 65 W"]
    assert angles[0] == 0 and times[-1] > 0.167 and angles[-1] > 6.76


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"coupling_diameter": 8}, "key"),
        ({"current_limit": 100}, "gearbox, at the current limit"),
        ({"tie_rod_right": 800}, "wheel angle in time"),
        ({"face_width": 6}, "tooth root"),
    ],
)
def test_a_worse_design_fails(change, failure):
    assert failure in steering_failures(RearSteering(**change).sizing())


def test_a_key_shortened_on_the_part_is_checked_again():
    machine = RearSteering()
    parts = dict(machine.parts(machine.sizing()))
    parts["pinion_shaft"] = replace(parts["pinion_shaft"], keyseat_length=3)
    assert steering_failures(machine.recheck(machine.sizing(), parts)) == ["key"]


def test_parts_alone_are_what_the_assembly_makes_but_for_rounded_loads():
    for part in RearSteering().parts(RearSteering().sizing()).values():
        for spec in fields(part):
            slack = {"rel": 0.035} if spec.name in ("load", "torque", "force") else {}
            assert getattr(part, spec.name) == pytest.approx(spec.default, **slack)


def test_parts_follow_the_requirements():
    machine = RearSteering(tie_rod_right=700, pinion_teeth=24, steering_angle=8)
    parts = machine.parts(machine.sizing())
    assert parts["rack_housing"].load > (700 + 173) / 0.9563
    assert (parts["rack_housing"].pinion_offset, parts["pinion_shaft"].pitch_diameter) == (18, 24)
    assert (parts["main_rod"].pushing, parts["main_rod"].travel) == (700, 16)


def test_travel_beyond_a_stop_is_refused():
    with pytest.raises(pp.InputError, match=r"travel = 13 .* between -12 and 12"):
        RearSteering(travel=13)


def test_nothing_interferes_at_either_stop_and_the_mass_is_near_the_published():
    assert sorted(pose["travel"] for pose in RearSteering().poses().values()) == [-12, 12]
    for pose in RearSteering().poses().values():
        components = steering_components(RearSteering(**pose), rack_housing={"fillet": 0})
        assert check_interference(components).verdict == "pass"
    mass = mass_kg(components)
    assert mass == pytest.approx(1.678, rel=0.06)
    (check,) = RearSteering().mass_checks(mass)
    assert "1678 g" in check.name and check.limit == 4


def test_an_oversized_rod_is_caught_and_named_even_as_a_press_fit():
    components = steering_components(RearSteering(), main_rod={"diameter": 12.5})
    pair = [c for c in components if c.name in ("main_rod", "linear_bearing")]
    pair = [replace(c, press_fits=("main_rod",)) if c.bought else c for c in pair]
    result = check_interference(pair)
    assert result.verdict == "fail"
    assert "linear_bearing" in result.reason and "main_rod" in result.reason
