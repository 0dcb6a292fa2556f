"""Opens the page in Chromium, with no network. CFRIT_SWEEP names the program; screenshots go to SCREENSHOTS."""

import collections
import csv
import io
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageStat
from playwright.sync_api import sync_playwright

SWEEPS = Path(__file__).parents[1] / "sweeps"
DESKTOP, PHONE = 1366, 390
FIGURES = ["map", "space", "error"]
CLASSES = ["feasible", "theoretical-infeasible-but-ok", "over-tolerance", "overflow"]
NINE = ["quick.toml", "--kappa=280..300:10", "--gamma=1e9,1e10,1e11"]
ENVELOPE = "\n[envelope]\ne_max = 1\nw_max = 0.6\nlambda_min = 0.02\nlambda_max = 50"
both_sizes = pytest.mark.parametrize("width", [DESKTOP, PHONE])


@pytest.fixture(scope="module")
def launch():
    chromium = shutil.which("chromium")
    assert chromium, "SKIPPED: this needs Chromium. On Debian: apt-get install chromium"
    flags = {True: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"], False: ["--disable-3d-apis"]}
    with sync_playwright() as playwright:
        yield lambda webgl: playwright.chromium.launch(executable_path=chromium, args=flags[webgl])


@pytest.fixture
def visit(launch, tmp_path):
    """Runs a sweep, and gives its open page and its rows. Afterwards, nothing may have been fetched or gone wrong."""
    browsers, faults = [], []

    def visit(*arguments, width=DESKTOP, rows=None, webgl=True):
        command = [os.environ["CFRIT_SWEEP"], *arguments, "--engine=plain", "--format=html", f"--out={tmp_path}"]
        subprocess.run(command, cwd=SWEEPS, check=True, capture_output=True)
        (path,), (results,) = (tmp_path / "plots").iterdir(), (tmp_path / "results").glob("*.csv")
        if rows:
            results.write_text("".join(results.read_text("utf-8").splitlines(keepends=True)[: rows + 1]), "utf-8")
            subprocess.run([command[0], "plot", results, f"--out={tmp_path}"], check=True, capture_output=True)
        assert path.stat().st_size < 20e6
        browsers.append(launch(webgl))
        size = {"width": width, "height": 720}
        page = browsers[-1].new_page(offline=True, viewport=size, has_touch=width == PHONE, is_mobile=width == PHONE)
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        page.goto(path.as_uri())
        with results.open() as file:
            rows = list(csv.DictReader(file))
        counts = collections.Counter(row["class"] for row in rows)
        for figure in FIGURES if webgl else ["map", "error"]:
            page.wait_for_selector(f"#{figure} .legendtext")
            keys = [text for text in legend(page, figure) if text.split(" (")[0] in CLASSES]
            assert keys == [f"{name} ({counts[name]})" for name in CLASSES if counts[name]]
        assert page.locator("#space .gl-container canvas").count() == webgl
        assert page.locator(".no-webgl").count() == 0
        return page, rows

    yield visit
    for browser in browsers:
        browser.close()
    assert not faults


@pytest.fixture
def small(tmp_path):
    """A sweep file whose points take next to no time."""
    (tmp_path / "E.csv").write_text("0.3\n-1.1\n0.7")
    (tmp_path / "W.csv").write_text("1.3\n0.9\n-0.2")
    (tmp_path / "small.toml").write_text("tolerance = 1e-3\n[data]\ne = 'E.csv'\nw = 'W.csv'")
    return tmp_path / "small.toml"


def screenshot(page, name):
    page.screenshot(path=Path(os.environ["SCREENSHOTS"]) / f"{name}.png", full_page=True)


def legend(page, figure):
    return page.locator(f"#{figure} .legendtext").all_text_contents()


def on_a_phone(page):
    return page.viewport_size["width"] == PHONE


def press(page, element):
    element.tap() if on_a_phone(page) else element.click()


def button(page, figure, text):
    press(page, page.locator(f"#{figure}-controls").get_by_text(text, exact=True))


def bring_up(page, figure):
    page.evaluate(f"document.getElementById('{figure}').scrollIntoView({{block: 'center'}})")


def on_the_map(page, log, kappa):
    """Where on the screen a pair lies."""
    bring_up(page, "map")
    box = page.locator("#map .nsewdrag").bounding_box()
    (left, right), (bottom, top) = map_ranges(page)
    return box["x"] + box["width"] * (log - left) / (right - left), box["y"] + box["height"] * (top - kappa) / (
        top - bottom
    )


def map_ranges(page):
    return page.evaluate("['xaxis', 'yaxis'].map(axis => document.getElementById('map').layout[axis].range)")


def hover(page, figure, at):
    """The lines that a hover shows there, or on a phone a tap."""
    page.evaluate(f"Plotly.Fx.unhover('{figure}')")
    # Two taps in a row would be a double click.
    page.wait_for_timeout(350 if on_a_phone(page) else 60)
    page.touchscreen.tap(*at) if on_a_phone(page) else page.mouse.move(*at, steps=1 + 2 * (figure == "space"))
    page.wait_for_selector(f"#{figure} .hovertext", timeout=20_000)
    return "\n".join(page.locator(f"#{figure} .hovertext tspan.line").all_text_contents())


def assert_tells(text, row):
    found = re.search(r"κ = (\d+), γ = (\S+)\n(\S+)\n(.*)error (\S+)\ngain \[(.*)\]\nchance (\S+)%", text, re.DOTALL)
    assert found, text
    kappa, gamma, kind, broken, error, gain, chance = found.groups()
    assert (kappa, float(gamma), kind) == (row["kappa"], float(row["gamma"]), row["class"])
    assert ("guarantee fails" in broken) == (row["guarantee_broken"] == "true")
    assert float(error) == pytest.approx(float(row["error"]), rel=1e-3)
    entries = [float(cell) for name, cell in row.items() if re.fullmatch(r"f\d", name)]
    assert [float(entry) for entry in gain.split(",")] == pytest.approx(entries, rel=1e-6)
    assert float(chance) == pytest.approx(100 * float(row["chance"]))


def hover_over(page, row):
    return hover(page, "map", on_the_map(page, float(row["log10_gamma"]), int(row["kappa"])))


def points_in_space(page):
    return page.evaluate(
        "document.getElementById('space').data.filter(t => t.z && t.hovertext).flatMap(t => t.z).length"
    )


def drag(page, start, end):
    """With the mouse, or on a phone with a finger."""
    path = [[a + (b - a) * step / 8 for a, b in zip(start, end, strict=True)] for step in range(9)]
    if on_a_phone(page):
        touch = page.context.new_cdp_session(page)
        for kind, (x, y) in zip(["touchStart"] + ["touchMove"] * 8, path, strict=True):
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        page.wait_for_timeout(200)
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    else:
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=8)
        page.mouse.up()
    page.wait_for_timeout(300)


