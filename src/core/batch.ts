import { where, type Expr } from '#kernels/formula/expr.js';
import { align, type AlignedGroup, type Group } from './align.js';
import type { Call } from './call.js';
import { readColumns } from './columns.js';
import {
  evaluate,
  evaluateNow,
  isOnGpu,
  pathOf,
  publish,
  publishHost,
  type Path,
  type PublicArray,
  type Target,
} from './evaluate.js';
import type { HostArray, Input } from './input.js';
import type { NDArray } from './ndarray.js';
import { slicingOf, toRows } from './rearrange.js';
import { Sample } from './sample.js';
import { sizeOf, type Shape } from './shape.js';
import type { NanPolicy } from './slicing.js';
import type { Axis } from './types.js';

export interface BatchSettings {
  readonly axis: Axis;
  readonly nanPolicy: NanPolicy;
  readonly mask?: unknown;
  readonly keepdims?: boolean;
}

/** A condition for each slice, and what to do if it holds for any. */
interface Check {
  readonly condition: Expr;
  readonly act: () => void;
}

/**
 * The samples of a call, cut into slices. This is the one place that knows `axis`, `keepdims`,
 * `nanPolicy`, `mask` and broadcasting; a statistic is a formula over `samples`.
 */
export class Batch {
  readonly path: Path;
  /** One for each group. */
  readonly samples: readonly Sample[];
  /** For each group, its arrays after the first. */
  readonly companions: readonly (readonly Expr[])[];
  /** The number of slices. */
  readonly rows: number;
  /** The shape of a result with one value for each slice. */
  readonly shape: Shape;
  /** Whether a slice holds a NaN that is to propagate. */
  readonly spoiled?: Expr;
  readonly axes: readonly number[];
  /** The arrays behind the samples. */
  readonly groups: readonly AlignedGroup[];
  /** For each group, whether its slice holds a NaN that is to propagate. */
  private readonly spoilers: Expr[] = [];
  private readonly checks: Check[] = [];

  constructor(
    readonly call: Call,
    groups: readonly Group[],
    settings: BatchSettings,
  ) {
    ({ groups: this.groups, axes: this.axes } = align(call, groups, settings.axis, settings.mask));
    this.path = pathOf(this.groups.flatMap(({ inputs, mask }) => [...inputs, mask]));
    const collapsed = this.groups[0].shape.map((length, axis) =>
      this.axes.includes(axis) ? 1 : length,
    );
    this.shape = settings.keepdims
      ? collapsed
      : collapsed.filter((_, axis) => !this.axes.includes(axis));
    this.rows = sizeOf(collapsed);

    const samples: Sample[] = [];
    const companions: Expr[][] = [];
    for (const { names, inputs, mask, shape } of this.groups) {
      const arrays = inputs.map((input) => toRows(input, shape, this.axes));
      const length = sizeOf(this.axes.map((axis) => shape[axis]));
      const unmasked = new Sample(
        arrays[0].widen(length),
        mask && toRows(mask, shape, this.axes).not(),
      );
      const present = arrays.map((array) => array.eq(array)).reduce((a, b) => a.and(b));
      if (settings.nanPolicy === 'propagate') {
        const found = unmasked.any(present.not());
        this.spoilers.push(found);
        this.spoiled = this.spoiled?.or(found) ?? found;
      } else if (settings.nanPolicy === 'raise') {
        this.failIf(
          unmasked.any(present.not()),
          `${names.join(' or ')} contains NaN, and nanPolicy is 'raise'`,
        );
      }
      samples.push(settings.nanPolicy === 'omit' ? unmasked.keep(present) : unmasked);
      companions.push(arrays.slice(1));
    }
    this.samples = samples;
    this.companions = companions;
  }

  /** Throws at the next `compute` or `read` if the condition holds in any slice. It reads the device. */
  failIf(condition: Expr, message: string): void {
    const act = (): never => {
      throw this.call.error(message);
    };
    this.checks.push({ condition, act });
  }

  /** Warns at the next `compute` or `read` if the condition holds in any slice, on the host path only. */
  warnIf(condition: Expr, message: string): void {
    if (this.path === 'host') {
      this.checks.push({ condition, act: () => this.call.warn(message) });
    }
  }

  /** `expr`, but NaN for the slices that hold a NaN to propagate. */
  propagate(expr: Expr): Expr {
    return this.spoiled ? where(this.spoiled, NaN, expr) : expr;
  }

  /** One value for each slice. */
  reduced(expr: Expr): Target {
    return { expr: this.propagate(expr), shape: this.shape };
  }

