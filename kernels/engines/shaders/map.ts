import type { Layout } from '#kernels/storage.js';
import type { Device } from './device.js';
import type { Code } from './fuse.js';
import { LOOKUP_HELPERS, printCode } from './loops.js';
import { bindViews, locate, type View } from './view.js';

/** Code with what its numbers stand for. */
export interface Work {
  readonly code: Code;
  readonly inputs: readonly View[];
  readonly parameters: readonly number[];
  readonly widths: readonly number[];
}

export function map(device: Device, { code, inputs, parameters }: Work, target: Layout): View {
  const { rows, cols, inner } = target;
  const { statements, results } = printCode(code);
  const tensor = device.run({
    ...bindViews(inputs, { cols, inner }, LOOKUP_HELPERS),
    parameters,
    invocations: rows * cols,
    body: `
      ${locate('index')}
      ${statements}
      return ${results[0]};`,
  });
  return { tensor, rows, cols, inner };
}
