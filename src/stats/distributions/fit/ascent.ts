import { newtonDescent } from '../../../optimize/methods/descent.js';
import { nelderMead } from '../../../optimize/methods/simplex.js';
import {
  anchoredCoordinates,
  gapsOf,
  plainCoordinates,
  withGap,
  type Coordinates,
  type Side,
} from './coordinates.js';
import type { Likelihood } from './likelihood.js';

const MOST_ROUNDS = 12;
const NEWTON_STEPS = 40;
/** A round that gains less than this in log likelihood, for up to 1,000 values, confirms the maximum. */
const SETTLED = 1e-6;
/** With `loc` this many ranges of the data away, rounding is all that is left to gain. */
const FARTHEST = 1e7;

/** A maximum with smooth slopes on all sides or against the data, any other, or none yet. */
export type Outcome = 'regular' | 'irregular' | 'rising';

/** The climb from one starting point to a local maximum of the likelihood. */
export class Ascent {
  cost: number;
  private readonly free: readonly number[];
  private readonly isProfiled: boolean;

  constructor(
    private readonly likelihood: Likelihood,
    public parameters: number[],
    free: readonly number[],
  ) {
    const { definition, shapeCount } = likelihood.model;
    const placing = free.filter((i) => i >= shapeCount);
    this.isProfiled =
      definition.bestShapes !== undefined && free.length - placing.length === shapeCount;
    this.free = this.isProfiled ? placing : free;
    this.parameters = this.completed(parameters);
    this.cost = likelihood.cost(this.parameters);
  }

