"""Workers, a Dask cluster, the cache and kills: none of them may change a result."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pyogrio
import pytest
from pandas.testing import assert_frame_equal

from reach_assess import assess
from reach_assess.assessment import chunk
from reach_assess.assessment.execution import runner as execution
from reach_assess.assessment.execution.runner import Execution
from reach_assess.assessment.execution.workers import Workers
from reach_assess.assessment.result import Result
from reach_assess.assessment.run import stream_tables
from reach_assess.assessment.section import assessment as section_assessment
from reach_assess.cache import Cache
from reach_assess.evidence import gathering
from reach_assess.project.loading import load_project
from tests.projects import command, run_command, write_project, write_terrain

LOW = ([-21, -3, 3, 18], [1, 5, 5, 1])


def tiled_project(folder, length=400, **changes):
    for start in range(0, length, 200):
        write_terrain(folder / "tiles" / f"{start}.tif", start, start + 200)
    return write_project(folder, length, terrain={"rasters": ["tiles"]}, **changes)


def run(project, **how):
    return Result(stream_tables(load_project(project), Execution(**how)))


def info(result):
    return dict(zip(result.run_info.key, result.run_info.value, strict=True))


def assert_same(first, second):
    assert set(first) == set(second)
    for name in set(first) - {"run_info"}:
        assert_frame_equal(first[name], second[name], check_exact=True)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunk, "_PROFILES_PER_CHUNK", 2)


def test_workers_and_chunks_do_not_change_the_result(tmp_path, request):
    project = tiled_project(tmp_path)
    whole = assess(project)
    request.getfixturevalue("small_chunks")
    assert_same(whole, assess(project, workers=2))


def test_new_soil_reuses_the_terrain_but_a_new_tile_does_not(tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    project = tiled_project(tmp_path)
    run(project, cache_folder=cache)
    changes = {"water_level": {"location": 4}, "parameters": {"aquifer_thickness": 40}}
    write_project(tmp_path, 400, terrain={"rasters": ["tiles"]}, **changes)
    with monkeypatch.context() as patch:
        patch.setattr(execution, "survey", lambda plan: pytest.fail("the terrain was read"))
        cached = run(project, cache_folder=cache)
    assert_same(cached, assess(project))

    tile = tmp_path / "tiles" / "200.tif"
    before = tile.stat()
    write_terrain(tile, 200, 400, LOW)
    os.utime(tile, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert list(run(project, cache_folder=cache).sections.crest_level.round()) == [7, 7, 5, 5]


def test_a_stopped_run_does_not_answer_for_changed_input(tmp_path, small_chunks):
    cache, project = tmp_path / "cache", tiled_project(tmp_path)
    next(stream_tables(load_project(project), Execution(cache_folder=cache)))
    write_project(tmp_path, 400, terrain={"rasters": ["tiles"]}, parameters={"polder_level": 0.0})
    result = run(project, cache_folder=cache)
    assert (info(result)["chunks_resumed"], info(result)["chunks_with_cached_terrain"]) == (
        "0",
        "1",
    )


def test_a_moved_point_costs_only_its_own_section(tmp_path, monkeypatch):
    monkeypatch.setattr(chunk, "_PROFILES_PER_CHUNK", 30)
    cache, mechanisms = tmp_path / "cache", ["piping", "overflow"]
    first = run(tiled_project(tmp_path, 600, mechanisms=mechanisms), cache_folder=cache)
    name = first.profiles.profile_id[first.profiles.section_id == first.sections.section_id[1]]
    project = tiled_project_with(tmp_path, mechanisms, profiles={"corrections": "moved.csv"})
    for offset in (15, 12):
        (tmp_path / "moved.csv").write_text(
            f"profile_id,kind,offset_m\n{name.iloc[1]},inner_toe,{offset}\n"
        )
        again = run(project, cache_folder=cache, workers=2)
        assert info(again)["sections_assessed"] == "1"
        assert offset in set(again.profile_points.offset_m[again.profile_points.origin == "user"])
        assert_same(again, assess(project))
    assert info(run(project, cache_folder=cache))["sections_assessed"] == "0"


def tiled_project_with(folder, mechanisms, **changes):
    return write_project(folder, 600, mechanisms, terrain={"rasters": ["tiles"]}, **changes)


def test_a_new_soil_raster_is_not_answered_from_the_cache(tmp_path):
    sand = {"aquifer_top": {"raster": "sand.tif"}, "cover_thickness": None}
    project = write_project(tmp_path, 200, ["piping"], parameters=sand)
    covers = []
    for level in (-6, -2):
        write_terrain(tmp_path / "sand.tif", 0, 200, ([-21, 21], [level, level]))
        covers.append(run(project, cache_folder=tmp_path / "cache").piping.cover_thickness[0])
    assert covers[0] - covers[1] == pytest.approx(4)


def test_a_fault_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.delenv("REACH_ASSESS_DEBUG")
    project, cache = write_project(tmp_path, 200, ["overflow"]), tmp_path / "cache"
    with monkeypatch.context() as patch:
        patch.setattr(section_assessment, "assess_profiles", lambda *given: bytes(2**62))
        assert set(run(project, cache_folder=cache).sections.verdict) == {"no_data"}
    assert set(run(project, cache_folder=cache).sections.verdict) == {"pass"}


def test_a_cache_entry_that_is_cut_short_is_not_read_and_old_ones_go(tmp_path):
    cache = Cache(tmp_path)
    for age, key in enumerate(("new", "old", "cut")):
        cache.put(key, b"x" * 100)
        os.utime(tmp_path / f"{key}.chunk", (0, 1000 - age))
    (tmp_path / "cut.chunk").write_bytes((tmp_path / "cut.chunk").read_bytes()[:-1])
    assert cache.get("cut") is None
    cache.drop("cut")
    cache.prune(limit=200)
    assert (cache.get("new"), cache.get("old")) == (b"x" * 100, None)


def test_a_corrupt_tile_costs_only_its_own_sections(tmp_path):
    project = tiled_project(tmp_path, 600, mechanisms=["overflow"])
    tile = tmp_path / "tiles" / "200.tif"
    tile.write_bytes(tile.read_bytes()[: tile.stat().st_size // 3])
    result = assess(project)
    assert list(result.sections.verdict) == ["pass", "pass", "no_data", "no_data", "pass", "pass"]
    assert "200.tif" in result.sections.note[2]


def test_a_fault_of_ours_costs_only_its_own_section(tmp_path, monkeypatch):
    monkeypatch.delenv("REACH_ASSESS_DEBUG")
    real = gathering.examine

    def failing(evidence):
        return 1 / 0 if evidence.profile.ground.transect.chainage_m == 125 else real(evidence)

    monkeypatch.setattr(gathering, "examine", failing)
    result = assess(write_project(tmp_path, 300, ["overflow"]))
    assert list(result.sections.verdict) == ["pass", "no_data", "pass"]
    assert "ZeroDivisionError" in result.sections.note[1]


def test_a_job_that_kills_its_worker_costs_only_itself():
    jobs = ["1", "__import__('os')._exit(1)", "3", "4"]
    done = Workers(eval, lambda job: "lost", count=2).map(jobs)
    assert [value for _, value in done] == [1, "lost", 3, 4]


@pytest.fixture(scope="module")
def long_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    dike = {"profile_spacing": 2, "section_length": 300}
    project = write_project(folder, 3000, ["piping"], dike=dike)
    return project, assess(project).piping


def start(project, output, *options):
    """Returns once the first chunk is done."""
    arguments = command("run", project, "-o", output, "--overwrite", "--progress", "json", *options)
    process = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True)
    assert any(json.loads(line).get("done") for line in process.stdout)
    return process


def test_a_killed_run_leaves_the_old_result_and_no_workers_and_resumes(long_project, tmp_path):
    (project, expected), output = long_project, tmp_path / "out.gpkg"
    assert run_command("run", write_project(tmp_path), "-o", output).returncode == 0
    earlier = output.read_bytes()
    with start(project, output, "--workers", 2) as process:
        workers = psutil.Process(process.pid).children()
        process.kill()
    psutil.wait_procs(workers, timeout=20)
    assert workers and not [w for w in workers if w.is_running() and w.status() != "zombie"]
    assert output.read_bytes() == earlier

    assert run_command("run", project, "-o", output, "--overwrite", "--workers", 1).returncode == 0
    facts = pyogrio.read_dataframe(output, "run_info").set_index("key").value
    assert int(facts["chunks_resumed"]) >= 1
    assert list(pyogrio.read_dataframe(output, "piping").pf_profile) == list(expected.pf_profile)


@pytest.mark.skipif(os.name == "nt", reason="uses POSIX signals")
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_result(long_project, tmp_path):
    (project, expected), output = long_project, tmp_path / "out.gpkg"
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def dask(*arguments):
            shared = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", contact]
            shared += ["--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *shared],
                cwd=tmp_path,
                stderr=subprocess.PIPE,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        dask("scheduler", "--port", "0")
        workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        for worker in workers:
            assert any("Registered to" in line for line in worker.stderr)
        address = json.loads(contact.read_text())["address"]
        with start(project, output, "--scheduler", address, "--no-cache") as process:
            workers[0].send_signal(signal.SIGKILL)
            assert process.wait(timeout=300) == 0
    assert list(pyogrio.read_dataframe(output, "piping").pf_profile) == list(expected.pf_profile)
