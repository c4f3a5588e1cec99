"""What a run does to its output, and what it says."""

import contextlib
import json
import os
import pty
import resource
import shutil
import subprocess
import time

import h5py
import pytest


def test_summary_on_standard_output_and_quiet(study):
    done = study.run()
    assert "hosts" in done.stdout
    assert "wrote" in done.stderr
    quiet = study.run("--force", "--quiet")
    assert quiet.stdout == quiet.stderr == ""


def test_a_result_is_replaced_only_by_force(study):
    study.run("--quiet")
    before = (study.folder / "out.h5").read_bytes()
    assert "complete already" in study.run().stderr
    study.set({"host.r": 1.5})
    refusal = study.run(code=2).stderr
    assert "host.r was 1.0 and is now 1.5" in refusal
    assert "--force" in refusal
    assert not study.parts_folder.exists()

    study.run("--force", "--part", "1/2")
    assert (study.folder / "out.h5").read_bytes() == before
    study.run("--force")
    assert study.provenance()["replicates_computed"] == "6"
    assert study.datasets() == study.unbroken()


@pytest.mark.parametrize("change", [{}, {"host.r": 1.5}])
def test_a_copy_of_an_unfinished_forced_run_keeps_its_work(study, change):
    study.run("--quiet")
    study.set(change)
    study.run("--force", "--part", "1/2")
    shutil.copyfile(study.folder / "out.h5", study.folder / "copy.h5")
    shutil.copytree(study.parts_folder, study.folder / "copy.h5.parts")
    study.run(output="copy.h5")
    assert study.provenance("copy.h5")["replicates_computed"] == "6"
    assert study.datasets("copy.h5") == study.unbroken()


def test_provenance_dates_the_program(study):
    study.run("--quiet")
    facts = study.cli.path.stat()
    changed = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(facts.st_mtime_ns // 10**9))
    stamp = study.provenance()["program_stamp"]
    assert stamp.startswith(f"program of {facts.st_size} bytes, changed {changed}.")


def test_an_extension_can_be_called_off_without_losing_the_result(study):
    study.run("--quiet")
    study.set({"replicates": 20})
    study.run("--part", "1/2")
    study.set({"replicates": 8})
    assert "remove that folder to go on from out.h5" in study.run(code=2).stderr
    shutil.rmtree(study.parts_folder)
    study.run()
    assert study.provenance()["replicates_computed"] == "4"


def test_a_damaged_result_names_its_cure(study):
    study.run("--quiet")
    with h5py.File(study.folder / "out.h5") as file:
        chunk = file["hosts"].id.get_chunk_info(0)
    damaged = bytearray((study.folder / "out.h5").read_bytes())
    damaged[chunk.byte_offset + chunk.size // 2] ^= 0xFF
    (study.folder / "out.h5").write_bytes(damaged)
    assert "or run with --force" in study.run(code=2).stderr
    study.run("--force")
    assert study.datasets() == study.unbroken()


def test_other_files_are_left_alone(study):
    (study.folder / "out.h5").write_text("field notes")
    assert "--force" in study.run(code=2).stderr
    assert (study.folder / "out.h5").read_text() == "field notes"
    assert "is the input" in study.run("--force", output="study.toml", code=2).stderr

    study.parts_folder.mkdir()
    (study.parts_folder / "notes.txt").write_text("mine")
    study.run("--force")
    assert [path.name for path in study.parts_folder.iterdir()] == ["notes.txt"]


def test_a_link_leads_to_its_file(study):
    (study.folder / "scratch").mkdir()
    (study.folder / "out.h5").symlink_to("scratch/real name's.h5")
    study.run()
    assert (study.folder / "out.h5").is_symlink()
    assert study.datasets("scratch/real name's.h5") == study.unbroken()


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ("absent/out.h5", "there is no folder absent"),
        (".", "not a plain file"),
        ("x" * 300, "cannot be written"),
        ("blocked.h5", "cannot be written"),
    ],
)
def test_an_unwritable_output_is_refused_before_computing(study, output, words):
    (study.folder / "blocked.h5.parts").write_text("")
    study.enlarge(100, replicates=100_000)
    assert words in study.run(output=output, code=2, timeout=60).stderr


@pytest.mark.parametrize(
    "flags",
    [
        "--threads 0",
        "--threads 99999",
        "--part 0/2",
        "--part 3/2",
        "--part 1",
        "--part=",
        "--time-limit soon",
        "--save-every 0",
        "--replay 1",
        "--replay 2:0",
        "--replay 0:6",
        "--replay 0:0 --part 1/2",
    ],
)
def test_bad_flags_are_named(study, flags):
    assert flags.replace("=", " ").split()[0] in study.run(*flags.split(), code=2).stderr
    assert [path.name for path in study.folder.iterdir()] == ["study.toml"]


def test_one_message_for_all_ranks(study):
    assert study.run("--set", "host.rr=1", ranks=3, code=2).stderr.count("did you mean") == 1
    assert study.run(output="absent/x.h5", ranks=3, code=2).stderr.count("no folder") == 1


