"""Times one job in Python. Arguments: a JSON request; output: the times as JSON."""

import json
import statistics
import sys
import time

import numpy as np
from scipy import stats
from scipy.cluster import hierarchy, vq
from scipy.spatial import distance


def fastcluster_heights(method):
    import fastcluster

    return lambda x: fastcluster.linkage(x, method)[:, 2]


def sklearn_kmeans():
    from sklearn.cluster import KMeans

    def run(x, start):
        model = KMeans(len(start), init=start, n_init=1, max_iter=10, tol=0, algorithm="lloyd")
        return model.fit(x).cluster_centers_

    return run


SCIPY = {
    "pdist": distance.pdist,
    "cosine": lambda a, b: distance.cdist(a, b, "cosine"),
    "single": lambda x: hierarchy.linkage(x, "single")[:, 2],
    "ward": lambda x: hierarchy.linkage(x, "ward")[:, 2],
    "centroid": lambda x: hierarchy.linkage(x, "centroid")[:, 2],
    "average": lambda x: hierarchy.linkage(x, "average")[:, 2],
    "kmeans2": lambda x, start: vq.kmeans2(x, start, iter=10, minit="matrix")[0],
    "gmean": lambda x: stats.gmean(x, axis=1),
    "gmean_one": stats.gmean,
    "zscore": stats.zscore,
    "std": lambda x: x.std(axis=0),
    "mean": lambda x: x.mean(axis=0),
    "cov": np.cov,
    "norm_sf": stats.norm.sf,
    "median": np.median,
    "histogram": lambda x: np.histogram(x, 100)[0],
    "t_sf": stats.t(7).sf,
    "kendalltau": lambda x, y: stats.kendalltau(x, y).statistic,
    "bootstrap": lambda x: stats.bootstrap((x,), np.mean, rng=1).standard_error,
    "gamma_rvs": lambda: stats.gamma(2.5).rvs(1_000_000, random_state=np.random.default_rng(1))[::10].mean(),
    "gamma_fit": stats.gamma.fit,
    "trim_mean": lambda x: stats.trim_mean(x, 0.1, axis=1),
    "tstd": lambda x: stats.tstd(x, limits=(0.25, 4), axis=1),
    "ttest": lambda a, b: stats.ttest_ind(a, b, axis=1).pvalue,
    "ttest_omit": lambda a, b: stats.ttest_ind(a, b, axis=1, nan_policy="omit").pvalue,
    "wilcoxon": lambda a, b: stats.wilcoxon(a, b, axis=1).pvalue,
    "mannwhitneyu": lambda a, b: stats.mannwhitneyu(a, b, axis=1).pvalue,
    "shapiro": lambda x: stats.shapiro(x, axis=1).pvalue,
}
LIBRARIES = {"scipy": SCIPY.get, "fastcluster": fastcluster_heights, "sklearn": lambda _: sklearn_kmeans()}

request = json.loads(sys.argv[1])
run = LIBRARIES[request["library"]](request["job"])
inputs = [np.fromfile(item["path"]).reshape(item["shape"]) for item in request["inputs"]]

before = time.perf_counter()
answer = run(*inputs)
first = 1000 * (time.perf_counter() - before)
times = []
while len(times) < request["minRuns"] or sum(times) < request["budget"]:
    before = time.perf_counter()
    answer = run(*inputs)
    times.append(1000 * (time.perf_counter() - before))
np.ascontiguousarray(answer, dtype=np.float64).tofile(request["answerPath"])
print(json.dumps({"first": first, "milliseconds": statistics.median(times)}))
