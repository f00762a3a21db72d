"""The explorer for those who use a phone, a keyboard alone or a screen reader, or who sit far away."""

import html

import pytest
from playwright.sync_api import expect

import maple_explore as mx
from tests.browser import axe_violations
from tests.views.support import example_trace, folded_trace, hostile_trace, open_export, steps_of

_STICKING_OUT = """() => [...document.querySelectorAll(".mx :is(button, input, select, canvas)")]
    .filter((part) => part.getBoundingClientRect().right > innerWidth).map((part) => part.outerHTML)"""


def _at_a_bound(**options):
    trace = example_trace("two-pivots")
    return mx.explore(trace, step=steps_of(trace, "cut", "partition-bound")[0], **options)


@pytest.mark.parametrize(("width", "theme"), [(390, "light"), (1920, "dark")])
def test_everything_is_in_reach_and_axe_finds_nothing(page, tmp_path, width, theme):
    page.set_viewport_size({"width": width, "height": 900})
    folded = mx.explore(folded_trace(), step=steps_of(folded_trace(), "fold")[0], theme=theme)
    for view, key in ((_at_a_bound(theme=theme), "c"), (folded, "v")):
        open_export(page, view, tmp_path).press(key)
        assert page.evaluate(_STICKING_OUT) == axe_violations(page) == []
    mx.compare(view.trace, folded_trace("fast"), theme=theme).to_html(tmp_path / "both.html")
    page.goto((tmp_path / "both.html").as_uri())
    page.locator(".mx-side[data-step]").first.wait_for()
    assert page.evaluate(_STICKING_OUT) == axe_violations(page) == []
    page.evaluate("document.querySelector('.mx').append(document.createElement('button'))")
    assert "button-name" in axe_violations(page)[0]


def test_the_keyboard_alone_steps_and_each_sentence_is_announced(page, tmp_path):
    view = _at_a_bound()
    driver = open_export(page, view, tmp_path)
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    state = view.trace.state_at(view.step + 1)
    expect(driver.root.locator("[aria-live=polite]")).to_have_text(state.sentence)
    assert f"node {state.node}" in driver.canvas("tree").get_attribute("aria-label")
    told = driver.canvas("subproblem").get_attribute("aria-label")
    assert set(told.split("Fixed: ")[1].split(".")[0].split(", ")) == state.fixed
    reached = set()
    for _ in range(driver.root.locator("button, input, select").count()):
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent"))
    assert {"Play", "Timeline", "Step", "Rule", "Break on this rule", "Icicle", "Complement"} <= reached


def test_presentation_mode_is_large_fits_the_screen_and_still_takes_clicks(page, tmp_path):
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.emulate_media(reduced_motion="reduce")
    view = _at_a_bound()
    driver = open_export(page, view, tmp_path)
    driver.press("m")
    page.wait_for_function("document.fullscreenElement")
    driver.settle()
    for part in (".mx-sentence", "[aria-current] .mx-line"):
        assert driver.root.locator(part).bounding_box()["height"] >= 36
    box = driver.control("Play").bounding_box()
    assert box["y"] + box["height"] <= 1080
    zoom, position = driver.get("panels.tree.stage.zoom"), driver.node_position(view.selected - 1)
    canvas = driver.canvas("tree").bounding_box()
    page.mouse.click(canvas["x"] + zoom * position["x"], canvas["y"] + zoom * position["y"])
    driver.reaches(view.trace.nodes.step[view.selected - 1])
    page.evaluate("document.exitFullscreen()")
    expect(driver.control("Presentation mode")).to_have_attribute("aria-pressed", "false")


def test_figures_have_alternative_text_in_which_labels_stay_text():
    trace = hostile_trace()
    step = steps_of(trace, "anchor")[-1]
    shown = mx.plots.step(trace, step)._repr_html_()
    assert html.escape(trace.state_at(step).sentence) in shown and shown.count("<") == 1
    assert "size 7" in mx.plots.tree(trace).alt
    assert "size 7" in mx.explore(trace)._repr_mimebundle_()[1]["image/png"]["alt"]
