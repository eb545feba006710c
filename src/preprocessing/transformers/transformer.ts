import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { holding } from '#core/hold.js';
import { toInput } from '#core/input.js';
import type { Data, Mapped } from '#core/types.js';
import { namesOf, type Features, type Learned } from '../data/features.js';
import { open, store, type State, type StateReader, type Stored } from '../data/stored.js';
import { isStream, type Batches } from '../data/stream.js';
import { Fitting, type FitOptions } from './fitting.js';
import { Frame, type Orientation } from './frame.js';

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
    this.options = Object.freeze(structuredClone(options));
  }

  /** The number of features that `fit` saw. */
  get nFeaturesIn(): number {
    return this.fitted('nFeaturesIn').features.count;
  }

  /** Their names, if they came from an Arrow table. */
  get featureNamesIn(): string[] | null {
    return this.fitted('featureNamesIn').features.names?.slice() ?? null;
  }

  /**
   * Learns from a `[samples, features]` matrix, a vector of one feature, or a stream of matrices,
   * and ignores NaN. It replaces any earlier fit, unless it rejects.
   */
  async fit(x: Data | Batches, options?: FitOptions): Promise<this> {
    this.learned = await this.complete(new Fitting(this.call('fit'), x, options));
    return this;
  }

  /** `fit`, and then `transform` of the same array. */
  async fitTransform<A extends Data>(x: A, options?: FitOptions): Promise<Mapped<A>> {
    const call = this.call('fitTransform');
    if (!Array.isArray(x) && isStream(call, x)) {
      throw call.error('x must be one array; for a stream, await fit(x) and transform each batch');
    }
    return holding(toInput(call, 'x', x), async (held) => {
      const { features, state } = await this.complete(new Fitting(call, held, options));
      this.learned = { features: { ...features, names: namesOf(x) }, state };
      return this.transform(held as Data) as Mapped<A>;
    });
  }

  /**
   * Transforms data whose last axis holds the features. It is synchronous, and a tensor stays on
   * its device, so it works in `tf.tidy` and `dataset.map`.
   */
  transform<A extends Data>(x: A): Mapped<A> {
    const learned = this.fitted('transform');
    const frame = new Frame(this.call('transform'), x, learned.features, this.orientation);
    return frame.compute(
      this.forward(frame, learned.state),
      this.outputs(learned).count,
    ) as Mapped<A>;
  }

  /** Undoes `transform`, as far as that kept the information. */
  inverseTransform<A extends Data>(x: A): Mapped<A> {
    const learned = this.fitted('inverseTransform');
    const outputs = this.outputs(learned);
    const frame = new Frame(this.call('inverseTransform'), x, outputs, this.orientation);
    return frame.compute(this.backward(frame, learned.state), learned.features.count) as Mapped<A>;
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
}
