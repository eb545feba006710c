import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Step } from '#kernels/contracts/plan.js';
import { layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import type { RowOp, ShortcutOp } from '#kernels/formula/ops.js';
import { cumsum } from './cumsum.js';
import { withTemporaries, type Device } from './device.js';
import { inversions } from './inversions.js';
import { concat, countSorted, midranks, take, type RowShader } from './lookup.js';
import { map } from './map.js';
import { reduce } from './reduce.js';
import { argsort, sort } from './sort.js';
import type { View } from './view.js';

type ShaderOp = Exclude<RowOp, ShortcutOp>;

const ROW_SHADERS: Record<ShaderOp, RowShader> = {
  sort,
  argsort,
  cumsum,
  take,
  concat,
  midranks,
  inversions,
  countBelow: /* @__PURE__ */ countSorted('<'),
  countUpTo: /* @__PURE__ */ countSorted('<='),
};

function runStep(device: Device, { trace }: RowProgram, step: Step, operands: View[]): View[] {
  const target = trace.exprs[step.targets[0]];
  switch (step.kind) {
    case 'map':
      return [map(device, step, operands, layoutOf(target), trace.parameters)];
    case 'reduce':
      return reduce(device, step, operands, layoutOf(target.args[0]), trace.parameters);
    default:
      return [ROW_SHADERS[step.kind as ShaderOp](device, operands, layoutOf(target))];
  }
}

export function runRowsOnGpu(
  program: RowProgram,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const { nodes, results, sources } = program.trace;
  const views: View[] = [];
  nodes.forEach(({ op, value }, id) => {
    if (op === 'operand') {
      const { rows, cols, inner } = sources[value];
      views[id] = { tensor: inputs[value], rows, cols, inner };
    }
  });
  return withTemporaries(gpu, (device) => {
    program.steps.forEach((step, position) => {
      const operands = step.operands.map((id) => views[id]);
      const computed = runStep(device, program, step, operands);
      step.targets.forEach((id, i) => (views[id] = computed[i]));

      // Several nodes can share a tensor, so it goes only when none of them is wanted any more.
      const later = program.steps.slice(position + 1).flatMap((next) => next.operands);
      const wanted = new Set([...inputs, ...[...later, ...results].map((id) => views[id]?.tensor)]);
      for (const tensor of new Set(operands.map((view) => view.tensor))) {
        if (!wanted.has(tensor)) {
          device.dispose(tensor);
        }
      }
    });
    return results.map((id) => views[id].tensor);
  });
}