@pytest.mark.parametrize(("sweep", "width"), [("paper", DESKTOP), ("paper-bfv", PHONE)])
def test_every_point_is_drawn_and_tells_its_row(visit, sweep, width):
    page, rows = visit(f"{sweep}.toml", width=width)
    screenshot(page, f"{sweep}-{width}")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for part in ("certified pair", "verdict", f"cfrit-sweep {sweep}.toml '--engine=plain'"):
        assert part in page.text_content("dl")
    # Each grid holds one marked pair, which has two markers.
    assert ("paper's design point" if sweep == "paper" else "certified pair") in legend(page, "map")
    assert page.locator("#map .cartesianlayer .point").count() == len(rows) + 2
    assert page.locator("#error .cartesianlayer .point").count() == len(rows)
    assert "model, 5% to 95%" in legend(page, "error")
    assert points_in_space(page) == len(rows)

    feasible = [row for row in rows if row["class"] == "feasible"]
    assert_tells(hover_over(page, feasible[-1]), feasible[-1])
    press(page, page.locator("#map .legendtoggle").first)
    left = len(rows) + 2 - len(feasible)
    page.wait_for_function(f"() => document.querySelectorAll('#map .cartesianlayer .point').length == {left}")


def test_users_text_stays_text(visit):
    title, name = '</script><i>$x$ &amp; {facts}" onload="a', "<i><!--"
    page, _ = visit("quick.toml", f"--title={title}", f"--name={name}")
    assert (page.title(), page.text_content("h1"), page.get_attribute("body", "data-title")) == (title, title, title)
    assert name in page.text_content(".command")
    assert page.locator("i").count() == 0


