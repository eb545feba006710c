// A software GPU takes a tenth of a second to compile a shader, and the suite has over a thousand.
// WebGL and WebGPU get the same source, so to save time they can share the tests of statistics out
// between them. The tests of kernels and devices always run on both.

const SHARED_FILES =
  /\/(derivatives|goodness|gradients|parametric|rank-tests|resampling|settled|streams|summary-batches|transformers)\.js$/;

const side = (target) => ['webgl', 'webgpu'].indexOf(target);

/** Whether a test that would run on both GPUs is left to the other one. */
export function isLeftToOtherGpu(target, path, position) {
  return SHARED_FILES.test(path) && side(target) === position % 2;
}

/** One GPU's half of a function's cases. Neighbours have shaders in common, and so stay together. */
export function halfOfCases(target, cases) {
  const half = Math.ceil(cases.length / 2);
  return [cases.slice(0, half), cases.slice(-half)][side(target)] ?? cases;
}
