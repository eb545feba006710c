// Where the types of a call leave the result open, its type is the union of all that it can be.
import type { Tensor } from '@tensorflow/tfjs-core';
import {
  distance,
  special,
  stats,
  type Data,
  type NDArray,
  type ReductionOptions,
} from 'tensorstats';
import { typeOf } from './type-of.js';

declare const vector: number[];
declare const matrix: number[][];
declare const tensor: Tensor;

// An argument of type `any` or `Data`
const parsed = JSON.parse('[1, 4]');
declare const data: Data;
typeOf(stats.gmean(parsed)).is<number | NDArray | Tensor>();
stats.gmean(data) satisfies number | NDArray | Tensor;
// @ts-expect-error: it need not be a tensor.
stats.gmean(data).dispose();
typeOf(stats.gmean(parsed, { axis: null })).is<number | Tensor>();
typeOf(stats.zscore(parsed)).is<NDArray | Tensor>();
typeOf(special.erf(parsed)).is<number | NDArray | Tensor>();
typeOf(distance.pdist(parsed)).is<NDArray | Tensor>();
typeOf((await stats.ttestInd(parsed, parsed)).pvalue).is<number | NDArray>();
typeOf(stats.gmean(vector, parsed)).is<number | NDArray | Tensor>();

// A union
declare const list: number[] | Float64Array;
declare const either: number[] | Tensor;
declare const rows: number[] | number[][];
typeOf(stats.gmean(list)).is<number>();
typeOf(stats.gmean(either)).is<number | Tensor>();
typeOf(stats.gmean(rows)).is<number | NDArray<1>>();
typeOf(stats.zscore(either)).is<NDArray<1> | Tensor>();
typeOf(stats.norm().cdf(rows)).is<NDArray<1> | NDArray<2>>();
typeOf(special.xlogy(2, either)).is<NDArray<1> | Tensor>();
typeOf(distance.euclidean(either, vector)).is<number | Tensor>();
typeOf(distance.euclidean(either, tensor)).is<Tensor>();
typeOf(stats.gmean(tensor, parsed)).is<Tensor>();

// Options in a variable
const inferred = { axis: 1 };
const constant = { axis: null, nanPolicy: 'omit' } as const;
const checked = { axis: 1, nanPolicy: 'omit' } satisfies ReductionOptions;
declare const declared: ReductionOptions;
declare const keepdims: boolean;
declare const weights: Tensor | undefined;
typeOf(stats.gmean(matrix, inferred)).is<NDArray<1>>();
typeOf(stats.gmean(matrix, constant)).is<number>();
typeOf(stats.gmean(matrix, checked)).is<NDArray<1>>();
typeOf(stats.gmean(vector, { keepdims })).is<number | NDArray<1>>();
typeOf(stats.gmean(vector, { weights })).is<number | NDArray | Tensor>();
typeOf(stats.gmean(tensor, declared)).is<Tensor>();
// Its `mask` could be a tensor.
typeOf(stats.zscore(matrix, declared as Omit<ReductionOptions, 'keepdims'>)).is<
  NDArray<2> | Tensor
>();
