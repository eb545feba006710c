import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import {
  boolean,
  callback,
  either,
  integer,
  listOf,
  nullable,
  number,
  oneOf,
  readOptions,
  string,
  type Parsed,
  type Rule,
} from '#core/options.js';
import type { Data } from '#core/types.js';
import { labelsRule, readLabel, readLabels, type Labels } from './labels.js';
import { layOut, type DendrogramSort, type Layout, type TruncateMode } from './layout.js';
import { Tree } from './tree.js';

/** The options that `hierarchy.dendrogram` and `plot.dendrogram` share. */
export interface DendrogramLayoutOptions {
  /**
   * `'lastp'` contracts all but the last merges, to leave `p` leaves. `'level'`, also called
   * `'mtica'`, contracts the links that are more than `p` levels below the root.
   */
  truncateMode?: TruncateMode;
  /** How much `truncateMode` keeps; 30 by default, and 0 for all. */
  p?: number;
  /** Orders each link's children by their numbers of observations. It overrides `distanceSort`. */
  countSort?: DendrogramSort;
  /** Orders each link's children by their heights. */
  distanceSort?: DendrogramSort;
  /** Each subtree below this height gets a colour; by default 0.7 of the greatest height. */
  colorThreshold?: number | 'default' | null;
  /** The colours that those subtrees take in turn; by default `'C1'` to `'C9'`. */
  palette?: readonly string[] | null;
  /** The colour of the other links; `'C0'` by default. */
  aboveThresholdColor?: string;
  /** The colour of the link that forms a node, in place of all the above. */
  linkColorFunc?: ((node: number) => string) | null;
  /** A name for each observation; by default its index. */
  labels?: Labels | null;
  /** The label of a leaf, be it an observation or a contracted cluster, in place of `labels`. */
  leafLabelFunc?: ((node: number) => string | number) | null;
  /** Whether a contracted cluster is labelled with its size, as in `(12)`; true by default. */
  showLeafCounts?: boolean;
  /** The side that the root is drawn on; `'top'` by default. Coordinates do not depend on it. */
  orientation?: 'top' | 'bottom' | 'left' | 'right';
}

export interface DendrogramOptions extends DendrogramLayoutOptions {
  /** This function never draws, so calls written for SciPy may keep the option. */
  noPlot?: true;
}

export interface DendrogramResult {
  /** For each link, the positions of its four corners. The leaves stand at 5, 15, 25, …. */
  readonly icoord: NDArray<2>;
  /** For each link, the heights of those corners. */
  readonly dcoord: NDArray<2>;
  /** The labels of the leaves, from left to right. */
  readonly ivl: string[];
  /** The nodes of the leaves: observations, or from `n` up, contracted clusters. */
  readonly leaves: Int32Array;
  /** The colour of each link. */
  readonly colorList: string[];
  /** For each leaf, the colour of the link above it. */
  readonly leavesColorList: string[];
}

type LayoutSchema = {
  [Key in keyof Required<DendrogramLayoutOptions>]: Rule<Required<DendrogramLayoutOptions>[Key]>;
};

/** A layout with its text and colours. */
export interface Dendrogram extends Layout {
  readonly labels: string[];
  /** The colour of each link, by its node. */
  readonly colors: Map<number, string>;
  readonly threshold: number;
}

const DEFAULT_PALETTE = ['C1', 'C2', 'C3', 'C4', 'C5', 'C6', 'C7', 'C8', 'C9'];
let currentPalette: readonly string[] = DEFAULT_PALETTE;

export function paletteRule(): Rule<readonly string[] | null> {
  return nullable(
    listOf(string()).where('a non-empty list of strings', ({ length }) => length > 0),
  );
}

/** The palette that was given, or else the default. */
export function paletteOr(palette: readonly string[] | null): readonly string[] {
  return palette ?? currentPalette;
}

export function layoutSchema(): LayoutSchema {
  const sort = oneOf([false, true, 'ascending', 'descending']).or(false);
  return {
    truncateMode: oneOf([null, 'none', 'lastp', 'level', 'mtica']).or(null),
    p: integer(0).or(30),
    countSort: sort,
    distanceSort: sort,
    colorThreshold: either(number(), oneOf(['default', null])).or(null),
    palette: paletteRule().or(null),
    aboveThresholdColor: string().or('C0'),
    linkColorFunc: nullable(callback<(node: number) => string>()).or(null),
    labels: labelsRule(),
    leafLabelFunc: nullable(callback<(node: number) => string | number>()).or(null),
    showLeafCounts: boolean().or(true),
    orientation: oneOf(['top', 'bottom', 'left', 'right']).or('top'),
  };
}

