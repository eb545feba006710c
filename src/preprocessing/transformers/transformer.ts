import type { Tensor, Tensor2D } from '@tensorflow/tfjs-core';
import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { namesOf, withNames } from '#core/column-names.js';
import { holding } from '#core/hold.js';
import { toInput } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import type { Data, Mapped } from '#core/types.js';
import { withMatrix, type Columns } from '../data/columns.js';
import type { Features, Learned } from '../data/features.js';
import {
  copyOption,
  open,
  store,
  type State,
  type StateReader,
  type Stored,
} from '../data/stored.js';
import { isStream, type Batches } from '../data/stream.js';
import { Fitting, type FitOptions } from './fitting.js';
import { Frame, type Orientation } from './frame.js';

type Joined<Column> = Column extends Tensor ? Tensor2D : NDArray<2>;

/** An array keeps its kind and rank, and named columns become a matrix. */
export type Transformed<Input> = Input extends Data ? Mapped<Input> : Joined<Input[keyof Input]>;

/** Learns constants for each feature from data, and applies them to other data. */
export abstract class Transformer<Options extends object, S extends State> {
  /** The options, with their defaults filled in. */
  readonly options: Readonly<Options>;
  /** @internal */
  learned?: Learned<S>;

  protected constructor(
    private readonly kind: string,
    options: Options,
    private readonly orientation: Orientation = 'sample',
  ) {
    const copies = Object.entries(options).map(([key, value]) => [key, copyOption(value)]);
    this.options = Object.freeze(Object.fromEntries(copies) as Options);
  }

  /** The number of features that `fit` saw. */
  get nFeaturesIn(): number {
    return this.fitted('nFeaturesIn').features.count;
  }

  /** Their names, if they came from `fromRecords`, named columns or an Arrow table. */
  get featureNamesIn(): string[] | null {
    return this.fitted('featureNamesIn').features.names?.slice() ?? null;
  }

  /**
   * Learns from a `[samples, features]` matrix, a vector of one feature, named columns, or a
   * stream of batches, and ignores NaN. It replaces any earlier fit, unless it rejects.
   */
  async fit(x: Data | Columns | Batches, options?: FitOptions): Promise<this> {
    this.learned = await this.complete(new Fitting(this.call('fit'), x, options));
    return this;
  }

  /** `fit`, and then `transform` of the same array. */
  fitTransform<A extends Data>(x: A, options?: FitOptions): Promise<Mapped<A>>;
  fitTransform<A extends Data | Columns>(x: A, options?: FitOptions): Promise<Transformed<A>>;
  async fitTransform(x: unknown, options?: FitOptions): Promise<unknown> {
    const call = this.call('fitTransform');
    if (!Array.isArray(x) && isStream(call, x)) {
      throw call.error('x must be one array; for a stream, await fit(x) and transform each batch');
    }
    return withMatrix(call, 'x', x, (matrix) =>
      holding(toInput(call, 'x', matrix), async (held) => {
        withNames(held, namesOf(matrix));
        this.learned = await this.complete(new Fitting(call, held, options));
        return this.apply('transform', held);
      }),
    );
  }

  /**
   * Transforms named columns, or data whose last axis holds the features. It is synchronous, and a
   * tensor stays on its device, so it works in `tf.tidy` and `dataset.map`.
   */
  transform<A extends Data>(x: A): Mapped<A>;
  transform<A extends Data | Columns>(x: A): Transformed<A>;
  transform(x: unknown): unknown {
    return this.apply('transform', x);
  }

  /** Undoes `transform`, as far as that kept the information. */
  inverseTransform<A extends Data>(x: A): Mapped<A>;
  inverseTransform<A extends Data | Columns>(x: A): Transformed<A>;
  inverseTransform(x: unknown): unknown {
    return this.apply('inverseTransform', x);
  }

  /** The options and the fit as plain JSON, which `fromJSON` opens in this and every later release. */
  toJSON(): Stored {
    return store(this.kind, this.options, this.learned);
  }

  /** @internal */
  protected abstract learn(fitting: Fitting): Promise<Learned<S>>;
  /** @internal */
  protected abstract read(stored: StateReader): S;
  /** @internal */
  protected abstract forward(frame: Frame, state: S): Expr;
  /** @internal */
  protected abstract backward(frame: Frame, state: S): Expr;

  /** @internal The features that `transform` gives. */
  protected outputs({ features }: Learned<S>): Features {
    return features;
  }

  /** @internal */
  protected static open<T extends Transformer<object, State>>(
    kind: string,
    json: unknown,
    create: (options: Record<string, unknown>) => T,
  ): T {
    const { options, learned } = open(new Call(`${kind}.fromJSON`), kind, json);
    const transformer = create(options);
    transformer.learned = learned && { ...learned, state: transformer.read(learned.state) };
    return transformer;
  }

  /** @internal */
  protected call(member: string): Call {
    return new Call(`${this.kind}.${member}`);
  }

  /** @internal */
  protected fitted(member: string): Learned<S> {
    if (!this.learned) {
      throw this.call(member).error('it has not been fitted; await fit(x) first');
    }
    return this.learned;
  }

  /** @internal */
  protected async complete(fitting: Fitting): Promise<Learned<S>> {
    const learned = await this.learn(fitting);
    await fitting.progress.report(1);
    return learned;
  }

  /** A result of named data is named too, so that the next transformer can check its columns. */
  private apply(member: 'transform' | 'inverseTransform', x: unknown): object {
    const call = this.call(member);
    const learned = this.fitted(member);
    const isForward = member === 'transform';
    const sides = [learned.features, this.outputs(learned)];
    const [from, to] = isForward ? sides : sides.reverse();
    return withMatrix(call, 'x', x, (matrix) => {
      const frame = new Frame(call, matrix, from, this.orientation);
      const { state } = learned;
      const formula = isForward ? this.forward(frame, state) : this.backward(frame, state);
      return withNames(frame.compute(formula, to.count) as object, namesOf(matrix) && to.names);
    });
  }
}
