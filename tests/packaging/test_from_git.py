"""The library and the Python package, fetched from a git URL or built as a wheel."""

import shutil
import sys

import pytest

SOURCES = ["cmake", "include", "src", "analysis", "examples", "jobs", "docs", "tests", "benchmarks"]
LITTER = shutil.ignore_patterns("build", "__pycache__", "*.egg-info", ".*_cache")


@pytest.fixture(scope="module")
def repository(root, tool, tmp_path_factory):
    """The working tree as one commit, so that what is tested need not have been committed."""
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        shutil.copytree(root / name, folder / name, ignore=LITTER)
    shutil.copy(root / "CMakeLists.txt", folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in ["init", "-b", "main"], ["add", "."], ["commit", "-m", "The working tree"]:
        tool(*git, *words, cwd=folder)
    return folder


@pytest.mark.skipif(not shutil.which("clang++"), reason="Clang is not installed")
def test_fetch_content_builds_the_example_with_clang_and_without_our_tests(
    repository, build_project, program, tool
):
    example = repository / "examples" / "own-model"
    # Unoptimised, since compiling is all that takes time here.
    build = build_project(
        example,
        f"-DBRACON_GIT={repository.as_uri()}",
        "-DCMAKE_C_COMPILER=clang",
        "-DCMAKE_CXX_COMPILER=clang++",
        "-DCMAKE_BUILD_TYPE=Debug",
        "-DCMAKE_CXX_FLAGS_DEBUG=-O0",
    )
    assert (build / "_deps" / "bracon-build" / "src").is_dir()
    assert not (build / "_deps" / "bracon-build" / "tests").exists()

    meadow = program(build / "meadow")
    version = meadow("--version").stdout
    assert tool("git", "rev-parse", "HEAD", cwd=repository).strip() in version
    assert "Clang" in version
    small = ["--set", "replicates=2", "--set", "arena.side=5"]
    meadow("run", example / "meadow.toml", "-o", "meadow.h5", *small, ranks=2)
    assert "plants" in meadow("summary", "meadow.h5").stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_python_package_reports_from(source, repository, tool, cli):
    # The dependencies are those of the tests' environment, so nothing is downloaded.
    pip = [sys.executable, "-m", "pip"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    if source == "wheel":
        copy = shutil.copytree(repository / "analysis", cli.folder / "analysis")
        tool(*pip, "wheel", *offline, "--wheel-dir", cli.folder, copy)
        (package,) = cli.folder.glob("bracon_analysis-*.whl")
    else:
        package = f"git+{repository.as_uri()}#subdirectory=analysis"
    site = cli.folder / "site"
    tool(*pip, "install", *offline, "--target", site, package)

    env = {"PYTHONPATH": str(site), "BRACON_PYTHON": sys.executable}
    where = tool(sys.executable, "-c", "import bracon; print(bracon.__file__)", env=env, cwd=site)
    assert where.startswith(str(site))
    (cli.folder / "study.toml").write_text('model = "host-parasitoid"\nreplicates = 3\n')
    cli("run", "study.toml", "-o", "study.h5", "--set", "generations=5")
    cli("report", "study.h5", "-o", "study.html", env=env)
    assert "parasitoids" in (cli.folder / "study.html").read_text()
