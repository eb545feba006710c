export { fcluster, type FclusterOptions } from './fcluster.js';
export { leavesList } from './leaves.js';
