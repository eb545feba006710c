// Each of these calls is a compile error.
import { distance, hierarchy, plot, preprocessing, stats, vq } from 'tensorstats';

declare const vector: number[];
declare const matrix: number[][];

// @ts-expect-error: a misspelt option
stats.gmean(vector, { axsi: 0 });
// @ts-expect-error: one beside a right one
stats.gmean(vector, { axis: 0, keepDims: true });
// @ts-expect-error: SciPy's spelling
await stats.ttestInd(vector, vector, { axis: 0, equal_var: false });
// @ts-expect-error: a misspelt option
stats.t(3, { loc: 0, sacle: 2 });
// @ts-expect-error: a misspelt option
distance.pdist(matrix, { metrik: 'cosine' });
// @ts-expect-error: a misspelt option
await vq.kmeans2(matrix, 2, { seed: 1, iters: 5 });
// @ts-expect-error: a misspelt option
new preprocessing.StandardScaler({ withMeans: false });
// @ts-expect-error: a misspelt option
plot.dendrogram(matrix, { lables: [] });

const misspelt = { axis: 0, wieghts: vector };
// @ts-expect-error: a misspelt option in a variable
stats.gmean(vector, misspelt);

// @ts-expect-error: an unknown value
stats.gmean(vector, { nanPolicy: 'skip' });
// @ts-expect-error: an unknown value
await hierarchy.linkage(matrix, { method: 'wards' });
// @ts-expect-error: strings are not data
stats.gmean(['1', '4']);
// @ts-expect-error: a missing await
hierarchy.fcluster(hierarchy.linkage(matrix), 2);
// @ts-expect-error: a missing shape
stats.t();
// @ts-expect-error: a discrete distribution has no density
stats.poisson(3).pdf(1);
