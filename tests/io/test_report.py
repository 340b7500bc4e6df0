import shutil
import sys

import pytest

from cci_asp import CciWarning

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("pygraphviz")
    playwright = pytest.importorskip("playwright.sync_api")
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    if not (path := next(filter(None, found), None)):
        pytest.skip("no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a result's report; afterwards, check that it loaded nothing else and logged nothing."""
    page, path = browser.new_page(), tmp_path / "report.html"
    requests, trouble = [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: trouble.append(what))

    def open_report(result):
        result.save(path)
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert (requests, trouble) == ([path.as_uri()], [])


def shown(page):
    return page.locator("aside > :visible").inner_text()


def test_clicking_each_edge_shows_its_derivation(visit, odd_names):
    page = visit(odd_names)
    assert "Select an edge" in shown(page)
    for place, edge in enumerate(odd_names.edges):
        page.mouse.click(
            *page.locator(f"#e{place} .halo").evaluate(
                """line => {
                    const point = line.getPointAtLength(line.getTotalLength() / 2)
                        .matrixTransform(line.getScreenCTM());
                    return [point.x, point.y];
                }"""
            )
        )
        edge, text = edge.forward(), shown(page)
        for line in odd_names.explain(edge.a, edge.b).splitlines()[1:]:
            assert line.lstrip("|`- ") in text


def test_names_stay_text(visit, odd_names):
    page = visit(odd_names)
    assert page.locator("b, img").count() == 0
    assert page.locator("script").count() == 1
    assert set(page.locator("#edges bdi").all_inner_texts()) == set(odd_names.nodes)


def test_the_keyboard_and_the_table_select_edges_too(visit, odd_names):
    page = visit(odd_names)
    page.focus("#e1")
    page.keyboard.press("Enter")
    assert page.is_visible("#why1")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    assert page.locator("aside article:visible").get_attribute("id") != "why1"
    page.keyboard.press("Escape")
    assert "Select an edge" in shown(page)
    page.locator("#edges button").nth(3).click()
    assert page.is_visible("#why3")
    assert page.get_attribute("#e3", "aria-pressed") == "true"


def test_it_shows_notes_settings_conflicts_cuts_and_the_bootstrap(visit, troubled):
    page = visit(troubled)
    assert all(note in page.inner_text("header") for note in troubled.notes)
    assert "alpha\t0.05" in page.inner_text("#settings")
    assert "feedback loop" in page.inner_text("#how-to-read-it")
    assert page.locator("#cut-searches tbody tr").count() == len(troubled.cuts)
    assert page.locator("#edges .share").count() == len(troubled.edges)
    page.locator("#conflicts button").first.click()
    assert "Conflicting claim" in shown(page)
    page.click("#only-in-resamples summary")
    page.locator("#only-in-resamples button").first.click()
    assert "Separated, because" in shown(page)
    assert "of 8 resamples" in shown(page)


def test_without_the_extra_it_has_all_but_the_picture(odd_names, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.warns(CciWarning, match='no picture: .*"draw" extra'):
        page = odd_names.render("html")
    assert page.count("<article") == 5 * 4 + len(odd_names.edges)
