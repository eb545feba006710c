export { fcluster, type FclusterCriterion, type FclusterOptions } from './fcluster.js';
export {
  inconsistent,
  maxdists,
  maxinconsts,
  maxRstat,
  type InconsistentOptions,
} from './inconsistency.js';
export { leavesList } from './leaves.js';
export { optimalLeafOrdering } from './ordering.js';
