import type { Triangle } from '../contracts/triangle.js';
import {
  findClosestInTurn,
  uniteInTurn,
  type FindClosest,
  type Unite,
} from '../engines/cpu/clusters.js';
import { createTriangle } from '../engines/wasm/triangle.js';
import type { Precision } from '../storage.js';
import { preferNative } from './cpu.js';

/** Room for the distances among `n` clusters; nothing if the CPU engine cannot provide that much. */
export function allocateTriangle(n: number, precision: Precision): Triangle | undefined {
  return preferNative('triangle', createTriangle)(n, precision);
}

export const findClosest: FindClosest = (...args) =>
  preferNative('findClosest', findClosestInTurn)(...args);

export const unite: Unite = (...args) => preferNative('unite', uniteInTurn)(...args);
