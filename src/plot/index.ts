export type { HeatmapColors } from './color-scale.js';
export type { ComparisonResult, IntervalEnds } from './comparisons.js';
export { dendrogram, type DendrogramPlotOptions } from './dendrogram.js';
export type { FigureOptions } from './figure.js';
export { clusterHeatmap, type ClusterHeatmapOptions } from './heatmap.js';
export { intervals, type IntervalsOptions } from './intervals.js';
