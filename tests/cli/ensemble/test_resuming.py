"""Stopped, killed, damaged, split or extended, a run ends in the result of an unbroken one."""

import json
import random
import shutil
import signal
import time

import pytest


@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_and_exits_75(study, stop):
    study.set({"replicates": 1_000_000})
    process = study.start("--save-every", 0.02)
    study.wait_for("*.part", process)
    running = study.status()
    process.send_signal(stop)
    said = process.communicate()[1]
    assert process.returncode == 75
    stopped = study.status()
    assert running["state"] == stopped["state"] == "partial"
    assert 0 < running["finished"] <= stopped["finished"]
    assert f"with {stopped['finished']} of 2000000 replicates saved" in said


def test_mpirun_passes_on_sigusr1_and_the_run_resumes_on_another_layout(study, pmi):
    for replicates in (1000, 10_000, 100_000):  # until the signal comes before the end
        # An earlier turn's parts would let the signal go before mpirun listens for it.
        shutil.rmtree(study.parts_folder, ignore_errors=True)
        study.set({"replicates": replicates})
        process = study.start("--force", "--save-every", 0.02, "--threads", 1, ranks=2)
        study.wait_for("*.part", process)
        process.send_signal(signal.SIGUSR1)
        said = process.communicate()[1]
        if (saved := study.status()["finished"]) < 2 * replicates:
            break
    assert said.count("stopped by SIGUSR1") == 1
    assert process.returncode == 75 or pmi == "pmi2"  # MPICH's mpirun drops the ranks' codes then
    study.run("--threads", 3)
    assert study.provenance()["replicates_computed"] == str(2 * replicates - saved)
    assert study.datasets() == study.unbroken()


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stop_file_saves_and_exits_75(study, ranks):
    study.set({"replicates": 10_000_000})
    flags = ["--stop-file", "stop", "--save-every", 0.02, "--threads", 1]
    process = study.start(*flags, ranks=ranks)
    study.wait_for("*.part", process)
    (study.folder / "stop").touch()
    said = process.communicate()[1]
    assert process.returncode == 75
    saved = study.status()["finished"]
    assert f"stopped by the stop file with {saved} of" in said
    study.run(*flags, code=75)  # the file is still there
    assert study.status()["finished"] == saved


def test_time_limit_and_partial_summary(study, cli):
    study.set({"replicates": 1_000_000})
    while "stopped by the time limit" in study.run("--time-limit", "0.1s", code=75).stderr:
        if study.parts():
            break
    assert study.status()["finished"] > 0
    assert "partial" in cli("status", "out.h5").stdout
    assert "partial" in cli("summary", "out.h5").stdout.lower()
    assert json.loads(cli("summary", "out.h5", "--json").stdout)["partial"] is True


def kill_after_a_checkpoint(study, save_every):
    """One replicate that takes several times the longest `save_every` used here."""
    study.enlarge(30, replicates=1, generations=600)
    study.set({"parasitoid.distance": 0.3})

    def written():
        return [path.stat().st_mtime_ns for path in study.parts_folder.glob("*.checkpoint")]

    before = written()
    process = study.start("--save-every", save_every, "--threads", 1)
    while written() == before:
        assert process.poll() is None
        time.sleep(0.001)
    process.kill()
    process.wait()
    return study.status()["progress"]


def test_a_long_replicate_resumes_from_its_checkpoint(study):
    first = kill_after_a_checkpoint(study, 0.05)
    assert 0 < first < kill_after_a_checkpoint(study, 0.001) < 1
    assert "0 of 1 replicate finished, and 1 checkpoint" in study.run().stderr
    expected = study.unbroken()
    assert study.datasets() == expected

    (study.folder / "out.h5").unlink()
    kill_after_a_checkpoint(study, 0.01)
    (checkpoint,) = study.parts_folder.glob("*.checkpoint")
    flip_a_byte(checkpoint)
    assert f"{checkpoint.name} is damaged" in study.run().stderr
    assert study.datasets() == expected


def test_a_stop_saves_the_replicate_under_way(study):
    study.enlarge(30, replicates=1, generations=100_000)
    study.set({"parasitoid.distance": 0.3})
    for limit in (0.2, 2, 20):  # until the replicate has begun in time
        study.run("--time-limit", limit, code=75)
        if study.status()["checkpoints"] == 1:
            break
    assert 0 < study.status()["progress"] < 1


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-1])


@pytest.mark.parametrize("damage", [flip_a_byte, cut_short])
def test_damaged_parts_are_named_and_recomputed(study, damage):
    for part in (1, 2, 3):
        study.run("--part", f"{part}/3")
    damaged = study.parts()[:2]
    for path in damaged:
        damage(path)
    said = study.run().stderr
    assert all(said.count(f"{path.name} is damaged") == 1 for path in damaged)
    assert study.provenance()["replicates_computed"] == "8"
    assert study.datasets() == study.unbroken()


