"""What the course notebooks use: exercises that check themselves, a quiz, and benches for students' code."""

from maple_explore.course.benches.bounds import try_bound
from maple_explore.course.benches.rules import try_branching, try_reduction
from maple_explore.course.benches.search import try_search
from maple_explore.course.drawing import draw, draw_order
from maple_explore.course.exercises import check, hint, solution
from maple_explore.course.launch import prepare
from maple_explore.course.quizzes import quiz

__all__ = [
    "check",
    "draw",
    "draw_order",
    "hint",
    "prepare",
    "quiz",
    "solution",
    "try_bound",
    "try_branching",
    "try_reduction",
    "try_search",
]
