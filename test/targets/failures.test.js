import { describeOnGpu } from '../support/targets.js';

for (const target of ['webgl', 'webgpu']) {
  describeOnGpu(target, ['browser/failures.js']);
}