  /** Several values for each slice, along new leading axes of the given shape. */
  stacked(expr: Expr, leading: Shape): Target {
    return {
      expr: this.propagate(expr).widen(sizeOf(leading)),
      shape: [...leading, ...this.shape],
      inner: this.rows,
    };
  }

  /** One value for each entry of a sample, in its shape; NaN for the entries that do not count. */
  mapped(expr: Expr, group = 0): Target {
    const { shape } = this.groups[group];
    const filled = this.samples[group].fill(NaN, this.propagate(expr));
    const { order, inner } = slicingOf(shape, this.axes);
    if (!order) {
      return { expr: filled, shape, inner };
    }
    return {
      expr: filled,
      shape: order.map((axis) => shape[axis]),
      order: shape.map((_, axis) => order.indexOf(axis)),
    };
  }

  /** Slices of a new length, along one axis that takes the place of the sliced ones. */
  resized(expr: Expr): Target {
    const kept = this.groups[0].shape.filter((_, axis) => !this.axes.includes(axis));
    const [place = kept.length] = this.axes;
    const [before, after] = [kept.slice(0, place), kept.slice(place)];
    return {
      expr: this.propagate(expr),
      shape: [...before, expr.cols, ...after],
      inner: sizeOf(after),
    };
  }

  /** Computes results for the user: tensors on the tensor path, and otherwise numbers or `NDArray`s. */
  compute<Key extends string>(targets: Record<Key, Target>): Record<Key, PublicArray> {
    if (this.path === 'tensor' && this.checks.length > 0) {
      // Checking first means that a call that throws has made no tensors.
      this.readNow({});
    }
    const { checks, flags, arrays } = this.run(Object.values<Target>(targets));
    applyChecks(
      checks,
      (flags as HostArray[]).map(({ data }) => data),
    );
    return zip(targets, arrays.map(publish));
  }

  /** As `read`, for a synchronous function whose result has a shape that depends on the data. */
  readNow<Key extends string>(exprs: Record<Key, Expr>): Record<Key, Float64Array> {
    const checks = this.checks.splice(0);
    const wanted = Object.values<Expr>(exprs).map((expr) => this.propagate(expr));
    const values = evaluateNow(this.call, this.path, this.rows, [
      ...wanted,
      ...checks.map(({ condition }) => condition),
    ]);
    applyChecks(checks, values.slice(wanted.length));
    return zip(exprs, values);
  }

  /**
   * Computes expressions and brings them to the host in float64, row after row. The input is used
   * before this returns, so the caller may dispose it without waiting.
   */
  async read<Key extends string>(exprs: Record<Key, Expr>): Promise<Record<Key, Float64Array>> {
    const checks = this.checks.splice(0);
    const given = Object.values<Expr>(exprs);
    const propagated = given.map((expr) => this.propagate(expr));
    // On a GPU the host propagates NaN, which leaves each sample's work independent of the others'.
    const spoilers = isOnGpu(this.path) && propagated[0] !== given[0] ? this.spoilers : [];
    const values = await readColumns(this.call, this.path, this.rows, [
      ...(spoilers.length > 0 ? given : propagated),
      ...spoilers,
      ...checks.map(({ condition }) => condition),
    ]);
    applyChecks(checks, values.splice(given.length + spoilers.length));
    values.splice(given.length).forEach((flags) => spoil(values, flags));
    return zip(exprs, values);
  }

  /** One host value for each slice, as users get it. */
  wrap(data: Float64Array): number | NDArray {
    return publishHost({ data, shape: this.shape });
  }

  private run(targets: readonly Target[]): { checks: Check[]; flags: Input[]; arrays: Input[] } {
    const { rows } = this;
    const checks = this.checks.splice(0);
    const conditions = checks.map(({ condition }) => ({ expr: condition, shape: [rows] }));
    const arrays = evaluate(this.call, this.path, rows, [...targets, ...conditions]);
    return { checks, flags: arrays.splice(targets.length), arrays };
  }
}

/** Fills the flagged rows of each array with NaN. */
function spoil(arrays: readonly Float64Array[], flags: Float64Array): void {
  for (let row = flags.indexOf(1); row >= 0; row = flags.indexOf(1, row + 1)) {
    for (const array of arrays) {
      const cols = array.length / flags.length;
      array.fill(NaN, row * cols, (row + 1) * cols);
    }
  }
}

function applyChecks(checks: readonly Check[], flags: readonly Float64Array[]): void {
  checks.filter((_, i) => flags[i].includes(1)).forEach(({ act }) => act());
}

function zip<Key extends string, Value>(
  keyed: Record<Key, unknown>,
  values: readonly Value[],
): Record<Key, Value> {
  return Object.fromEntries(Object.keys(keyed).map((key, i) => [key, values[i]])) as Record<
    Key,
    Value
  >;
}
