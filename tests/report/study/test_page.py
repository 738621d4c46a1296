"""The whole page, as a file and in a browser."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

import ppred

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("needs Chromium on PATH: apt-get install chromium")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser):
    """`opened(result)` gives its report's page, and a list that gathers every fault."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 800})

    def of(result):
        page, faults, address = context.new_page(), [], (result.path / "report.html").as_uri()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        page.goto(address)
        return page, faults

    yield of
    context.close()


def test_every_part_is_there_and_every_figure_is_also_a_file(finished, words):
    page = (finished.path / "report.html").read_text("utf-8")
    figures = {path.stem for path in (finished.path / "figures").glob("*.png")}
    each_well = {f"{kind}_W-{number}" for kind in ("tie", "pressure") for number in (1, 2, 3, 4)}
    assert figures >= each_well | {
        *("overview", "base_map", "structure_time", "structure_depth", "attributes_velocity"),
        *("normal_trends", "velocity_density", "relations", "methods", "slices"),
    }
    assert page.count("<figure>") == len(figures)
    assert "is incomplete" not in page
    assert len(page.encode()) < 15e6
    assert "The inversions at hidden wells" in words(finished, "ties")
    assert "Depth mis-ties" in words(finished, "ties")
    assert "Sensitivity" in words(finished, "methods")
    assert all(method in words(finished, "methods") for method in finished.metrics["methods"])
    assert "leak-off tests" in words(finished, "wells")
    assert f"ppred {ppred.__version__}" in words(finished, "record")


def test_it_switches_method_on_one_scale_with_no_error_or_request(finished, opened):
    page, faults = opened(finished)
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] < 800
    assert page.input_value("#left .method") == finished.metrics["selected"]
    assert page.input_value("#right .property") == "similarity"

    def shown():
        return page.get_attribute("#left .values", "href"), page.inner_html("#left .ticks")

    for view in ("Section in depth", "Slice: 12 ms below top_lower_fan"):
        page.select_option("#view", label=view)
        page.select_option("#left .method", "eaton")
        picture, scale = shown()
        page.select_option("#left .method", "frequency_stress")
        assert shown()[0] != picture and shown()[1] == scale
    page.select_option("#left .property", "velocity")
    assert shown()[1] != scale
    page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")
    assert faults == []


def test_a_slice_shows_the_cubes_value_at_the_right_place(finished, field, opened):
    page, _ = opened(finished)
    page.select_option("#view", label="Slice: 12 ms below top_lower_fan")
    page.select_option("#left .property", "pore_pressure")
    page.locator("#left svg").scroll_into_view_if_needed()
    cube = finished.cubes.pore_pressure
    picks = pd.read_csv(field / "top_lower_fan.csv", index_col=[0, 1])["TWT (ms)"]
    on_screen = """([u, v]) => {
        const matrix = document.querySelector("#left .values").getScreenCTM();
        const at = new DOMPoint(u, v).matrixTransform(matrix);
        return [at.x, at.y];
    }"""
    for row, column in ((2, 20), (16, 3)):
        trace = cube.isel(inline=row, crossline=column)
        time = picks[int(trace.inline), int(trace.crossline)] / 1000 + 0.012
        expected = np.interp(time, trace.twt, trace.values)
        page.mouse.move(0, 0)
        page.mouse.move(*page.evaluate(on_screen, [(column + 0.5) / 25, (row + 0.5) / 20]))
        label = page.locator("#left .label", has_text=":").inner_text()
        assert float(re.search(r"[\d.]+$", label)[0]) == pytest.approx(expected, abs=0.2)


def test_a_horizons_name_cannot_end_the_script(field, tmp_path, opened):
    name = "</script><b>$^$"
    result = ppred.run(
        {
            "velocity": {"path": str(field / "velocity.sgy"), "kind": "rms"},
            "site": {"water_depth": "120 m"},
            "horizons": {name: str(field / "top_seal.csv")},
            "output": {"path": str(tmp_path / "out"), "domain": "depth"},
        }
    )
    page, faults = opened(result)
    page.select_option("#view", label=f"Slice: 12 ms below {name}")
    assert page.input_value("#right .property") == "velocity"
    assert "is incomplete" not in page.inner_text("body")
    assert faults == []
