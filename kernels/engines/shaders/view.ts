import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Layout } from '#kernels/storage.js';
import type { Shader } from './device.js';

/** A matrix on the device. Reductions share a tensor, each at its own `offset` in groups of four. */
export interface View extends Layout {
  readonly tensor: TensorInfo;
  readonly offset?: number;
  readonly spacing?: number;
}

export function rowMajor(tensor: TensorInfo, rows: number, cols: number): View {
  return { tensor, rows, cols, inner: 1 };
}

/**
 * Gives a shader `start0(row)` and `at0(start, col)` for the first view, and so on, and their widths
 * as `uniforms.cols0`. A dimension of length 1 gets stride 0, which broadcasts it.
 */
export function bindViews(
  views: readonly View[],
  integers: Record<string, number>,
  helpers = '',
): Pick<Shader, 'inputs' | 'integers' | 'helpers'> {
  const bound = { ...integers };
  const accessors = views.map(({ rows, cols, inner, offset = 0, spacing = 1 }, i) => {
    bound[`cols${i}`] = cols;
    bound[`first${i}`] = offset;
    bound[`inner${i}`] = rows === 1 ? 1 : inner;
    bound[`outerStride${i}`] = rows === 1 ? 0 : cols * inner * spacing;
    bound[`colStride${i}`] = cols === 1 ? 0 : inner;
    return `
      fn start${i}(row: i32) -> i32 {
        let outer: i32 = row / uniforms.inner${i};
        return uniforms.first${i} + outer * uniforms.outerStride${i} + row - outer * uniforms.inner${i};
      }
      fn at${i}(start: i32, col: i32) -> f32 {
        return read${i}(start + col * uniforms.colStride${i});
      }`;
  });
  return {
    inputs: views.map(({ tensor }) => tensor),
    integers: bound,
    helpers: accessors.join('') + helpers,
  };
}

/** One line of source for each item. */
export function lines<T>(items: readonly T[], line: (item: T, position: number) => string): string {
  return items.map(line).join('\n');
}
