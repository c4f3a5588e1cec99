"""docs/references.md lists what the project cites, and CITATION.cff describes this version."""

import re

import pytest

NAME = r"[A-Z][a-z]+(?:[A-Z][a-z]+)?"
YEAR = r"(?:19|20)\d\d"
# "(Kurtz 1970)", "Osborne's (1960)", "Hyndman and Fan, 1996", but not "22 January 1978".
CITATION = re.compile(rf"(?<!\d )\b({NAME})(?:'s)?(?: et al\.)?,? \(?({YEAR})(?=[),;]|\.\s)")
# May is also an author.
MONTH = re.compile(
    r"(Jan|Febr?)(uary)?|Mar(ch)?|Apr(il)?|June?|July?|Aug(ust)?|Oct(ober)?|(Sep|Nov|Dec)(t?ember)?"
)
FOLDERS = ["docs", "examples", "include", "src", "analysis/src", "tests/validation"]
SUFFIXES = {".md", ".toml", ".csv", ".hpp", ".cpp", ".py"}


def citations(text):
    """The last author and the year of each, also where it runs over two lines of a comment."""
    joined = re.sub(r"\s*\n\s*(?:#|//+)?\s*", " ", text)
    return {(name, year) for name, year in CITATION.findall(joined) if not MONTH.fullmatch(name)}


@pytest.fixture(scope="module")
def listed(root):
    page = (root / "docs" / "references.md").read_text()
    works = re.findall(rf"^\| ([^|]+) ({YEAR}) \|", page, re.MULTILINE)
    return {(name, year) for authors, year in works for name in re.findall(NAME, authors)}


def test_citations_are_told_from_dates():
    text = """By Osborne's (1960) rule (Hassell, Comins and May
              // 1991; Toni et al. 2009), on 4 May 1978, (in June 1978) or as "May 2023"."""
    assert citations(text) == {("Osborne", "1960"), ("May", "1991"), ("Toni", "2009")}


def test_every_work_that_is_cited_is_listed(root, listed):
    paths = [root / "README.md", *(p for folder in FOLDERS for p in (root / folder).rglob("*"))]
    cited = {
        work: str(path.relative_to(root))
        for path in paths
        if path.suffix in SUFFIXES and path.name != "references.md"
        for work in citations(path.read_text())
    }
    assert ("Raggett", "1982") in cited
    missing = {work: path for work, path in cited.items() if work not in listed}
    assert missing == {}, "add these to docs/references.md"


def test_the_citation_file_has_this_version(root):
    (version,) = re.findall(r"project\(bracon VERSION (\S+)", (root / "CMakeLists.txt").read_text())
    assert f"version: {version}" in (root / "CITATION.cff").read_text().splitlines()