@both_sizes
def test_zoomed_in_on_171_by_241_each_hover_gives_its_own_row(visit, width):
    page, rows = visit("logged.toml", "--kappa=70..240", "--gamma-log=3..9", "--gamma-steps=241", width=width)
    assert len(rows) == 171 * 241
    assert page.text_content("#map-note") == f"Points in view: {len(rows)}. All are drawn."
    assert "Some share a mark" in page.text_content("#space-note")
    screenshot(page, f"171-by-241-{width}")
    whole, chooser, stars = map_ranges(page), random.Random(1), page.evaluate("PLANS.map.pairs")

    def in_view():
        (left, right), (bottom, top) = map_ranges(page)
        return [row for row in rows if left < float(row["log10_gamma"]) < right and bottom < int(row["kappa"]) < top]

    def assert_own_rows(count):
        places = [on_the_map(page, star["log"], star["kappa"]) for star in stars]
        area = page.locator("#map .nsewdrag").bounding_box()
        for row in chooser.sample(in_view(), count):
            x, y = on_the_map(page, float(row["log10_gamma"]), int(row["kappa"]))
            is_inside = 2 < x - area["x"] < area["width"] - 2 and 2 < y - area["y"] < area["height"] - 2
            if is_inside and all(abs(x - a) + abs(y - b) > 40 for a, b in places):
                assert_tells(hover(page, "map", (x, y)), row)

    # First the points are cells, and then markers.
    for _ in range(2):
        button(page, "map", "Zoom in")
    assert page.locator("#map .heatmaplayer image").count() == 1
    assert_own_rows(8)
    for _ in range(4):
        button(page, "map", "Zoom in")
    if width == PHONE:
        button(page, "map", "Drag")
    bring_up(page, "map")
    drag(page, (150, 250), (width * 0.8, 400))
    assert_own_rows(16)
    # The stars have hovers too, and they alone are in the legend.
    markers = "document.getElementById('map').data.filter(t => t.hovertext && !t.showlegend).flatMap(t => t.x).length"
    assert 25 < page.evaluate(markers) == points_in_space(page) == len(in_view()) < 1000
    screenshot(page, f"171-by-241-zoomed-{width}")

    button(page, "map", "Reset") if width == PHONE else page.mouse.dblclick(400, 300, delay=20)
    page.wait_for_function(f"() => document.getElementById('map-note').textContent.includes('{len(rows)}')")
    assert map_ranges(page) == whole


def test_a_page_at_the_limit_has_every_row_and_shades_cells_by_their_share(visit, small):
    page, rows = visit(small, "--kappa=31..130", "--gamma=100..3099:1")
    assert (len(rows), page.locator(".partial").count()) == (300_000, 0)
    assert "Some share a mark" in page.text_content("#map-note")
    assert {"under 25% work", "50 to 90% work"} <= set(legend(page, "map"))
    screenshot(page, "dense")
    row = rows[80 * 3000 + 700]
    assert re.match(r"\d+ of these \d+ work; the worst:", hover_over(page, row))
    log = float(row["log10_gamma"])
    page.evaluate(f"Plotly.relayout('map', {{'xaxis.range': [{log - 0.01}, {log + 0.01}]}}).then(() => 0)")
    assert_tells(hover_over(page, row), row)


@both_sizes
def test_a_page_over_the_limit_says_so(visit, small, width):
    page, rows = visit(small, "--kappa=31..130", "--gamma=100..3100:1", width=width)
    assert f"up to 300000 points, so this one has 150100 of the {len(rows)}" in page.text_content(".partial")
    assert page.locator(".partial").bounding_box()["y"] < 200


@both_sizes
def test_the_first_screen_explains_the_symbols_and_gives_the_answer(visit, width):
    page, _ = visit("quick.toml", "--kappa=250..300:10", width=width)
    on_screen = "() => [...document.querySelectorAll('dt, dd')].filter(e => e.getBoundingClientRect().bottom <= 720)"
    first = " ".join(page.evaluate(f"{on_screen}.map(e => e.textContent)"))
    symbols = ["κ is the key size", "γ the quantization gain", "ε = 1e-5 the largest acceptable error"]
    answer = ["--kappa", "these flags to cfrit-sweep tune", "It lies outside this grid", "paper's guarantee fails at"]
    for part in (*symbols, *answer, "γ is too small", *CLASSES):
        assert part in first
    assert page.locator(".partial").count() == 0


@both_sizes
def test_a_pair_that_is_out_of_reach_is_not_offered(visit, width):
    page, _ = visit(*NINE, "--tolerance=1e-200", width=width)
    assert page.locator(".use").count() == 0
    assert "out of reach" in page.text_content('dt:text-is("certified pair") + dd')


