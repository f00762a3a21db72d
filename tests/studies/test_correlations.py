from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import maple_explore as mx
from maple_explore.studies.study import Study
from tests.studies.support import made_up_row


@pytest.fixture(scope="module")
def generated():
    return mx.study(mx.datasets.gap_collection(), [2, 3], progress=False)


@pytest.mark.parametrize(
    ("source", "y", "floor", "used"),
    [
        ("generated", "seconds", None, 0),
        ("generated", "nodes", None, 1),
        ("recorded", "seconds", 0.01, 0.01),
        ("published", "seconds", None, 0.01),
    ],
)
def test_coefficients_match_scipy(generated, source, y, floor, used):
    study = generated if source == "generated" else getattr(mx.datasets, f"{source}_study")()
    frame, compared = study.frame, 0
    for row in study.correlations(y, floor=floor).itertuples():
        group = frame[(frame["method"] == row.method) & (frame["k"] == row.k)]
        solved = group[group["status"] == "solved"]
        assert len(solved) + row.stopped + row.none + row.failed == len(group)
        x, cost = solved[[row.parameter, y]].dropna().to_numpy(float).T
        assert row.n == len(x)
        if row.n >= 3:
            assert row.pearson == pytest.approx(stats.pearsonr(x, np.log(np.maximum(cost, used)))[0])
            assert row.spearman == pytest.approx(stats.spearmanr(x, np.maximum(cost, used))[0])
            compared += 1
    assert compared >= 10


@pytest.mark.filterwarnings("error")
def test_too_few_or_constant_values_have_no_coefficient():
    cliques = [nx.disjoint_union(nx.complete_graph(5), nx.empty_graph(1)) for _ in range(3)]
    for lonely, graph in enumerate(cliques):  # the same figures, but no two are the same instance
        graph.add_edges_from((5, v) for v in range(5))
        graph.remove_edges_from(list(graph.edges(lonely)))
    same = mx.study(cliques, [2, 9]).correlations()
    assert same["pearson"].isna().all()
    assert same["n"].tolist() == [3] * 5 + [0] * 5
    assert same["none"].tolist() == [0] * 5 + [3] * 5


def test_somers_d_matches_scipy_where_nothing_stopped(generated):
    for row in generated.correlations("nodes", x=["gap", "degree_gap"]).itertuples():
        solved = generated.frame.query(f"k == {row.k} and status == 'solved'")
        x, nodes = solved[[row.parameter, "nodes"]].to_numpy(float).T
        assert (row.stopped, row.n_somers) == (0, len(solved))
        assert row.somers == pytest.approx(stats.somersd(np.maximum(nodes, 1), x).statistic)


def test_somers_d_takes_a_stopped_row_as_at_least_its_cost():
    costs = [(1, "solved"), (2, "solved"), (5, "solved"), (3, "time_limit"), (9, "time_limit")]
    rows = [
        made_up_row(f"g{x}", "m", seconds, status, n_edges=x)
        for x, (seconds, status) in zip([30, 20, 10, 40, 50], costs, strict=True)
    ]
    [row] = Study(rows).correlations(x="n_edges").itertuples()
    # The solved rows give three pairs against. The row stopped at 9 gives three in favour, and the one
    # stopped at 3 gives two, since it may or may not cost more than 5.
    assert (row.spearman, row.n, row.n_somers) == (pytest.approx(-1), 3, 5) and row.somers == (5 - 3) / 8


def test_bad_options_are_refused(generated):
    with pytest.raises(ValueError, match="'seconds' or 'nodes'"):
        generated.correlations("time")
    with pytest.raises(ValueError, match="floor must be above 0"):
        generated.correlations(floor=0)
    with pytest.raises(ValueError, match=r"columns of numbers, not 'status'.*degree_gap"):
        generated.correlations(x="status")


