export { kNearest, type KNearestResult } from './k-nearest.js';