def test_a_page_of_some_rows_says_so_and_gives_the_envelopes_pair(visit, tmp_path):
    (tmp_path / "part.toml").write_text((SWEEPS / "quick.toml").read_text("utf-8") + ENVELOPE, "utf-8")
    page, _ = visit(tmp_path / "part.toml", "--kappa=250..290:10", "--gamma=1e8,1e9", rows=7)
    assert page.text_content(".partial") == "Only 7 of the grid's 10 points are here."
    assert page.text_content('dt:text-is("envelope\'s pair") + dd').startswith("κ = ")
    assert page.text_content("#map-note").startswith("Points in view: 7.")


@both_sizes
def test_the_envelopes_region_is_shaded(visit, tmp_path, width):
    (tmp_path / "it.toml").write_text((SWEEPS / "quick.toml").read_text("utf-8") + ENVELOPE, "utf-8")
    page, _ = visit(tmp_path / "it.toml", "--kappa=200..500:50", "--gamma-log=8..14", "--gamma-steps=4", width=width)
    assert "guaranteed by the envelope" in legend(page, "map")
    screenshot(page, f"envelope-{width}")

    def teal(log, kappa):
        x, y = on_the_map(page, log, kappa)
        patch = Image.open(io.BytesIO(page.screenshot(clip={"x": x - 4, "y": y - 4, "width": 8, "height": 8})))
        red, green, _ = ImageStat.Stat(patch.convert("RGB")).mean
        return green - red

    assert teal(13.8, 475) > 20
    assert teal(8.8, 475) < 2
    assert teal(13.8, 225) < 2


@both_sizes
def test_the_centre_of_a_star_gives_its_name_and_its_row(visit, width):
    page, rows = visit("paper.toml", "--circuit=theorem", width=width)
    screenshot(page, f"theorem-{width}")
    (row,) = [row for row in rows if (row["kappa"], row["gamma"]) == ("280", "1920000000")]
    text = hover_over(page, row)
    assert text.startswith("paper's design point\n")
    assert "guarantee fails" in text
    assert_tells(text, row)
    assert all("paper's guarantee fails (15)" in legend(page, figure) for figure in FIGURES)


def point_in_space(page):
    """Where on the screen the middle point of the feasible ones is drawn."""
    bring_up(page, "space")
    return page.evaluate("""() => {
        const figure = document.getElementById("space"), scene = figure._fullLayout.scene._scene;
        const trace = figure.data.find(t => t.type == "scatter3d" && t.name == "feasible"), at = trace.x.length >> 1;
        const times = (m, v) => [0, 1, 2, 3].map(i => v.reduce((sum, part, j) => sum + m[4 * j + i] * part, 0));
        const { model, view, projection } = scene.glplot.cameraParams;
        const point = ["x", "y", "z"].map((axis, i) => trace[axis][at] * scene.dataScale[i]);
        const [x, y, , w] = [model, view, projection].reduce((v, m) => times(m, v), [...point, 1]);
        const box = scene.glplot.canvas.getBoundingClientRect();
        return [box.left + box.width * (1 + x / w) / 2, box.top + box.height * (1 - y / w) / 2];
    }""")


@both_sizes
def test_a_point_behind_a_plane_has_a_hover(visit, width):
    # From high above, the plane of ε lies over every feasible point.
    page, _ = visit(*NINE, "--view=-30,80", width=width)
    assert "feasible" in hover(page, "space", point_in_space(page))


def saved(page, figure):
    with page.expect_download() as download:
        button(page, figure, "Save")
    Image.open(download.value.path()).verify()
    name = download.value.suggested_filename
    picture = Image.open(io.BytesIO(Path(download.value.path()).read_bytes()))
    picture.save(Path(os.environ["SCREENSHOTS"]) / f"saved-{page.viewport_size['width']}-{picture.width}-{name}")
    return name, picture


def ink(picture):
    """The box around all that is not white."""
    return picture.convert("L").point(lambda grey: 255 * (grey < 200)).getbbox()


def difference(first, second):
    return sum(ImageStat.Stat(ImageChops.difference(first.convert("RGB"), second.convert("RGB"))).mean)


