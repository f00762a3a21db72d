from playwright.sync_api import expect

from maple_explore.course.launch import course_notebooks
from tests.browser import axe_violations


def test_the_tour_runs_and_its_explorer_steps(lab, page):
    notebook = lab.open(page, course_notebooks()[0])
    expect(page.locator(".jp-OutputArea img")).to_have_count(4)  # the stored pictures, before anything runs
    notebook.run_all()
    explorer, step = page.locator(".mx[data-step]"), int(notebook.run("print(explorer.step)"))
    expect(explorer).to_have_attribute("data-step", str(step))
    explorer.get_by_role("button", name="Next event").click()
    expect(explorer).to_have_attribute("data-step", str(step + 1))
    expect(explorer).to_contain_text(notebook.run(f"print(trace.state_at({step + 1}).sentence)"))


def test_the_quiz_hides_the_next_step_until_it_is_answered_and_two_trees_step(lab, page):
    cell = """import maple_explore as mx, networkx as nx
view = mx.course.quiz(mx.trace_dbdd(nx.cycle_graph(7), 1, 2, method="maple-nbd"), "children", questions=9)
view"""
    own = "mx.course.try_reduction(lambda graph, d, t, candidates: ((), ()), view.explorer.trace)"
    notebook = lab.open(page, [cell, own])
    notebook.run_all()
    steps = [int(step) for step in notebook.run("print(*(q.step for q in view.questions))").split()]
    quiz, explorer = page.locator(".mx-quiz"), page.locator(".mx[data-step]")
    expect(explorer).to_have_attribute("data-step", str(steps[0]))
    expect(explorer).not_to_contain_text("3 cases")
    quiz.get_by_role("button", name="2", exact=True).click()
    expect(quiz).to_contain_text("Not yet.")
    expect(explorer).to_contain_text("3 cases")
    assert axe_violations(page, ".mx-quiz") == []
    quiz.get_by_role("button", name="Next", exact=True).click()
    expect(quiz).to_contain_text("Question 2 of")
    expect(explorer).to_have_attribute("data-step", str(steps[1]))

    race = page.locator(".mx-race")
    race.get_by_role("button", name="First node").press("Enter")
    race.get_by_role("button", name="Next node").press("Enter")
    expect(race.get_by_text("Node 1 starts with t = 1, deleted {0}")).to_have_count(2)
    assert axe_violations(page, ".mx-race") == []