  /**
   * Newton's method finds a regular maximum. Where it fails, as at a corner or on an endless ridge,
   * Nelder-Mead takes over, and is restarted until it stays put, since a simplex can collapse.
   */
  climb(): Outcome {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = this.cost;
      if (this.byNewton()) {
        return 'regular';
      }
      const step = round % 2 === 0 ? 0.2 : -0.02;
      this.bySimplex(this.anchored(this.sidesToPin(true)), step);
      this.bySimplex(this.plain(), step);
      if (
        round > 0 &&
        !(before - this.cost > SETTLED / Math.min(this.likelihood.data.values.length, 1000))
      ) {
        return 'irregular';
      }
    }
    return 'rising';
  }

  /** Whether Newton's method alone reaches a maximum. */
  byNewton(): boolean {
    // An end is not drawn onto a pole at first, since every such start would stay there.
    if (this.descendPinned(false) || (this.prefersPlain() && this.descendFreely(this.plain()))) {
      return true;
    }
    return (
      this.descendFreely(this.anchored()) ||
      this.descendPinned(true) ||
      this.descendFreely(this.plain())
    );
  }

  /** Whether the shapes move the support, and it is well clear of the data, so that it may recede for good. */
  private prefersPlain(): boolean {
    const { model, data } = this.likelihood;
    const isMoving =
      model.formulas.support !== undefined || typeof model.definition.support === 'function';
    return isMoving && Math.min(...gapsOf(this.likelihood, this.parameters)) > data.spread() / 4;
  }

  /** Whether there is a maximum with no end against the data. Rounding in a tiny gap can feign one. */
  private descendFreely(coordinates: Coordinates | undefined): boolean {
    return this.descend(coordinates) && this.sidesToPin(true).length === 0;
  }

  /** Whether there is a maximum with some ends against the data, from which none gains by leaving. */
  private descendPinned(ontoPoles: boolean): boolean {
    const sides = this.sidesToPin(ontoPoles);
    if (sides.length === 0) {
      return false;
    }
    const converged = this.descend(this.anchored(sides));
    const stillPinned = this.sidesToPin(ontoPoles);
    const leaving = sides.filter((side) => !stillPinned.includes(side));
    for (const side of leaving) {
      const opened = this.opened(side);
      this.accept({ size: 0, toParameters: () => opened }, [], this.costOf(opened));
    }
    return converged && leaving.length === 0;
  }

  private plain(): Coordinates {
    return plainCoordinates(this.likelihood, this.parameters, this.free);
  }

  /** The finite ends of the support, the one nearer to the data first. */
  private finiteSides(): Side[] {
    const gaps = gapsOf(this.likelihood, this.parameters);
    const sides: Side[] = gaps[0] <= gaps[1] ? [0, 1] : [1, 0];
    return this.likelihood.model.discrete ? [] : sides.filter((side) => gaps[side] < Infinity);
  }

  private anchored(pinned: readonly Side[] = []): Coordinates | undefined {
    const { likelihood, parameters, free } = this;
    const sides = this.finiteSides();
    const fewer = pinned.length > 0 ? pinned : sides.slice(0, 1);
    return (
      anchoredCoordinates(likelihood, parameters, free, sides, pinned) ??
      anchoredCoordinates(likelihood, parameters, free, fewer, pinned)
    );
  }

  /** The gap below which an end counts as touching the data. */
  private touch(): number {
    const { data } = this.likelihood;
    return (1e-6 * data.spread()) / data.values.length;
  }

  /** The parameters with one end just clear of the data. */
  private opened(side: Side): number[] {
    return withGap(this.likelihood, this.parameters, this.free, side, 100 * this.touch());
  }

  /** The ends that gain by closing in on the data, or would lose by leaving it. */
  private sidesToPin(ontoPoles: boolean): Side[] {
    const { likelihood } = this;
    const gaps = gapsOf(likelihood, this.parameters);
    const sides = this.finiteSides().filter((side) => {
      const closing = this.anchored([side]);
      if (!closing) {
        return false;
      }
      const closed = closing.toParameters(new Array<number>(closing.size).fill(0));
      if (gaps[side] <= this.touch()) {
        return this.costOf(closed) <= this.costOf(this.opened(side));
      }
      return this.costOf(closed) <= this.cost && (ontoPoles || !likelihood.isAtPole(closed));
    });
    return this.anchored(sides) ? sides : sides.slice(0, 1);
  }

  private completed(parameters: number[]): number[] {
    const { model, sample } = this.likelihood;
    const [loc, scale] = parameters.slice(model.shapeCount);
    const shapes = this.isProfiled ? model.definition.bestShapes?.(sample, loc, scale) : undefined;
    return shapes ? [...shapes, loc, scale] : parameters;
  }

  private costOf(parameters: number[]): number {
    const { model, data } = this.likelihood;
    const distance = Math.abs(parameters[model.shapeCount] - data.min);
    const isLost =
      this.free.includes(model.shapeCount) &&
      distance > FARTHEST * (data.max - data.min || Infinity);
    return isLost ? Infinity : this.likelihood.cost(this.completed(parameters));
  }

  private costIn({ toParameters }: Coordinates): (offsets: readonly number[]) => number {
    return (offsets) => this.costOf(toParameters(offsets));
  }

  /** Moves to a point unless it is worse by more than rounding. */
  private accept({ toParameters }: Coordinates, offsets: readonly number[], cost: number): boolean {
    const isBetter = cost <= this.cost + 1e-12;
    if (isBetter) {
      [this.parameters, this.cost] = [this.completed(toParameters(offsets)), cost];
    }
    return isBetter;
  }

  private descend(coordinates: Coordinates | undefined): boolean {
    if (!coordinates) {
      return false;
    }
    const zero = new Array<number>(coordinates.size).fill(0);
    const { x, fun, converged } = newtonDescent(this.costIn(coordinates), zero, NEWTON_STEPS);
    return this.accept(coordinates, x, fun) && converged;
  }

  private bySimplex(coordinates: Coordinates | undefined, step: number): void {
    if (!coordinates || coordinates.size === 0) {
      return;
    }
    const zero = new Array<number>(coordinates.size).fill(0);
    const { x, fun } = nelderMead(this.costIn(coordinates), zero, {
      initialSimplex: [zero, ...zero.map((_, i) => zero.map((_, j) => (i === j ? step : 0)))],
      xatol: 1e-8,
      fatol: 1e-12,
      maxfev: 250 * zero.length,
      adaptive: true,
    });
    this.accept(coordinates, x, fun);
  }
}
