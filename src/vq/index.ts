export { kmeans, type KmeansOptions, type KmeansResult } from './kmeans.js';
export { kmeans2, type Kmeans2Options, type Kmeans2Result } from './kmeans2.js';
export { vq, type VqOptions, type VqResult } from './quantise.js';
export { whiten, type WhitenOptions } from './whiten.js';
