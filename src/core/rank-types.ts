import type { Rank, Tensor } from '@tensorflow/tfjs-core';

interface TensorsByRank {
  0: Tensor<Rank.R0>;
  1: Tensor<Rank.R1>;
  2: Tensor<Rank.R2>;
  3: Tensor<Rank.R3>;
  4: Tensor<Rank.R4>;
  5: Tensor<Rank.R5>;
  6: Tensor<Rank.R6>;
}

/** `Scalar`, `Tensor1D` and so on, or `Tensor` where the rank is not known. */
export type TensorOfRank<Count> = Count extends keyof TensorsByRank ? TensorsByRank[Count] : Tensor;

/** The rank of an array with the given shape, or of a vector with the given length. */
export type RankOfShape<Lengths> = Lengths extends readonly number[] ? Lengths['length'] : 1;
