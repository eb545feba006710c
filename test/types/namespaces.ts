// Typical calls of each namespace have exact types, with no casts.
import { randomNormal, type Tensor, type Tensor2D } from '@tensorflow/tfjs-core';
import {
  configure,
  constants,
  distance,
  hierarchy,
  integrate,
  NDArray,
  optimize,
  plot,
  preprocessing,
  special,
  stats,
  vq,
  type Settings,
} from 'tensorstats';
import { typeOf } from './type-of.js';

declare const vector: number[];
declare const matrix: number[][];
declare const batch: Tensor2D;

// The root
typeOf(new NDArray<2>([1, 2, 3, 4], [2, 2] as const).toArray()).is<number[][]>();
const table = NDArray.zeros([2, 3]);
typeOf(table[0][1]).is<number>();
typeOf([table.row(0), table.column(0), table.reshape(-1), NDArray.full(2, 1)]).is<NDArray<1>[]>();
typeOf([table.transpose(), table.map(Math.abs), NDArray.arange(6).reshape([2, 3])]).is<
  NDArray<2>[]
>();
typeOf(table.toTensor()).is<Tensor2D>();
table satisfies NDArray;
typeOf(configure({ threads: 1 })).is<Settings>();

// Summary statistics
typeOf(stats.gmean([1, 4])).is<number>();
typeOf(stats.gmean([1, null, true])).is<number>();
typeOf(stats.gmean(new Float32Array(3))).is<number>();
typeOf(stats.gmean(matrix)).is<NDArray<1>>();
typeOf(stats.gmean(matrix, { axis: null })).is<number>();
typeOf(stats.gmean([matrix], { axis: [0, 2] })).is<NDArray<1>>();
typeOf(stats.gmean(matrix, { keepdims: true })).is<NDArray<2>>();
typeOf(stats.gmean(vector, { weights: matrix })).is<NDArray<1>>();
typeOf(stats.gmean(vector, { weights: batch })).is<Tensor>();
typeOf(stats.gmean(batch, { weights: vector })).is<Tensor>();
typeOf(stats.gmean({ data: vector, shape: vector })).is<number | NDArray>();
typeOf(stats.trimMean(batch, 0.1, { axis: 1 })).is<Tensor>();
typeOf([stats.zscore(batch), special.erf(batch), vq.whiten(batch)]).is<Tensor2D[]>();
typeOf(stats.zscore(matrix).toArray()).is<number[][]>();
typeOf(stats.zmap(vector, matrix)).is<NDArray<2>>();
typeOf(stats.zmap(vector, batch)).is<Tensor>();
typeOf(stats.mean(stats.zscore(vector))).is<number>();
typeOf(stats.quantile(vector, 0.5)).is<number>();
typeOf(stats.quantile(batch, 0.5)).is<Tensor>();
typeOf(stats.describe(matrix).mean).is<NDArray<1>>();
typeOf(stats.rankdata(matrix)).is<NDArray<1>>();
typeOf(stats.entropy(vector, { qk: batch })).is<Tensor>();
typeOf(stats.cov(matrix)).is<NDArray<2>>();

// Distributions
typeOf(stats.t(3, { loc: 1, scale: 2 }).sf(2)).is<number>();
typeOf(stats.norm().cdf(matrix)).is<NDArray<2>>();
typeOf(stats.norm().cdf(batch)).is<Tensor>();
typeOf(stats.norm({ loc: batch, scale: 2 }).cdf(0)).is<Tensor>();
typeOf(stats.beta(vector, 2).mean()).is<NDArray<1>>();
typeOf(stats.binom(10, batch).pmf(vector)).is<Tensor>();
typeOf(stats.poisson(3).rvs({ size: [2, 3] })).is<NDArray<2>>();
typeOf(stats.t.fit(vector).df).is<number>();

