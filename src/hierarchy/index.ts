export { fcluster, type FclusterOptions } from './fcluster.js';
export { leavesList } from './leaves.js';
export {
  average,
  centroid,
  complete,
  linkage,
  median,
  single,
  ward,
  weighted,
  type LinkageMethod,
  type LinkageOptions,
} from './linkage.js';
