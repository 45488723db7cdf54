"""The manual holds together: its links and the files that it and the code name exist."""

import re

from program import ROOT

SOURCES = tuple(path.parent.name for path in ROOT.glob("*/CMakeLists.txt"))
FOLDERS = (*SOURCES, "docs", "examples", "schema", "scripts", "tests", "torture", "torture-uvc")
PAGES = sorted([*ROOT.glob("*.md"), *(page for folder in FOLDERS
                                      for page in (ROOT / folder).rglob("*.md"))])


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^):]+)\)", prose(page))]
    assert len(links) > 30
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def test_every_path_in_the_manual_exists():
    paths = {path for page in PAGES
             for path in re.findall(rf"`((?:{'|'.join(FOLDERS)})/[a-z0-9_./-]+)`", prose(page))}
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_every_page_that_the_code_names_exists():
    named = {name for folder in SOURCES for path in (ROOT / folder).rglob("*.?pp")
             for name in re.findall(r"docs/[\w/-]+\.md", path.read_text())}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
