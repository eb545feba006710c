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
