"""Jobs under a limit on memory. The cluster grants 400 MB for each CPU by default."""


def crowd(slurm, hosts):
    """Four replicates that hold this many hosts throughout."""
    (slurm.folder / "study.toml").write_text(
        f'model = "host-parasitoid"\nreplicates = 4\ngenerations = 12\n'
        f"arena.side = {(hosts / 100) ** 0.5}\nhost.K = 100.0\nhost.initial = {hosts}\n"
        "parasitoid.initial = 1000\n"
    )


def test_fewer_replicates_run_at_a_time_than_would_be_killed(slurm):
    """One at a time takes about 140 MB, and two 260 MB."""
    crowd(slurm, 4_000_000)
    (job,) = slurm.submit("--cpus-per-task", 2, "--sbatch=--mem-per-cpu=100")
    slurm.wait_for_success(job)
    assert "a rank has 200M of memory" in slurm.logs()


def test_submit_asks_for_more_than_the_default_only_if_a_replicate_needs_it(slurm):
    (small,) = slurm.submit("--sbatch=--hold")
    assert slurm.field(small, "MinMemory") == "400M"
    crowd(slurm, 16_000_000)
    (large,) = slurm.submit("--sbatch=--hold")
    estimate = slurm.cli("check", "study.toml").stdout.partition("memory")[2].split()
    assert estimate[2] == "MB"
    assert 400 < int(estimate[1]) < int(slurm.field(large, "MinMemory").rstrip("M"))


def test_a_job_that_is_killed_for_its_memory_says_so(slurm):
    crowd(slurm, 8_000_000)
    flags = ["--set", "generations=100000", "--save-every", "1h", "--mem", 80]
    done = slurm.cli("submit", "study.toml", "-o", "out.h5", *flags)
    (job,) = slurm.jobs_in(done.stdout)
    assert "would get 80M; ask for --mem-per-cpu=" in done.stderr
    slurm.wait_for_jobs()
    assert [slurm.field(job, "State"), slurm.field(job, "RestartCnt")] == ["FAILED", "0"]
    assert "(exit code 137), most often for want of memory" in slurm.logs()