// Tests give host values for every input.
const { statistic, pvalue } = await stats.ttestInd(matrix, matrix, { axis: 1, nanPolicy: 'omit' });
typeOf([statistic, pvalue]).is<NDArray<1>[]>();
typeOf((await stats.ttestInd(batch, batch, { axis: 1 })).pvalue).is<NDArray<1>>();
typeOf((await stats.ttestInd(vector, vector)).confidenceInterval().low).is<number>();
// A tensor of unknown rank that has an axis 1 is at least a matrix.
const noise = randomNormal([9, 9]);
typeOf((await stats.ttestInd(noise, noise, { axis: 1 })).pvalue.data).is<Float64Array>();
typeOf((await stats.chisquare(vector, { ddof: 1 })).pvalue).is<number>();
typeOf((await stats.chisquare(vector, { ddof: [0, 1] })).pvalue).is<NDArray<1>>();
typeOf((await stats.chisquare(vector, { ddof: [0, 1] })).statistic).is<number>();
typeOf(await stats.falseDiscoveryControl(0.1)).is<number>();
typeOf((await stats.kruskal([vector, vector, vector])).pvalue).is<number>();
typeOf((await stats.wilcoxon(vector, vector)).pvalue).is<number>();

// Distances
typeOf(distance.euclidean(vector, vector)).is<number>();
typeOf(distance.euclidean(vector, batch)).is<Tensor>();
typeOf(distance.pdist(matrix, { metric: 'cosine' })).is<NDArray<1>>();
typeOf(distance.pdist(batch)).is<Tensor>();
typeOf(distance.cdist(matrix, matrix)).is<NDArray<2>>();
typeOf(distance.cdist(matrix, batch)).is<Tensor>();
typeOf(distance.squareform(distance.pdist(matrix))).is<NDArray<2>>();

// Clustering
const Z = await hierarchy.linkage(batch, { method: 'ward' });
typeOf(Z).is<NDArray<2>>();
typeOf(hierarchy.fcluster(Z, 4, { criterion: 'maxclust' })).is<Int32Array>();
typeOf(hierarchy.cophenet(Z)).is<NDArray<1>>();
typeOf(hierarchy.cophenet(Z, vector).c).is<number>();
typeOf(hierarchy.toTree(Z, { rd: true }).root).is<hierarchy.ClusterNode>();
typeOf(vq.whiten(matrix)).is<NDArray<2>>();
typeOf(vq.vq(matrix, matrix).code).is<Int32Array>();
typeOf(vq.vq(batch, matrix).code).is<Tensor>();
typeOf((await vq.kmeans2(batch, 3)).centroid).is<NDArray<2>>();

// Preprocessing
const scaler = await new preprocessing.StandardScaler().fit(matrix);
typeOf(scaler).is<preprocessing.StandardScaler>();
typeOf(scaler.transform(matrix)).is<NDArray<2>>();
typeOf([
  scaler.transform(batch),
  scaler.inverseTransform(batch),
  await scaler.fitTransform(batch),
]).is<Tensor2D[]>();
typeOf(scaler.transform(noise)).is<Tensor>();
typeOf(scaler.transform({ a: vector, b: vector })).is<NDArray<2>>();
typeOf(scaler.transform({ a: noise, b: noise })).is<Tensor2D>();

// Numerics, constants and plots
typeOf(special.erf(1)).is<number>();
typeOf(special.betainc(1, vector, matrix)).is<NDArray<2>>();
typeOf(special.betainc(1, 2, batch)).is<Tensor>();
typeOf(special.logsumexp(matrix)).is<number>();
typeOf(integrate.quad(Math.exp, 0, 1).value).is<number>();
typeOf(integrate.trapezoid(matrix, { x: vector })).is<NDArray<1>>();
typeOf(optimize.brentq(Math.sin, 3, 4)).is<number>();
typeOf(optimize.minimize(([x, y]) => x * x + y * y, [1, 1]).x).is<NDArray<1>>();
typeOf(constants.value('Boltzmann constant')).is<number>();
typeOf(constants.convertTemperature(vector, 'Celsius', 'Kelvin')).is<NDArray<1>>();
typeOf(plot.dendrogram(Z)).is<string>();
