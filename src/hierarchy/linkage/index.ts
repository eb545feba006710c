export { fclusterdata, type FclusterdataOptions } from './fclusterdata.js';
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
  type LinkageShortcutOptions,
} from './linkage.js';
