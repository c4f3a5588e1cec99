"""The README and the pages in docs/, as a reader who follows them in one folder meets them."""

import re
from collections import defaultdict

import pytest


@pytest.fixture(scope="module")
def pages(root):
    return {path: path.read_text() for path in [root / "README.md", *root.glob("docs/*.md")]}


def links(text):
    return [link for link in re.findall(r"\]\((\S+?)\)", text) if "://" not in link]


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere(pages):
    found = [(page, link) for page, text in pages.items() for link in links(text)]
    assert found
    for page, link in found:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name}: {link}"
        assert not anchor or anchor in anchors(target.read_text()), f"{page.name}: {link}"


def test_the_readme_leads_to_every_page(pages, root):
    readme = root / "README.md"
    assert set(pages) - {root / link for link in links(pages[readme])} == {readme}


def test_no_figure_is_left_to_fill_in(pages):
    for page, text in pages.items():
        assert not re.search(r"@[A-Z_]+@|\b(TODO|TBD)\b", text), page.name


def test_examples_exist_and_no_two_share_an_output(pages, root):
    text = "\n".join(pages.values())
    for example in re.findall(r"examples/[\w./-]*\w", text):
        assert (root / example).exists(), example

    # The second would be refused, as the file would hold another experiment.
    experiments = defaultdict(set)
    for experiment, output in re.findall(r"bracon (?:run|submit) (\S+) -o (\S+)", text):
        experiments[output].add(experiment)
    assert experiments
    assert {output: names for output, names in experiments.items() if len(names) > 1} == {}
