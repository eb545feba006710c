import type { TensorInfo } from '@tensorflow/tfjs-core';
import { layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import { takeShortcuts, type IsWorthwhile } from '#kernels/contracts/shortcuts.js';
import type { Trace } from '#kernels/formula/trace.js';
import type { Layout } from '#kernels/storage.js';
import { cumsum } from './cumsum.js';
import { withTemporaries, type Device } from './device.js';
import { inversions } from './inversions.js';
import { join } from './join.js';
import { countSorted, midranks, type RowShader } from './lookup.js';
import { map } from './map.js';
import { planPasses, type FixedOp, type Pass } from './passes.js';
import { reduce } from './reduce.js';
import { select } from './select.js';
import { sort } from './sort-values.js';
import { argsort } from './sort.js';
import type { View } from './view.js';

const ROW_SHADERS: Record<FixedOp | 'copy', RowShader> = {
  sort,
  argsort,
  select,
  cumsum,
  concat: join,
  copy: join,
  midranks,
  inversions,
  countBelow: /* @__PURE__ */ countSorted('<'),
  countUpTo: /* @__PURE__ */ countSorted('<='),
};

/** Selection reads a row eight times for each value that it finds, and a sort about a hundred times. */
const isWorthSelecting: IsWorthwhile = (op, length, lookups) =>
  op === 'select' && length >= 2 ** 13 && lookups <= 12;

function runPass(device: Device, trace: Trace, pass: Pass, inputs: View[]): View[] {
  const target = layoutOf(trace.exprs[pass.targets[0]]);
  if (!('code' in pass)) {
    return [ROW_SHADERS[pass.kind](device, inputs, target)];
  }
  const work = {
    code: pass.code,
    inputs,
    parameters: pass.parameters.map((position) => trace.parameters[position]),
    widths: pass.widths.map((id) => trace.exprs[id].cols),
  };
  return pass.kind === 'map' ? [map(device, work, target)] : reduce(device, work, target.rows);
}

/** Whether a view's tensor is flat and holds just the values of the layout, in its order. */
function isLaidOutAs(view: View, { rows, cols, inner }: Layout): boolean {
  const { shape } = view.tensor;
  const isInOrder = view.inner === inner || rows === 1 || cols === 1;
  return view.rows === rows && isInOrder && shape.length === 1 && shape[0] === rows * cols;
}

function runPasses(
  device: Device,
  { rows, trace }: RowProgram,
  sources: readonly TensorInfo[],
): TensorInfo[] {
  const passes = planPasses(trace, device.capacity / rows);
  const lastUses: number[] = [];
  passes.forEach(({ inputs }, position) => inputs.forEach((id) => (lastUses[id] = position)));
  const views: View[] = [];
  trace.nodes.forEach(({ op, value }, id) => {
    if (op === 'operand') {
      const source = trace.sources[value];
      views[id] = {
        tensor: sources[value],
        rows: source.rows,
        cols: source.cols,
        inner: source.inner,
      };
    }
  });

  /** The tensors that are neither sources nor outputs, each with the last pass that reads it. */
  const temporaries = new Map<TensorInfo, number>();
  passes.forEach((pass, position) => {
    const inputs = pass.inputs.map((id) => views[id]);
    const [first] = pass.targets;
    const isReady =
      pass.kind === 'copy' &&
      temporaries.has(inputs[0].tensor) &&
      isLaidOutAs(inputs[0], layoutOf(trace.exprs[first]));
    const computed = isReady ? inputs : runPass(device, trace, pass, inputs);
    pass.targets.forEach((id, i) => (views[id] = computed[i]));

    if (trace.nodes[first].op === 'output') {
      temporaries.delete(computed[0].tensor);
    } else {
      temporaries.set(computed[0].tensor, Math.max(...pass.targets.map((id) => lastUses[id] ?? 0)));
    }
    for (const { tensor } of inputs) {
      if (temporaries.get(tensor) === position) {
        temporaries.delete(tensor);
        device.dispose(tensor);
      }
    }
  });
  return trace.results.map((id) => views[id].tensor);
}

export function runRowsOnGpu(
  given: RowProgram,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const [program, sources] = takeShortcuts(given, inputs, isWorthSelecting);
  return withTemporaries(gpu, (device) => runPasses(device, program, sources));
}