def test_progress_on_a_terminal(study):
    study.set({"replicates": 10_000_000})
    ours, theirs = pty.openpty()
    process = study.start("--threads", 1, stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"left" not in shown:
        shown += os.read(ours, 1000)
    process.terminate()
    assert process.wait() == 75
    os.close(ours)
    assert b"\r" in shown
    assert b" of 20000000 replicates (0%), about " in shown


def test_replay_gives_one_replicate_and_can_add_maps(study, cli):
    study.run("--quiet")
    snapshots = ["--set", "record.snapshot_every=1", "--set", "record.snapshot_replicates=[4]"]
    done = cli("run", "out.h5", "--replay", "1:4", *snapshots, "-o", "one.h5")
    assert "wrote one.h5: scenario 1, replicate 4" in done.stderr
    opening = done.stdout.partition("`bracon summary` gives")[0]
    assert "persistence" in opening
    assert cli("summary", "one.h5", "--scenario", 1).stdout.startswith(opening)
    assert (study.array("hosts", "one.h5")[1, 4] == study.array("hosts")[1, 4]).all()
    assert (study.array("outcome", "one.h5") != 5).sum() == 1
    assert set(study.array("snapshots/time_index", "one.h5")) == set(range(9))
    assert "--force" in cli("run", "out.h5", "--replay", "1:4", "-o", "one.h5", code=2).stderr
    refusal = cli("run", "out.h5", "--replay", "1:4", "-o", "out.h5", "--force", code=2).stderr
    assert "is the input" in refusal


def test_a_run_fills_in_around_a_replay(study):
    study.run("--replay", "1:3")
    study.run()
    assert study.provenance()["replicates_computed"] == "11"
    assert study.datasets() == study.unbroken()


def limited(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


@pytest.mark.parametrize("ranks", [None, 2])
def test_running_out_of_memory_stops_the_run_and_is_no_outcome(study, ranks):
    text = (study.folder / "study.toml").read_text().replace("host.initial = 450\n", "")
    text = text.replace('"parasitoid.distance" = [0.1, 1.0]', '"host.initial" = [450, 9e8]')
    (study.folder / "study.toml").write_text(text)
    study.set({"limits.population": 1e9, "replicates": 2})
    two_gigabytes = limited(resource.RLIMIT_AS, 2 << 30)
    process = study.start("--threads", 1, ranks=ranks, preexec_fn=two_gigabytes)
    said = process.communicate()[1]
    assert process.returncode == 1
    assert said.count("ran out of memory") == 1
    assert not (study.folder / "out.h5").exists()
    status = study.status()
    assert status["failed"] == 0
    assert status["finished"] == 2 or ranks  # another rank may be stopped before it is done


def test_the_summary_of_an_unfinished_extension_has_the_new_replicates(study):
    study.run()
    study.set({"replicates": 40})
    study.run("--part", "1/2")
    summary = json.loads(study.cli("summary", "out.h5", "--json").stdout)
    finished = sum(scenario["replicates"]["finished"] for scenario in summary["scenarios"])
    assert summary["partial"]
    assert 12 < finished == study.status()["finished"] < 80


@pytest.mark.parametrize("limit", [3000, 20_000])
def test_a_limit_on_file_size_harms_nothing(study, limit):
    """The first limit stops a part, the second the result."""
    study.set({"record.snapshot_times": []})
    study.run("--part", "1/2")
    process = study.start(preexec_fn=limited(resource.RLIMIT_FSIZE, limit))
    said = process.communicate()[1]
    assert process.returncode == 1
    assert "File too large" in said
    assert study.status()["finished"] == (6 if limit == 3000 else 12)
    assert not list(study.parts_folder.glob("*.draft"))
    study.run()
    assert study.datasets() == study.unbroken()


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk]
    if (
        not shutil.which("mount")
        or subprocess.run(mount, capture_output=True, check=False).returncode
    ):
        pytest.skip("this user may not mount a tmpfs")
    yield disk
    subprocess.run(["umount", disk], check=True)


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_full_disk_harms_nothing(study, small_disk, ranks):
    """Space comes back a little at a time, so that it runs out in parts and in the merge."""
    study.run("--part", "1/3", output="disk/out.h5")
    ballast = small_disk / "ballast"
    with contextlib.suppress(OSError):
        ballast.write_bytes(bytes(1 << 20))
    failures = 0
    while (done := study.run(output="disk/out.h5", ranks=ranks, code=None)).returncode != 0:
        assert done.returncode == 1
        assert done.stderr.count("No space left on device") == 1, done.stderr
        assert not (small_disk / "out.h5").exists()
        failures += 1
        os.truncate(ballast, ballast.stat().st_size - (300_000 if ranks else 15_000))
    assert failures >= (1 if ranks else 3)
    assert study.datasets("disk/out.h5") == study.unbroken()


def test_a_disk_that_fills_in_the_merge_of_several_ranks(study, small_disk):
    """A parallel HDF5 must not close the file that was cut off when MPI ends."""
    study.run("--part", "1/1", output="disk/out.h5")
    (small_disk / "ballast").write_bytes(bytes(shutil.disk_usage(small_disk).free - 16_384))
    assert "No space left on device" in study.run(output="disk/out.h5", ranks=2, code=1).stderr
