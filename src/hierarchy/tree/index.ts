export type { ValidityOptions } from '#core/validity.js';
export { isIsomorphic, leaders, type LeadersResult } from './assignments.js';
export {
  ClusterNode,
  toTree,
  type ClusterNodeOptions,
  type ClusterNodeRecord,
  type ToTreeOptions,
  type ToTreeResult,
} from './cluster-node.js';
export { cophenet, type CophenetOptions, type CophenetResult } from './cophenet.js';
export { cutTree, type CutTreeOptions } from './cut-tree.js';
export {
  dendrogram,
  setLinkColorPalette,
  type DendrogramLayoutOptions,
  type DendrogramOptions,
  type DendrogramResult,
} from './dendrogram.js';
export { DisjointSet } from './disjoint-set.js';
export { fcluster, type FclusterCriterion, type FclusterOptions } from './fcluster.js';
export {
  inconsistent,
  maxdists,
  maxinconsts,
  maxRstat,
  type InconsistentOptions,
} from './inconsistency.js';
export type { Labels } from './labels.js';
export type { DendrogramSort, TruncateMode } from './layout.js';
export { leavesList } from './leaves.js';
export { fromMlabLinkage, toMlabLinkage } from './matlab.js';
export { toNewick, type ToNewickOptions } from './newick.js';
export { optimalLeafOrdering } from './ordering.js';
export { correspond, isMonotonic, isValidIm, isValidLinkage, numObsLinkage } from './validity.js';
