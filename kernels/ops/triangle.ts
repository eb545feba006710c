import type { Triangle } from '../contracts/triangle.js';
import { createTriangle } from '../engines/wasm/triangle.js';
import type { Precision } from '../storage.js';
import { preferNative } from './cpu.js';

/** Room for the distances among `n` clusters; nothing if the CPU engine cannot provide that much. */
export function allocateTriangle(n: number, precision: Precision): Triangle | undefined {
  return preferNative('triangle', createTriangle)(n, precision);
}