def test_a_damaged_manifest_loses_nothing(study, cli):
    study.run("--part", "1/2")
    flip_a_byte(study.parts_folder / "manifest")
    assert "manifest is damaged" in cli("status", "out.h5", code=1).stderr
    assert "manifest is damaged" in study.run().stderr
    assert study.provenance()["replicates_computed"] == "6"


def test_an_array_and_its_merge(study, cli):
    jobs = [study.start("--part", f"{part}/4") for part in (1, 2, 4)]
    assert [job.wait() for job in jobs] == [0, 0, 0]
    assert study.status()["missing_parts"] == [3]
    refusal = cli("merge", "out.h5", code=1).stderr
    assert "lacks 3 of 12 replicates" in refusal
    assert "scenario 1, replicate 4" in refusal
    assert "--part 3/4" in refusal

    before = study.parts()
    study.run("--part", "3/4", ranks=2)
    flip_a_byte(next(path for path in study.parts() if path not in before))
    refusal = cli("merge", "out.h5", code=1).stderr
    assert "is damaged" in refusal
    assert "--part 3/4" in refusal

    study.run("--part", "3/4")
    assert "hosts" in cli("merge", "out.h5").stdout
    assert study.datasets() == study.unbroken()
    assert study.status()["state"] == "complete"
    assert "complete already" in cli("merge", "out.h5").stderr


def test_nothing_to_show_or_merge(cli):
    for command in ("status", "merge"):
        assert "absent.h5: no such result" in cli(command, "absent.h5", code=2).stderr


@pytest.mark.parametrize(("first", "new"), [((), 8), (("--part", "1/2"), 14)])
def test_more_replicates_compute_only_what_is_new(study, first, new):
    study.run(*first)
    study.set({"replicates": 10})
    study.run()
    assert study.provenance()["replicates_computed"] == str(new)
    assert study.datasets() == study.unbroken()
    study.set({"replicates": 9})
    assert "replicates was 10 and is now 9" in study.run(code=2).stderr


def test_saved_work_of_another_experiment_is_refused(study):
    study.run("--part", "1/2")
    parts = study.parts()
    study.set({"seed": 8})
    assert "seed was 7 and is now 8" in study.run(code=2).stderr
    assert study.parts() == parts
    study.run("--force")
    assert study.datasets() == study.unbroken()


def test_runs_that_meet_on_one_output(study):
    study.set({"replicates": 150})
    expected = study.unbroken()
    for _ in range(2):
        runs = [study.start("--save-every", 0.01, "--threads", threads) for threads in (1, 2, 8)]
        for process in runs:
            said = process.communicate()[1]
            assert process.returncode == 0, said
        assert study.datasets() == expected
        (study.folder / "out.h5").unlink()


def test_different_experiments_that_meet_never_mix(study):
    study.set({"replicates": 100})
    expected = []
    for seed in (1, 2):
        study.set({"seed": seed})
        expected.append(study.unbroken())
    del study.settings["seed"]
    for flags in ([], ["--force"]):
        runs = [
            study.start("--set", f"seed={seed}", "--save-every", 0.01, *flags) for seed in (1, 2)
        ]
        codes = [process.wait() for process in runs]
        assert 0 in codes
        assert flags or sorted(codes) == [0, 2]
        assert study.datasets() in [
            data for data, code in zip(expected, codes, strict=True) if code == 0
        ]
        (study.folder / "out.h5").unlink()


def merging(study):
    """Whether a draft of the result is open."""
    try:
        return any(
            path.read_bytes().startswith(b"\x89HDF") for path in study.parts_folder.glob("*.draft")
        )
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("kills", [12, pytest.param(1000, marks=pytest.mark.long)])
def test_sigkill_at_random_moments(study, kills):
    """Every third kill aims at the merge; after every other, a second strikes the resumed run."""
    study.set({"replicates": 100})
    began = time.monotonic()
    expected = study.unbroken()
    length = time.monotonic() - began
    chance = random.Random(5)
    killed = in_merge = 0
    while killed < kills:
        for _ in range(chance.choice([1, 2])):
            for draft in study.parts_folder.glob("*.draft") if killed % 3 == 0 else []:
                draft.unlink()
            process = study.start(
                "--save-every", 0.005, "--threads", chance.choice([1, 2, 8]), "-q"
            )
            if killed % 3 == 0:
                while process.poll() is None and not merging(study):
                    pass
                time.sleep(chance.uniform(0, 0.005))
            else:
                time.sleep(chance.uniform(0, length))
            process.kill()
            said = process.communicate()[1]
            assert process.returncode in (0, -signal.SIGKILL), said
            if process.returncode != 0:
                killed += 1
                in_merge += merging(study)
            if (study.folder / "out.h5").exists():
                assert study.datasets() == expected
        assert "damaged" not in study.run("--quiet").stderr
        assert study.datasets() == expected
        assert not study.parts_folder.exists()
        (study.folder / "out.h5").unlink()
    assert in_merge > 0
    print(f"{killed} kills, {in_merge} with the merge begun")