function labelLeaves(
  call: Call,
  tree: Tree,
  leaves: number[],
  settings: Parsed<LayoutSchema>,
): string[] {
  const { leafLabelFunc, showLeafCounts } = settings;
  const names = readLabels(call, 'labels', settings.labels, tree.n);
  return leaves.map((node) => {
    if (leafLabelFunc) {
      return readLabel(call, `leafLabelFunc(${node})`, leafLabelFunc(node));
    }
    if (tree.isLeaf(node)) {
      return names[node];
    }
    return showLeafCounts ? `(${tree.count(node)})` : '';
  });
}

/** From left to right, each run of links below the threshold takes the next colour. */
function colorRuns(
  tree: Tree,
  { inOrder }: Layout,
  threshold: number,
  settings: Parsed<LayoutSchema>,
): Map<number, string> {
  const palette = paletteOr(settings.palette);
  const colors = new Map<number, string>();
  let [runs, wasBelow] = [0, false];
  for (const node of inOrder) {
    const isBelow = tree.height(node) < threshold;
    runs += Number(isBelow && !wasBelow);
    colors.set(node, isBelow ? palette[(runs - 1) % palette.length] : settings.aboveThresholdColor);
    wasBelow = isBelow;
  }
  return colors;
}

export function buildDendrogram(
  call: Call,
  tree: Tree,
  settings: Parsed<LayoutSchema>,
): Dendrogram {
  const { colorThreshold, linkColorFunc } = settings;
  const layout = layOut(tree, settings);
  const threshold =
    typeof colorThreshold === 'number' ? colorThreshold : 0.7 * tree.maxHeights()[tree.n - 2];
  const colors = linkColorFunc
    ? new Map(
        layout.links.map(({ node }) => [
          node,
          string().read(call, `linkColorFunc(${node})`, linkColorFunc(node)),
        ]),
      )
    : colorRuns(tree, layout, threshold, settings);
  return { ...layout, labels: labelLeaves(call, tree, layout.leaves, settings), colors, threshold };
}

/**
 * The coordinates, labels and colours with which to draw a tree. Link `k` is the line through the
 * four points `(icoord[k][j], dcoord[k][j])`. `plot.dendrogram` draws it as SVG.
 *
 * @example
 * ```ts
 * const { icoord, dcoord, ivl } = hierarchy.dendrogram([[0, 1, 1, 2], [2, 3, 4, 3]]);
 * icoord; // [[15, 15, 25, 25], [5, 5, 20, 20]]
 * dcoord; // [[0, 1, 1, 0], [0, 4, 4, 1]]
 * ivl; // ['2', '0', '1']
 * ```
 */
export function dendrogram(Z: Data, options?: DendrogramOptions): DendrogramResult {
  const call = new Call('dendrogram');
  const settings = readOptions(call, options, {
    ...layoutSchema(),
    noPlot: oneOf([true]).or(true),
  });
  const tree = new Tree(call, Z);
  const { leaves, links, labels, colors } = buildDendrogram(call, tree, settings);
  const colorOf = (node: number): string => colors.get(node) ?? settings.aboveThresholdColor;
  const [icoord, dcoord] = [new Float64Array(4 * links.length), new Float64Array(4 * links.length)];
  links.forEach(({ first, second, height }, k) => {
    const [from, to] = [10 * first.position + 5, 10 * second.position + 5];
    icoord.set([from, from, to, to], 4 * k);
    dcoord.set([first.height, height, height, second.height], 4 * k);
  });
  const parents = tree.parents();
  return {
    icoord: new NDArray(icoord, [links.length, 4] as const),
    dcoord: new NDArray(dcoord, [links.length, 4] as const),
    ivl: labels,
    leaves: Int32Array.from(leaves),
    colorList: links.map(({ node }) => colorOf(node)),
    leavesColorList: leaves.map((leaf) => colorOf(parents[leaf])),
  };
}

/**
 * Sets the palette of all later dendrograms and plots that are not given one. `null` restores the
 * default.
 *
 * @example
 * ```ts
 * hierarchy.setLinkColorPalette(['teal', 'orange']);
 * hierarchy.dendrogram([[0, 1, 1, 2], [2, 3, 4, 3]]).colorList; // ['teal', 'C0']
 * hierarchy.setLinkColorPalette(null);
 * ```
 */
export function setLinkColorPalette(palette: readonly string[] | null): void {
  const given = paletteRule().read(new Call('setLinkColorPalette'), 'palette', palette);
  currentPalette = given ? [...given] : DEFAULT_PALETTE;
}
