"""`bracon submit` without a cluster: its checks, and its script among stand-ins for Slurm."""

import os
import re
import subprocess

import pytest

STUDY = 'model = "may"\ngenerations = 5\nreplicates = 4\n'


@pytest.fixture
def submit(cli):
    (cli.folder / "study.toml").write_text(STUDY)
    # With nothing on the PATH, no test can reach a real cluster.
    return lambda *flags, output="out.h5", code=0, path="/nonexistent", **env: cli(
        "submit", "study.toml", "-o", output, *flags, code=code, env={"PATH": str(path), **env}
    )


@pytest.fixture
def stand_in(cli):
    """Writes a shell script into a folder of its own, and returns that folder."""
    folder = cli.folder / "bin"
    folder.mkdir()

    def write(name, body):
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
        return folder

    return write


def directives(script):
    return [line[8:] for line in script.splitlines() if line.startswith("#SBATCH ")]


def test_a_dry_run_prints_the_script_and_writes_nothing(submit, cli, pmi):
    flags = ["--nodes=2", "--ntasks=8", "--cpus-per-task=4", "--time=30", "--partition=short"]
    script = submit(*flags, "--account=lab", "--sbatch", "--mem=4G", "--dry-run").stdout
    extras = ["--account=lab", "--mem=4G", "--open-mode=append", "--requeue", "--signal=B:USR1@180"]
    assert set(flags + extras) <= set(directives(script))
    assert f"--mpi={pmi})" in script
    assert [path.name for path in cli.folder.iterdir()] == ["study.toml"]


@pytest.mark.parametrize(
    ("time", "grace"), [("1", 10), ("4:30", 30), ("0:20:00", 120), ("0-0:10", 60), ("2-0", 300)]
)
def test_the_warning_follows_slurms_forms_of_time(submit, time, grace):
    assert f"--signal=B:USR1@{grace}" in directives(submit("-t", time, "--dry-run").stdout)


def test_the_warning_follows_a_time_limit_from_the_environment(submit):
    assert "--signal=B:USR1@30" in directives(submit("--dry-run", SBATCH_TIMELIMIT="5").stdout)
    assert "SBATCH_TIMELIMIT" in submit("--dry-run", SBATCH_TIMELIMIT="2h", code=2).stderr


@pytest.mark.parametrize(("given", "slurm"), [("4", "1-4"), ("0-3", "1-4"), ("1-8%2", "1-8%2")])
def test_arrays_count_from_one(submit, given, slurm):
    assert f"--array={slurm}" in directives(submit("--array", given, "--dry-run").stdout)


@pytest.mark.parametrize(
    "flags",
    [
        ["--nodes", "0"],
        ["--ntasks", "0"],
        ["--time", "2h"],
        ["--array", "1,3"],
        ["--array", "2-5"],
        ["--grace", "10m", "--time", "10"],
        ["--partition", "short\ntouch made"],
        ["--mem", "1G\ntouch made"],
        ["--sbatch", "mem=4G"],
        ["--sbatch", "--time=5"],
        ["--launcher", "none", "--ntasks", "2"],
        ["--save-every", "often"],
    ],
)
def test_bad_flags_are_named(submit, flags):
    assert flags[0] in submit(*flags, code=2).stderr


def test_what_the_job_would_refuse_is_refused_now(submit, cli):
    assert "generatoins" in submit("--set", "generatoins=3", code=2).stderr
    assert "absent" in submit(output="absent/out.h5", code=2).stderr
    cli("run", "study.toml", "-o", "out.h5")
    assert "seed" in submit("--set", "seed=2", code=2).stderr
    submit("--set", "seed=2", "--force", "--dry-run")
    submit("--set", "replicates=8", "--dry-run")


def test_without_sbatch_it_says_so(submit):
    assert "--dry-run" in submit(code=1).stderr


@pytest.mark.parametrize("plugins", ["pmi2", "pmix", "cray_shasta pmi2 pmix"])
def test_the_launcher_is_srun_if_it_has_the_plugin_of_this_mpi(submit, cli, stand_in, pmi, plugins):
    script = submit("--dry-run", path=stand_in("srun", f"echo none {plugins}")).stdout
    assert (f"--mpi={pmi})" if pmi in plugins else "launcher=(mpirun ") in script
    assert f"\npmi {pmi}\n" in cli("--version").stdout


# `check` estimates 1.0 GB for a replicate of this.
LARGE = 'model = "host-parasitoid"\narena.side = 500\nhost.initial = 1e7\n'
SCONTROL = """case "$*" in
*config) echo "DefMemPerCPU            = 500" ;;
*) echo PartitionName=usual Default=YES DefMemPerNode=UNLIMITED
   echo PartitionName=fat Default=NO DefMemPerCPU=8000
   echo PartitionName=whole Default=NO DefMemPerNode=4000 ;;
esac"""


