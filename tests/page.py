"""Opens the page in Chromium, with no network. CFRIT_SWEEP names the program; screenshots go to SCREENSHOTS."""

import collections
import csv
import os
import shutil
import struct
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

SWEEPS = Path(__file__).parents[1] / "sweeps"
PHONE = 390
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
    contexts, faults = [], []

    def visit(*arguments, width=1366, rows=None):
        command = [os.environ["CFRIT_SWEEP"], *arguments, "--engine=plain", "--format=html", f"--out={tmp_path}"]
        subprocess.run(command, cwd=SWEEPS, check=True, capture_output=True)
        (path,), (results,) = (tmp_path / "plots").iterdir(), (tmp_path / "results").glob("*.csv")
        if rows:
            results.write_text("".join(results.read_text("utf-8").splitlines(keepends=True)[: rows + 1]), "utf-8")
            subprocess.run([command[0], "plot", results, f"--out={tmp_path}"], check=True, capture_output=True)
        assert path.stat().st_size < 20e6
        size = {"width": width, "height": 720}
        contexts.append(
            browser.new_context(offline=True, viewport=size, has_touch=width == PHONE, is_mobile=width == PHONE)
        )
        page = contexts[-1].new_page()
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
    for context in contexts:
        context.close()
    assert not faults


def screenshot(page, name):
    page.screenshot(path=Path(os.environ["SCREENSHOTS"]) / f"{name}.png", full_page=True)


def hover(page, element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return " ".join(page.wait_for_selector("#map .hovertext").text_content().split())


@pytest.mark.parametrize(("sweep", "width"), [("paper", 1366), ("paper-bfv", PHONE)])
def test_every_point_is_drawn_and_tells_its_row(visit, sweep, width):
    page, results = visit(f"{sweep}.toml", width=width)
    with results.open() as file:
        rows = list(csv.DictReader(file))
    screenshot(page, f"{sweep}-{width}")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for part in ("certified pair", "verdict", f"cfrit-sweep {sweep}.toml '--engine=plain'"):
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


@pytest.mark.parametrize("width", [1366, PHONE])
def test_the_first_screen_gives_the_answer(visit, width):
    page, _ = visit("quick.toml", "--kappa=250..300:10", width=width)
    on_screen = "() => [...document.querySelectorAll('dt, dd')].filter(e => e.getBoundingClientRect().bottom <= 720)"
    first = " ".join(page.evaluate(f"{on_screen}.map(e => e.textContent)"))
    for part in ("--kappa", "It lies outside this grid", "paper's guarantee fails at", "γ is too small", *CLASSES):
        assert part in first
    assert page.locator(".partial").count() == 0


def test_a_page_of_some_rows_says_so_and_gives_the_envelopes_pair(visit, tmp_path):
    limits = "\n[envelope]\ne_max = 1\nw_max = 0.6\nlambda_min = 0.02\nlambda_max = 50"
    (tmp_path / "part.toml").write_text((SWEEPS / "quick.toml").read_text("utf-8") + limits, "utf-8")
    page, _ = visit(tmp_path / "part.toml", "--kappa=250..290:10", "--gamma=1e8,1e9", rows=7)
    assert page.text_content(".partial") == "Only 7 of the grid's 10 points are here."
    assert page.text_content('dt:text-is("envelope\'s pair") + dd').startswith("κ = ")


def point_in_space(page):
    """Where on the screen the middle point of the feasible ones is drawn."""
    page.locator("#space").scroll_into_view_if_needed()
    return page.evaluate("""() => {
        const figure = document.getElementById("space"), scene = figure._fullLayout.scene._scene;
        const trace = figure.data.find(t => t.type == "scatter3d"), at = trace.x.length >> 1;
        const times = (m, v) => [0, 1, 2, 3].map(i => v.reduce((sum, part, j) => sum + m[4 * j + i] * part, 0));
        const { model, view, projection } = scene.glplot.cameraParams;
        const point = ["x", "y", "z"].map((axis, i) => trace[axis][at] * scene.dataScale[i]);
        const [x, y, , w] = [model, view, projection].reduce((v, m) => times(m, v), [...point, 1]);
        const box = scene.glplot.canvas.getBoundingClientRect();
        return [box.left + box.width * (1 + x / w) / 2, box.top + box.height * (1 - y / w) / 2];
    }""")


def test_a_pair_and_a_point_behind_a_plane_have_a_hover(visit):
    # From high above, the plane of ε lies over every feasible point.
    page, _ = visit("quick.toml", "--kappa=280..300:10", "--gamma=1e9,1e10,1e11", "--view=-30,80")
    assert "paper's design pointκ = 280, γ = " in hover(page, page.locator("#map .cartesianlayer .point").last)
    page.mouse.move(*point_in_space(page), steps=3)
    assert "feasible" in page.wait_for_selector("#space .hovertext", timeout=20_000).text_content()


@pytest.mark.parametrize("width", [1366, PHONE])
def test_a_saved_picture_has_the_sweeps_name_and_print_size(visit, width):
    page, _ = visit("quick.toml", width=width)
    for figure, kind in zip(FIGURES, ["2d", "3d", "error"], strict=True):
        with page.expect_download() as download:
            page.locator(f"#{figure} .modebar-btn").first.dispatch_event("click")
        assert download.value.suggested_filename == f"quick-{kind}.png"
        assert struct.unpack(">II", Path(download.value.path()).read_bytes()[16:24]) == (1800, 1350)


def swipe_up(page, figure):
    """Returns how far the page scrolled."""
    page.evaluate(f"document.getElementById('{figure}').scrollIntoView()")
    page.evaluate("scrollBy(0, -200)")
    before, touch = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart"] + ["touchMove"] * 8):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 200, "y": 480 - 15 * step}]})
    page.wait_for_timeout(200)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_timeout(300)
    return page.evaluate("scrollY") - before


def test_a_finger_scrolls_past_taps_zooms_and_drags(visit):
    page, _ = visit("quick.toml", "--kappa=280..300:10", "--gamma=1e9,1e10,1e11", width=PHONE)
    for figure in FIGURES:
        assert swipe_up(page, figure) > 50, figure

    point = page.locator("#map .cartesianlayer .point").first
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert "gain [" in page.wait_for_selector("#map .hovertext", timeout=20_000).text_content()
    page.touchscreen.tap(*point_in_space(page))
    assert "gain [" in page.wait_for_selector("#space .hovertext", timeout=20_000).text_content()

    kappas = "document.getElementById('map').layout.yaxis.range"
    low, high = page.evaluate(kappas)
    page.locator("#map-touch").get_by_text("Zoom in").tap()
    closer = page.evaluate(kappas)
    assert low < closer[0] < closer[1] < high
    page.locator("#map-touch").get_by_text("Drag the figure").tap()
    assert swipe_up(page, "map") == 0
    assert page.evaluate(kappas) != closer


def test_on_a_phone_nothing_in_space_reaches_the_sides(visit):
    page, _ = visit("quick.toml", width=PHONE)
    ink_at_the_sides = """async () => {
        const image = new Image();
        image.src = document.getElementById("space")._fullLayout.scene._scene.toImage("png");
        await image.decode();
        const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
        context.drawImage(image, 0, 0);
        const ink = (x, width) => context.getImageData(x, 0, width, image.height).data
            .filter((value, i, all) => i % 4 == 0 && value < 200 && all[i + 3] > 50).length;
        return [ink(0, 3), ink(image.width - 3, 3), ink(0, image.width) > 0];
    }"""
    assert page.evaluate(ink_at_the_sides) == [0, 0, True]
