"""Opens the page in Chromium, with no network. CFRIT_SWEEP names the program; screenshots go to SCREENSHOTS."""

import collections
import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

SWEEPS = Path(__file__).parents[1] / "sweeps"
FIGURES = ["map", "space", "error"]
CLASSES = ["feasible", "theoretical-infeasible-but-ok", "over-tolerance", "overflow"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "SKIPPED: this needs Chromium. On Debian: apt-get install chromium"
    with sync_playwright() as playwright:
        software_gl = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        yield playwright.chromium.launch(executable_path=chromium, args=software_gl)


@pytest.fixture
def visit(browser, tmp_path):
    """Runs a sweep and opens its page. Afterwards, nothing may have been fetched or have gone wrong."""
    context, faults = browser.new_context(offline=True), []

    def visit(*arguments, width=1366):
        command = [os.environ["CFRIT_SWEEP"], *arguments, "--engine=plain", "--format=html", f"--out={tmp_path}"]
        subprocess.run(command, cwd=SWEEPS, check=True, capture_output=True)
        (path,), (results,) = (tmp_path / "plots").iterdir(), (tmp_path / "results").glob("*.csv")
        assert path.stat().st_size < 20e6
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.set_default_timeout(120_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        page.goto(path.as_uri())
        with results.open() as file:
            counts = collections.Counter(row["class"] for row in csv.DictReader(file))
        for figure in FIGURES:
            page.wait_for_selector(f"#{figure} .legendtext")
            legend = page.locator(f"#{figure} .legendtext").all_text_contents()
            assert legend[:4] == [f"{name} ({counts[name]})" for name in CLASSES]
        assert page.locator("#space .gl-container canvas").count() == 1
        assert page.locator(".no-webgl").count() == 0
        return page, results

    yield visit
    context.close()
    assert not faults


def screenshot(page, name):
    page.screenshot(path=Path(os.environ["SCREENSHOTS"]) / f"{name}.png", full_page=True)


def hover(page, element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return " ".join(page.wait_for_selector("#map .hovertext").text_content().split())


@pytest.mark.parametrize(("sweep", "width"), [("paper", 1366), ("paper-bfv", 390)])
def test_every_point_is_drawn_and_tells_its_row(visit, sweep, width):
    page, results = visit(f"{sweep}.toml", width=width)
    with results.open() as file:
        rows = list(csv.DictReader(file))
    screenshot(page, f"{sweep}-{width}")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for part in ("certified pair", "misfit", f"cfrit-sweep {sweep}.toml --engine=plain"):
        assert part in page.text_content("dl")
    # Each grid holds one marked pair.
    pair = "paper's design point" if sweep == "paper" else "certified pair"
    assert pair in page.locator("#map .legendtext").all_text_contents()
    assert page.locator("#map .cartesianlayer .point").count() == len(rows) + 1
    assert page.locator("#error .cartesianlayer .point").count() == len(rows)
    in_space = "document.getElementById('space').data.filter(t => t.type == 'scatter3d').flatMap(t => t.z).length"
    assert page.evaluate(in_space) == len(rows)

    feasible = [row for row in rows if row["class"] == "feasible"]
    text, row = hover(page, page.locator("#map .cartesianlayer .point").first), feasible[0]
    assert f"κ = {row['kappa']}, γ = " in text
    gamma, rest = text.split("γ = ")[1].split("feasibleerror ")
    error, gain = rest.split("gain ")
    assert float(gamma) == float(row["gamma"])
    assert float(error) == pytest.approx(float(row["error"]), rel=1e-3)
    entries = [float(entry) for entry in gain.strip("[]").split(",")]
    assert entries == pytest.approx([float(row[f"f{number}"]) for number in range(1, 5)], rel=1e-6)

    page.locator("#map .legendtoggle").first.click()
    left = len(rows) + 1 - len(feasible)
    page.wait_for_function(f"() => document.querySelectorAll('#map .cartesianlayer .point').length == {left}")


def test_users_text_stays_text(visit):
    title, name = "</script><i>$x$ &amp; {facts}", "<i><!--"
    page, _ = visit("quick.toml", f"--title={title}", f"--name={name}")
    assert (page.title(), page.text_content("h1")) == (title, title)
    assert name in page.text_content(".command")
    assert page.locator("i").count() == 0


def test_a_million_points_are_regions(visit, tmp_path):
    (tmp_path / "E.csv").write_text("0.3\n-1.1\n0.7")
    (tmp_path / "W.csv").write_text("1.3\n0.9\n-0.2")
    (tmp_path / "wide.toml").write_text("tolerance = 1e-3\n[data]\ne = 'E.csv'\nw = 'W.csv'")
    page, _ = visit(tmp_path / "wide.toml", "--kappa=16..115", "--gamma-log=1..8", "--gamma-steps=13000")
    screenshot(page, "dense")
    assert page.locator("#map .heatmaplayer image").count() >= 3
    assert "gain [" in hover(page, page.locator("#map .nsewdrag"))