@pytest.mark.parametrize(
    ("flags", "env", "outcome"),
    [
        ("", {}, "asks"),
        ("-c 2", {}, "asks"),
        ("-c 4", {}, "enough"),
        ("-p fat", {}, "enough"),
        ("", {"SBATCH_PARTITION": "fat"}, "enough"),
        ("-p fat,usual", {}, "asks"),
        ("-p whole -N 2 -n 4", {}, "enough"),
        ("-p whole -N 1 -n 4", {}, "asks"),
        ("--sbatch=--mem=2G", {}, "enough"),
        ("--sbatch=--mem=0", {}, "enough"),
        ("--sbatch=--mem=1G", {}, "warns"),
        ("--mem=1G", {}, "warns"),
        ("--mem-per-cpu=700 -c 2", {}, "enough"),
        ("--sbatch=--mem=2g --sbatch=--ntasks-per-node=2", {}, "warns"),
        ("--sbatch=--mem-per-cpu=700 -c 2", {}, "enough"),
        ("", {"SBATCH_MEM_PER_CPU": "700"}, "warns"),
        ("--sbatch=--mem=2G", {"SBATCH_MEM_PER_CPU": "700"}, "enough"),
    ],
)
def test_a_rank_gets_the_memory_for_a_replicate(submit, cli, stand_in, flags, env, outcome):
    (cli.folder / "study.toml").write_text(LARGE)
    done = submit(*flags.split(), "--dry-run", path=stand_in("scontrol", SCONTROL), **env)
    asked = [line for line in directives(done.stdout) if "--mem" in line and line not in flags]
    said = {"asks": "note", "warns": "warning", "enough": ""}[outcome]
    assert done.stderr.partition(":")[0] == said
    assert len(asked) == (outcome == "asks")
    for option in asked:
        megabytes = int(option.removeprefix("--mem-per-cpu=").rstrip("M"))
        assert 1000 < megabytes * (2 if flags == "-c 2" else 1) < 1500


@pytest.mark.parametrize("flag", ["--mem", "--mem-per-cpu"])
def test_memory_is_asked_for_as_of_sbatch(submit, flag):
    assert f"{flag}=1G" in directives(submit(flag, "1G", "--dry-run").stdout)


def test_another_option_of_sbatch_is_shown_its_way(submit):
    assert (
        '"--qos" (for an option of sbatch, write --sbatch=--qos=long)'
        in submit("--qos=long", code=2).stderr
    )
    assert "write --sbatch=--qos[=VALUE]" in submit("--qos", "long", code=2).stderr


def test_submit_and_the_log_give_the_same_figures_of_memory(submit, cli):
    (cli.folder / "study.toml").write_text(
        'model = "host-parasitoid"\ngenerations = 100000\nreplicates = 1\nhost.initial = 1\n'
    )
    warning = submit("--mem", "60M", "--dry-run").stderr
    (needed,) = re.findall(r"needs about (\d+M) .* would get 60M", warning)
    assert f"ask for --mem-per-cpu={needed} instead" in warning
    log = cli("run", "study.toml", "-o", "out.h5", env={"SLURM_MEM_PER_NODE": "60"}).stderr
    assert f"has 60M of memory and may need {needed} " in log


def test_a_complete_result_is_noted_and_still_gets_a_job(submit, cli, stand_in):
    path = stand_in("sbatch", "echo 41")
    cli("run", "study.toml", "-o", "out.h5", "--part", "1/2")
    assert "complete already" not in submit(path=path).stderr
    cli("run", "study.toml", "-o", "out.h5")
    done = submit(path=path)
    assert done.stdout == "Submitted batch job 41\n"
    assert "out.h5 is complete already" in done.stderr
    assert "complete already" not in submit("--force", path=path).stderr
    assert "complete already" not in submit("--set", "replicates=8", path=path).stderr


def test_a_job_that_is_queued_for_the_same_output_is_named(submit, cli, stand_in):
    script = cli.folder / "my out.h5.sbatch"
    queue = f"""37 RUNNING /elsewhere/my out.h5.sbatch
38 COMPLETING {script}
39 PENDING {script}
39 RUNNING {script}
40 PENDING {cli.folder}/my out.h5.merge.sbatch"""
    stand_in("squeue", f'[ "$SQUEUE_PARTITION" ] || echo "{queue}"')
    path = stand_in("sbatch", "echo 41")
    done = submit(output="./my out.h5", path=path, SQUEUE_PARTITION="other")
    assert done.stdout == "Submitted batch job 41\n"
    assert "in the queue already (JOBID 39)" in done.stderr
    assert "JOBID" not in submit(path=path).stderr
    stand_in("squeue", "echo unreachable >&2; exit 1")
    assert "unreachable" not in submit(output="my out.h5", path=path).stderr


