"""What one run leaves to the next: the cache, and the output folder."""

import os
import py_compile
import subprocess
import sys

import cadquery as cq
import pytest

QUICK = ("--mesh-size", "6")
STUDY = """
format = 1
shape = "{shape}"
material = "S235JR"
mesh_size = 6
[[supports]]
kind = "Fixed"
where = "<X"
[[cases.service]]
kind = "Force"
where = ">X"
vector = [0, 0, -100]
"""


@pytest.fixture(autouse=True)
def empty_cache(project, tmp_path, monkeypatch):
    monkeypatch.setenv("PARTPROOF_CACHE", str(tmp_path / "cache"))


def solved(ran):
    """Progress is logged only for work that is done."""
    return {line.partition(":")[0] for line in ran.err.splitlines() if "unknowns" in line}


def test_an_unchanged_run_does_no_work_and_gives_the_same_files(project):
    first = project("check", "rig", *QUICK)
    before = {name: (project.outputs / name).read_bytes() for name in project.files() if "/" in name}
    peak = project.peak("arm")
    second = project("check", "rig", *QUICK)
    assert (first.code, solved(first)) == (0, {"arm"})
    assert (second.code, second.err) == (0, "")
    assert "From the cache: arm, rig." in second.out
    assert project.peak("arm") == peak
    assert before == {name: (project.outputs / name).read_bytes() for name in project.files() if "/" in name}


def afresh(*words):
    """In a process of its own, whose workers have inherited no imports."""
    command = [sys.executable, "pipeline.py", "check", *words, *QUICK]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout + ran.stderr


def test_a_run_that_the_cache_answers_loads_no_solver(project):
    beam = project.folder / "beam.py"
    beam.write_text(f"""{beam.read_text()}
import sys
pp.Fatigue, pp.Yield, pp.Deflection
print("loaded:", sorted({{"cadquery", "matplotlib", "numba", "scipy", "vtk"}} & set(sys.modules)))
""")
    assert project("check", "rig", *QUICK).code == 0
    said = afresh("rig")
    assert "From the cache: arm, rig." in said
    assert {line.partition("loaded: ")[2] for line in said.splitlines()} == {"", "['cadquery']"}


def test_files_named_like_libraries_do_not_stand_in_for_them(project):
    for name in ("timeit", "meshio"):
        (project.folder / f"{name}.py").write_text("raise SystemExit('a file of the design')")
    assert "1 pass" in afresh("beam")


def test_only_what_changed_is_solved_and_a_new_limit_is_judged_on_the_old_field(project):
    project("check", "beam", "arm", *QUICK)
    assert solved(project("check", "beam", "arm", "--set", "rig.weight_kg=20", *QUICK)) <= {"arm"}
    assert project.peak("arm") == pytest.approx(72, rel=0.1)  # M / W
    ran = project("check", "beam", "--set", "beam.factor=9", *QUICK)
    assert (ran.code, solved(ran)) == (1, set())


def test_a_helper_edited_within_the_same_second(project):
    helper = project.folder / "sizes.py"
    py_compile.compile(helper, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    assert project("check", "beam", *QUICK).code == 0
    times = helper.stat()
    helper.write_text(helper.read_text().replace("60", "90"))
    os.utime(helper, ns=(times.st_atime_ns, times.st_mtime_ns))
    project("check", "beam", *QUICK)
    assert project.peak("beam") == pytest.approx(200 * 90 / (10**3 / 6), rel=0.1)  # M / W


def test_an_edited_step_file_and_a_damaged_cache(project):
    (project.folder / "pipeline.py").unlink()
    (project.folder / "bar.toml").write_text(STUDY.format(shape="bar.step"))
    for length in (50, 80):
        cq.Workplane().box(length, 10, 10).export("bar.step")
        assert project("check", "bar.toml").code == 0
        assert project.peak("bar") == pytest.approx(100 * length / (10**3 / 6), rel=0.1)  # M / W
    for entry in (project.folder.parent / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-100])
    ran = project("check", "bar.toml")
    assert (ran.code, solved(ran)) == (0, {"bar"})


def test_no_old_file_stays_and_no_file_of_the_users_goes(project):
    own = {"notes.txt", "beam/notes.txt", "other/other.step"}
    for name in own:
        (project.outputs / name).parent.mkdir(parents=True, exist_ok=True)
        (project.outputs / name).write_text("mine")

    def left_by(*words):
        assert project("check", "beam", *QUICK).code == 0
        project(*words)
        assert project.files() >= own
        return project.files() - own

    assert not left_by("check", "--set", "beam.height=0")
    assert not left_by("check", "--no-such-option")
    assert not {"results.json", "beam/beam.vtu"} & left_by("export", "beam")
    assert not any("beam" in name for name in left_by("export", "spare"))
    assert not any("/" in name for name in left_by("check", "beam", "--set", "beam.trouble=crash"))
    for mistake in ("nobody", "--no-such-option"):
        assert left_by("check", mistake, "--baseline", "outputs/results.json") == {"previous-results.json"}


def test_a_run_that_wrote_nothing_lays_no_claim_to_the_users_summary(project):
    (project.folder / "summary.md").write_text("mine")
    assert [project("check", "nobody", "--out", ".").code for _ in range(2)] == [2, 2]
    assert (project.folder / "summary.md").read_text() == "mine"


def test_a_file_that_the_run_reads_is_neither_deleted_nor_overwritten(project):
    project("export", "beam")
    (project.folder / "bar.toml").write_text(STUDY.format(shape="outputs/beam/beam.step"))
    assert project("export", "bar.toml").code == 0
    (project.folder / "bar").mkdir()
    (source := project.folder / "bar/bar.step").write_bytes(
        mine := (project.outputs / "beam/beam.step").read_bytes()
    )
    (project.folder / "bar.toml").write_text(STUDY.format(shape="bar/bar.step"))
    assert project("export", "bar.toml", "--out", ".").code == 2
    assert source.read_bytes() == mine


def test_neither_a_name_nor_the_ledger_reaches_outside(project):
    names = ["../../up", "..", str(project.folder / "absolute"), "results.json"]
    (project.folder / "odd.py").write_text(
        f"import beam, partproof as pp\ndesign = pp.Design(parts=dict.fromkeys({names!r}, beam.Beam))",
        encoding="utf-8",
    )
    project.outputs.mkdir()
    (project.outputs / ".check.files").write_text('["../beam.py"]')
    before = set(project.folder.parent.rglob("*"))
    assert project("export", "odd.py", "--no-cache").code == 0
    after = set(project.folder.parent.rglob("*"))
    assert before <= after
    assert all(path.is_relative_to(project.outputs) for path in after - before)
    assert sum(name.endswith(".step") for name in project.files()) == len(names)