@pytest.mark.parametrize(
    ("width", "size", "pixels"), [(DESKTOP, "85x70mm", (1004, 827)), (PHONE, "2000x1200", (2000, 1200))]
)
def test_a_saved_picture_has_the_sweeps_name_size_title_and_resolution(visit, width, size, pixels):
    page, _ = visit("quick.toml", f"--size={size}", "--title=<b>a</b> &amp; b", width=width)
    page.evaluate("""() => {
        const context = CanvasRenderingContext2D.prototype, paint = context.fillText;
        context.fillText = function (...all) { window.painted = all[0]; paint.apply(this, all); };
    }""")
    for figure, kind in zip(FIGURES, ["2d", "3d", "error"], strict=True):
        name, picture = saved(page, figure)
        assert (name, picture.size, round(picture.info["dpi"][0])) == (f"quick-{kind}.png", pixels, 300)
        assert page.evaluate("painted") == "<b>a</b> &amp; b"
        left, _, right, _ = ink(picture.crop((0, 0, picture.width, picture.height // 25)))
        assert right - left > 200
        assert abs(left + right - picture.width) < 12


@both_sizes
def test_a_saved_map_has_the_view_that_is_on_the_screen(visit, width):
    page, _ = visit("quick.toml", width=width)

    def has_overflow():
        colours = saved(page, "map")[1].convert("RGB").crop((0, 0, 1800, 1000)).getcolors(1 << 24)
        return any(colour == (225, 55, 25) for _, colour in colours)

    assert has_overflow()
    page.evaluate("Plotly.relayout('map', {'xaxis.range': [5, 6.5]}).then(() => 0)")
    assert not has_overflow()


def direction(page):
    camera = page.evaluate("document.getElementById('space')._fullLayout.scene._scene.getCamera()")
    towards = [camera["eye"][axis] - camera["center"][axis] for axis in "xyz"]
    return [part / sum(part**2 for part in towards) ** 0.5 for part in towards]


def assert_scene_is_whole(page):
    """Its three titles are set, and no ink reaches its sides."""
    scene = "document.getElementById('space')._fullLayout.scene._scene"
    assert page.evaluate(f"{scene}.glplot.axes.labels") == ["log₁₀ γ", "κ (bits)", "log₁₀ error"]
    bring_up(page, "space")
    picture = Image.open(io.BytesIO(page.screenshot(clip=page.locator("#space canvas").first.bounding_box())))
    left, top, right, bottom = ink(picture)
    assert left > 1
    assert top > 1
    assert right < picture.width - 1
    assert bottom < picture.height - 1


@both_sizes
def test_a_turned_view_survives_a_zoom_the_legend_and_saving(visit, width):
    page, _ = visit("quick.toml", width=width)
    assert_scene_is_whole(page)
    first, before = direction(page), saved(page, "space")[1]
    if width == PHONE:
        button(page, "space", "Drag")
    for across, down in [(60, 0), (40, 15), (30, 10)]:
        bring_up(page, "space")
        drag(page, (width / 2, 300), (width / 2 + across, 300 + down))
        assert_scene_is_whole(page)
    turned = direction(page)
    assert turned != pytest.approx(first, abs=0.2)
    after = saved(page, "space")[1]
    assert difference(before, after) > 5

    for _ in range(2):
        press(page, page.locator("#space .legendtoggle").first)
        page.wait_for_timeout(700)
        assert direction(page) == pytest.approx(turned, abs=1e-3)
    for action in (("space", "Zoom in"), ("space", "Zoom out"), ("map", "Zoom in"), ("map", "Reset")):
        button(page, *action)
        assert direction(page) == pytest.approx(turned, abs=1e-3)
    assert_scene_is_whole(page)
    screenshot(page, f"turned-{width}")
    assert difference(after, saved(page, "space")[1]) < 0.5


@both_sizes
def test_the_wheel_and_a_finger_scroll_the_page_over_every_figure(visit, width):
    page, _ = visit(*NINE, width=width)
    view = direction(page)
    for figure in FIGURES:
        bring_up(page, figure)
        before = page.evaluate("scrollY")
        if width == PHONE:
            drag(page, (200, 250), (200, 370))
        else:
            page.mouse.move(600, 300)
            page.mouse.wheel(0, -120)
        page.wait_for_function(f"() => scrollY < {before} - 50", timeout=10_000)
    assert direction(page) == pytest.approx(view)


@both_sizes
def test_with_no_webgl_there_is_a_message_and_the_flat_figures_work(visit, width):
    page, rows = visit(*NINE, width=width, webgl=False)
    assert "needs WebGL" in page.text_content(".missing")
    button(page, "map", "Zoom in")
    assert_tells(hover_over(page, rows[4]), rows[4])
