"""A study's two figures, for print."""

from matplotlib.figure import Figure

from maple_explore.studies.charts import cost_chart, parameter_chart
from maple_explore.studies.figures import draw
from maple_explore.studies.study import Methods, Numbers, Study


def study_costs(
    study: Study, *, k: Numbers | None = None, method: Methods | None = None, y: str = "seconds"
) -> Figure:
    """Draw log time, or log nodes, against |V|, d, cd, g and cg, in a row for each method and k."""
    return draw(cost_chart(study.frame, study.source, k, method, y))


def study_parameters(study: Study, *, k: Numbers | None = None, method: Methods | None = None) -> Figure:
    """Draw d, cd, g and cg for each graph, in a row for each k."""
    return draw(parameter_chart(study.frame, study.source, k, method))
