import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from maple_explore.cli import course
from maple_explore.course.launch import course_notebooks
from maple_explore.course.site import pages, prose, write_site
from tests.browser import axe_violations

LESSON = [
    r"""# Views <&>

**You will learn** that $x^2 < y$, and [more](b.ipynb).

$$\underbrace{a + b}_{n} \le \binom{n}{k} \text{ in a line that is wider than the screen of any phone}$$""",
    """import ipywidgets, matplotlib.pyplot as plt, networkx as nx, pandas as pd, maple_explore as mx
graph = nx.relabel_nodes(nx.cycle_graph(7), {0: "</script><img src=x>"})
trace = mx.trace_dbdd(graph, 1, 2, method="maple-nbd")
mx.explore(trace)""",
    'mx.course.quiz(trace, ["children", "pivot"], questions=3)',
    "mx.compare(trace, mx.trace_dbdd(graph, 1, 2))",
    "mx.course.try_reduction(lambda graph, d, t, candidates: ((), ()), trace)",
    """# Figure: A line
# that rises.
def line(slope=1):
    plt.figure(f"Slope {slope}", (2, 1)).gca().plot([0, slope])
    plt.show()
ipywidgets.interactive(line, slope=(1, 2))""",
    "display(pd.DataFrame([range(40)]), mx.solve(graph, 2), ipywidgets.Button())",
    'mx.course.check("peel", ...)',
]


def write(path, text, *sources):
    nbformat.write(new_notebook(cells=[new_markdown_cell(text), *map(new_code_cell, sources)]), path)
    return path


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    write(folder / "a.ipynb", *LESSON)
    write(folder / "b.ipynb", "# Second")
    assert course.site(folder / "pages", folder) == 0
    return folder / "pages"


@pytest.fixture(params=[(390, 844), (1920, 1080)], ids=["phone", "hall"])
def lesson(request, site, page):
    page.context.set_offline(True)
    page.set_viewport_size(dict(zip(("width", "height"), request.param, strict=True)))
    page.goto((site / "index.html").as_uri())
    assert axe_violations(page) == []
    page.get_by_role("link", name="Views <&>").click()
    expect(page.locator(".mx-explorer[data-fetched]")).to_have_count(2)
    return page


def tab_to(page, target):
    for _ in range(200):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail("The keyboard never gets there.")


def finish_quiz(page, quiz):
    """Take the first choice each time, by keyboard alone. Returns how many were right."""
    tab_to(page, quiz.get_by_role("group", name="Choices").get_by_role("button").first)
    right, explorer = 0, quiz.locator(".mx-explorer")
    while "Question" in quiz.locator(".mx-quiz-prompt").inner_text():
        asked = explorer.get_attribute("data-step")
        page.keyboard.press("Enter")
        expect(explorer).not_to_have_attribute("data-step", asked)
        right += quiz.locator(".mx-quiz-reply").inner_text().startswith("Correct.")
        assert axe_violations(page, ".mx-quiz-choices, .mx-quiz-foot") == []
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return right


def test_a_page_plays_offline_and_by_keyboard(lesson):
    page, explorer, quiz = lesson, lesson.locator(".mx-explorer").first, lesson.locator(".mx-quiz")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("math[display=block] mfrac").bounding_box()["height"] > 20
    tab_to(page, explorer.get_by_role("button", name="Play"))
    page.keyboard.press("Enter")
    expect(explorer).not_to_have_attribute("data-step", re.compile(r"^[01]$"))
    page.keyboard.press("Enter")

    expect(quiz).to_contain_text(f"{finish_quiz(page, quiz)} of 3 correct.")

    race = page.locator(".mx-race")
    race.get_by_role("button", name="First node").press("Enter")
    expect(race.locator(".mx-race-tree").first.locator("path:visible")).to_have_count(1)
    race.get_by_role("button", name="Play").press("Enter")
    expect(race).not_to_have_attribute("data-node", "0")

    page.get_by_role("slider", name="slope").press("ArrowRight")
    expect(page.locator(".mx-in-words")).to_have_text("Slope 2")
    expect(page.get_by_role("img", name="A line that rises.")).to_have_count(1)
    page.get_by_text("Solution", exact=True).press("Enter")
    expect(page.get_by_text("quadratic time")).to_be_visible()
    expect(page.get_by_text("This control needs Python")).to_have_count(1)
    assert axe_violations(page) == []

    page.get_by_role("link", name="more").click()
    expect(page).to_have_title("Second")


def test_solutions_can_be_left_out():
    cells = [new_code_cell('mx.course.check("peel", peel)')]
    page = pages.lesson_page(lesson := pages.Lesson("a", cells, []), [lesson], solutions=False)
    assert "Hint 2" in page and "Solution" not in page


@pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)
def test_every_formula_and_link_of_the_course_converts(path):
    text = "\n\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
    page = prose.rendered(text, [each.stem for each in course_notebooks()])
    assert not re.search(r"\$|\\[a-zA-Z]|\.ipynb\"", page)


def test_only_a_sites_own_files_are_replaced(site, tmp_path):
    (tmp_path / "course.js").write_bytes((site / "course.js").read_bytes())
    (tmp_path / "index.html").write_text("my home page")
    with pytest.raises(FileExistsError, match=r"index\.html is not part of an earlier site"):
        write_site(tmp_path, [])
    assert (tmp_path / "index.html").read_text() == "my home page"
    (tmp_path / "index.html").write_bytes((site / "index.html").read_bytes())
    assert "Second" not in write_site(tmp_path, []).read_text()


def test_a_broken_notebook_is_named_and_nothing_is_written(tmp_path):
    (damaged := tmp_path / "damaged.ipynb").write_text("{")
    with pytest.raises(ValueError, match=r"damaged\.ipynb is not a notebook"):
        write_site(tmp_path / "site", [damaged])
    with pytest.raises(ValueError, match="would replace the site's index"):
        write_site(tmp_path / "site", [tmp_path / "index.ipynb"])
    with pytest.raises(RuntimeError, match=r"a\.ipynb raises ZeroDivisionError"):
        write_site(tmp_path / "site", [write(tmp_path / "a.ipynb", "# A", "1 / 0")])
    with pytest.raises(ValueError, match="Check its LaTeX"):
        prose.rendered(r"$\left( x^$")
    assert list((tmp_path / "site").iterdir()) == []
