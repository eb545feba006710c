export {
  directedHausdorff,
  type DirectedHausdorffOptions,
  type DirectedHausdorffResult,
} from './hausdorff.js';
export { kNearest, type KNearestResult } from './k-nearest.js';
