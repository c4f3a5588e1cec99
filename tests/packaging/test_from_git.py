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


def test_fetch_content_takes_the_library_from_git_and_leaves_our_tests(repository, tool, tmp_path):
    # test_subproject.py compiles and runs what is configured here.
    example = repository / "examples" / "own-model"
    tool("cmake", "-S", example, "-B", tmp_path, f"-DBRACON_GIT={repository.as_uri()}")
    tool("cmake", "--build", tmp_path, "--target", "bracon_version")
    fetched = tmp_path / "_deps" / "bracon-build"
    assert not (fetched / "tests").exists()
    commit = tool("git", "rev-parse", "HEAD", cwd=repository).strip()
    assert commit in (fetched / "src" / "version.cpp").read_text()

    def sources(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.?pp")}

    assert sources(tmp_path / "_deps" / "bracon-src") == sources(repository)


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