def test_generated_gaps_vary_widely_and_apart_from_size(generated):
    frame = generated.frame[generated.frame["k"] == 2]
    gap, size, degeneracy = (frame[name].to_numpy(float) for name in ("gap", "n_vertices", "degeneracy"))
    assert gap.min() <= 2 and gap.max() >= 40
    assert abs(stats.spearmanr(gap, size)[0]) < 0.2
    assert ((degeneracy > 40) & (gap < 10)).any()


def test_the_collection_is_seeded():
    assert mx.datasets.gap_collection() == mx.datasets.gap_collection(0) != mx.datasets.gap_collection(1)


def test_the_recording_agrees_with_the_known_optima(shared):
    study = mx.datasets.recorded_study()
    assert "python -m benchmarks.record_study" in study.source
    assert study.frame["graph"].nunique() == 96
    assert "error" not in set(study.frame["status"])
    optima = pd.read_csv(shared / "graphs" / "optima.csv", dtype={"size": str})
    rows = study.frame.merge(optima, on=["graph", "k"], suffixes=("", "_known"))
    known = pd.to_numeric(rows["size_known"], errors="coerce").fillna(0)
    known = known.where(known >= rows["min_size"], 0)
    assert len(rows) > 500
    assert (rows["size"] == known)[rows["optimal"]].all()
    assert ((rows["size"] <= known) & (known <= rows["upper_bound"])).all()


def test_the_papers_figures_are_credited_and_agree_with_its_supplement(shared):
    study = mx.datasets.published_study()
    assert "Wang, Zhou, Luo, Xiao and Hao" in repr(study)
    ours = study.frame[study.frame["method"] == "maple"].set_index(["graph", "k"])
    theirs = pd.read_csv(shared / "published.csv", na_values="OOT", index_col=["graph", "k"])
    both = ours[["gap", "community_gap"]].dropna().join(theirs.add_suffix("_theirs"), how="inner")
    assert len(both) > 90
    assert (both["gap"] == both["gap_theirs"]).all()
    assert (both["community_gap"] == both["community_gap_theirs"]).all()
    assert ours.loc[("sc-pwtk", 10), ["seconds", "size", "gap"]].tolist() == [10.43, 33, 12]
    assert ours.loc[("C125.9", 2), ["status", "seconds"]].tolist() == ["time_limit", 1800]


def test_the_manual_quotes_the_recording():
    page = " ".join((Path(__file__).parents[2] / "docs" / "studies.md").read_text("utf-8").split())
    usual, high = (
        mx.datasets.recorded_study()
        .correlations(floor=floor)
        .pivot(index=["method", "k"], columns="parameter", values="pearson")
        for floor in (None, 0.1)
    )
    assert set(usual.idxmax(axis="columns")) == {"gap"}
    assert usual.loc[("fast", 10), "gap"] - usual.loc[("fast", 10), "degeneracy"] < 0.02
    assert "it is {:.2f} at k = 2 and {:.2f} at k = 5".format(*usual.loc["maple", "gap"]) in page
    assert "`maple-com` {:.2f} and {:.2f}".format(*usual.loc["maple-com", "community_gap"]) in page
    assert "{degeneracy:.2f} against {gap:.2f}".format(**high.loc["maple", 5]) in page


def test_the_manual_says_which_floor_gives_the_papers_figure(shared):
    page = " ".join((Path(__file__).parents[2] / "docs" / "studies.md").read_text("utf-8").split())
    supplement = pd.read_csv(shared / "published.csv", na_values="OOT").dropna(subset=["Maple_s", "gap"])
    ours = mx.datasets.recorded_study()
    for floor in (0.01, 0.1, 1):
        rows = (supplement.query(f"k == {k} and size >= {2 * k - 1}") for k in (2, 5))
        theirs = [stats.pearsonr(each["gap"], np.log(each["Maple_s"].clip(lower=floor)))[0] for each in rows]
        mine = ours.correlations(floor=floor, x="gap").query("method == 'maple'")["pearson"]
        figures = [*theirs, *mine] if floor < 1 else theirs
        assert " | ".join([f"| {floor} s", *(f"{figure:.2f}" for figure in figures)]) in page