def test_missing_parts_lead_to_their_logs_and_to_submitting_again(submit, cli):
    cli("run", "study.toml", "-o", "out.h5", "--part", "1/2")
    assert "in their logs, then submit" in cli("status", "out.h5").stdout
    for part in (1, 2):
        (cli.folder / f"out.h5.{part}.log").touch()
    advice = "out.h5.2.log, then submit the array again."
    assert advice in cli("status", "out.h5").stdout
    assert advice in cli("merge", "out.h5", code=1).stderr


def test_a_refused_merge_says_how_to_go_on(submit, stand_in):
    path = stand_in("sbatch", 'case "$*" in *afterany:41*) exit 1;; esac; echo "41;north"')
    done = submit("--array", 2, code=1, path=path)
    assert done.stdout == "Submitted batch job 41\n"
    assert "The array is queued" in done.stderr


def run_script(cli, script, path, restarts=0):
    env = {"SLURM_JOB_ID": "7", "SLURM_RESTART_COUNT": str(restarts)}
    env["PATH"] = f"{path}:{os.environ['PATH']}"
    return subprocess.run(
        ["bash", "-c", script], cwd=cli.folder, env=cli.environment(env), capture_output=True
    )


@pytest.mark.parametrize(
    ("code", "restarts", "expected", "requeued"),
    [
        (0, 0, 1, False),
        (1, 0, 1, False),
        (137, 0, 137, False),
        (139, 0, 139, False),
        (75, 0, 75, True),
        (75, 2, 1, False),
    ],
)
def test_only_a_stopped_job_requeues_and_not_for_ever(
    submit, cli, stand_in, code, restarts, expected, requeued
):
    stand_in("launch", f"exit {code}")  # saves nothing
    stand_in("squeue", "echo RUNNING")
    path = stand_in("scontrol", 'echo "$*"')
    done = run_script(cli, submit("--launcher", "launch", "--dry-run").stdout, path, restarts)
    assert done.returncode == expected
    assert done.stdout == (b"requeue 7\n" if requeued else b"")


@pytest.mark.parametrize("options", ["", "--part 1/2", "; exit 255"])
def test_a_job_that_did_its_work_succeeds(submit, cli, stand_in, options):
    stand_in("squeue", "echo RUNNING")
    path = stand_in("launch", f'"$@" {options}')
    assert run_script(cli, submit("--launcher", "launch", "--dry-run").stdout, path).returncode == 0


@pytest.mark.parametrize("code", [75, 137, 255])
def test_a_job_that_saves_work_requeues_however_often_it_has(submit, cli, stand_in, code):
    stand_in("launch", f'"$@" --part 1/2; exit {code}')
    stand_in("squeue", "echo RUNNING")
    path = stand_in("scontrol", 'echo "$*"')
    done = run_script(cli, submit("--launcher", "launch", "--dry-run").stdout, path, restarts=50)
    assert done.stdout == b"requeue 7\n"


def test_a_warned_job_requeues_though_its_launcher_reports_success(submit, cli, stand_in):
    stand_in("launch", "kill -USR1 $PPID; until [ -e out.h5.7.stop ]; do sleep 0.01; done")
    stand_in("squeue", "echo RUNNING")
    path = stand_in("scontrol", 'echo "$*"')
    done = run_script(cli, submit("--launcher", "launch", "--dry-run").stdout, path)
    assert (done.returncode, done.stdout) == (75, b"requeue 7\n")


@pytest.mark.parametrize("squeue", ["echo CANCELLED", "echo COMPLETING", "exit 1"])
def test_only_a_job_that_is_known_to_be_running_requeues(submit, cli, stand_in, squeue):
    stand_in("launch", "exit 75")
    stand_in("squeue", squeue)
    path = stand_in("scontrol", 'echo "$*"')
    done = run_script(cli, submit("--launcher", "launch", "--dry-run").stdout, path)
    assert (done.returncode, done.stdout) == (75, b"")


@pytest.mark.parametrize("script", ["hybrid.sbatch", "scaling.sbatch", "array.sh"])
def test_a_script_that_is_not_told_where_the_program_is_says_so(root, script):
    done = subprocess.run(
        ["/bin/bash", root / "jobs" / script, "study.toml", "out.h5", "2"],
        env={"PATH": "/nonexistent"},
        capture_output=True,
    )
    assert done.returncode == 2
    assert b"Set BRACON_PROGRAM" in done.stderr
    assert (b"give sbatch --export=ALL" in done.stderr) == script.endswith(".sbatch")
