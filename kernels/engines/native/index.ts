import type { CpuKernels, NativeStatus } from '../cpu/engine.js';
import { takingShortcuts } from '../cpu/shortcuts.js';
import { Addon } from './addon.js';
import { findClosest, unite } from './clusters.js';
import { labelSums, lloyd } from './labels.js';
import { openBuild } from './load.js';
import { nearest, pairGradient, pairwise } from './pairs.js';
import { rows } from './rows.js';
import { createTriangle } from './triangle.js';

export function loadNative(): NativeStatus {
  const { build, reason } = openBuild();
  if (!build) {
    return { reason };
  }
  const addon = new Addon(build.exports);
  const kernels: CpuKernels = {
    rows: takingShortcuts(rows(addon)),
    pairwise: pairwise(addon),
    pairGradient: pairGradient(addon),
    nearest: nearest(addon),
    labelSums: labelSums(addon),
    lloyd: lloyd(addon),
    draw: (states, values, output) =>
      addon.run('draw', [states.length / 4, values.length], [values, output, states]),
    findClosest: findClosest(addon),
    unite: unite(addon),
    triangle: createTriangle(addon),
  };
  const { instructionSet, exports } = build;
  return { engine: { kernels, instructionSet, vectorBits: exports.vectorBits }, reason };
}
