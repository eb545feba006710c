// Clusters the rows of a matrix, after giving its columns equal weight.
import { hierarchy, plot, stats, vq } from 'tensorstats';
import { transpose } from './matrices.js';

const KMEANS_STARTS = 10;
/** Scores beyond this share the end colours, so that one outlier does not wash out the map. */
const MAX_COLORED_SCORE = 3;

async function standardise(matrix, { put, read }) {
  return { data: await read(stats.zscore(put(matrix))), shape: matrix.shape };
}

/** An `NDArray` in a form that survives `postMessage`. */
const plain = ({ data, shape }) => ({ data, shape });

export async function buildTrees({ matrix, method }, device, progress) {
  const scores = await standardise(matrix, device);
  const link = async (points, options) =>
    plain(await hierarchy.linkage(device.put(points), { method, ...options }));
  const rowLinkage = await link(scores, progress);
  const columnLinkage =
    matrix.shape[1] > 1 ? await link(transpose(scores), { signal: progress.signal }) : null;
  return { scores, rowLinkage, columnLinkage };
}

/** The heat map with its tree cut at a height, and the cluster that this puts each row in. */
export function drawHeatmap({ scores, ...options }) {
  const hasOutliers = scores.data.some((score) => Math.abs(score) > MAX_COLORED_SCORE);
  const range = hasOutliers ? [-MAX_COLORED_SCORE, MAX_COLORED_SCORE] : null;
  return {
    svg: plot.clusterHeatmap(scores, { ...options, range, valueLabel: 'z-score' }),
    labels: hierarchy.fcluster(options.rowLinkage, options.cutHeight, { criterion: 'distance' }),
  };
}

/** Labels from 1, as `fcluster` has them, and each cluster's size and means in the original units. */
export async function kMeans({ matrix, k }, device, progress) {
  const scores = device.put(await standardise(matrix, device));
  const { codebook } = await vq.kmeans(scores, k, { iter: KMEANS_STARTS, seed: 0, ...progress });
  const { code, dist } = vq.vq(scores, codebook);
  const [codes, distances] = await Promise.all([code, dist].map(device.read));

  const labels = codes.map((index) => index + 1);
  const clusters = Array.from({ length: codebook.shape[0] }, (_, index) => {
    const mask = { data: codes.map((other) => Number(other !== index)), shape: [codes.length, 1] };
    return {
      size: codes.filter((other) => other === index).length,
      means: stats.mean(matrix, { axis: 0, mask }).toArray(),
    };
  });
  return { labels, clusters, distortion: stats.mean(distances) };
}
