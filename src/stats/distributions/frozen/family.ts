import { Call, show } from '#core/call.js';
import { mapElements } from '#core/elementwise.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import { isPlainObject, optionalArray, readOptions, type Schema } from '#core/options.js';
import { fit } from '../fit/fit.js';
import { ContinuousLaw } from '../generic/continuous-law.js';
import type { Definition } from '../generic/definition.js';
import { DiscreteLaw } from '../generic/discrete-law.js';
import { Model, type Kind } from '../generic/model.js';
import type { ContinuousFamily, DiscreteFamily } from '../types.js';
import { FrozenContinuous, FrozenDiscrete, type FrozenDistribution } from './distribution.js';
import { broadcast } from './evaluate.js';
import { Frozen } from './frozen.js';

/** A number, a tensor, or a copy of a host array, which later changes by the caller cannot reach. */
function toParameter(call: Call, name: string, value: unknown): number | Input {
  if (typeof value === 'number') {
    return value;
  }
  const input = toInput(call, name, value);
  if (isTensor(input)) {
    return input;
  }
  return input.shape.length === 0 ? input.data[0] : { ...input, data: input.data.slice() };
}

/** Checks all but tensors, which would have to be read from their device. */
function checkParameters(call: Call, model: Model, given: Record<string, number | Input>): void {
  const values = Object.values(given);
  if (values.every((value) => typeof value === 'number')) {
    model.parameters.check(call, values);
    return;
  }
  broadcast(call, given);
  const onHost = Object.entries(given).map(([name, value]): [string, unknown] => [
    name,
    isTensor(value) ? 0 : value,
  ]);
  function scalar(...entries: number[]): number {
    model.parameters.check(
      call,
      entries.map((entry, i) => (isTensor(values[i]) ? undefined : entry)),
    );
    return 0;
  }
  mapElements(call, Object.fromEntries(onHost), { scalar });
}

function readParameters(model: Model, args: readonly unknown[]): Record<string, number | Input> {
  const call = new Call(model.name);
  const shapes = model.parameters.names.slice(0, model.shapeCount);
  const options = args[shapes.length];
  if (args.length > shapes.length + 1 || !isPlainObject(options ?? {})) {
    const usage = [...shapes, model.discrete ? '{ loc }' : '{ loc, scale }'].join(', ');
    throw call.error(`the arguments must be (${usage}), but are ${show(args)}`);
  }
  const parameters: Record<string, number | Input> = {};
  shapes.forEach((name, i) => (parameters[name] = toParameter(call, name, args[i])));
  const loc = optionalArray().or(0);
  const schema = model.discrete ? { loc } : { loc, scale: optionalArray().or(1) };
  for (const [name, value] of Object.entries(readOptions(call, options, schema as Schema))) {
    parameters[name] = toParameter(call, name, value);
  }
  checkParameters(call, model, parameters);
  return parameters;
}

const models = /* @__PURE__ */ new WeakMap<object, () => Model>();

/** The model behind a function that `family` made. */
export function modelOf(freeze: object): Model {
  return (models.get(freeze) as () => Model)();
}

/** The function that freezes a distribution, with its `fit`. */
export function family<Family>(
  definition: Definition,
  kind: Kind,
  Methods: new (frozen: Frozen) => FrozenDistribution,
): Family {
  let prepared: Model | undefined;
  const model = (): Model => (prepared ??= new Model(definition, kind));
  const freeze = (...args: unknown[]): FrozenDistribution =>
    new Methods(new Frozen(model(), readParameters(model(), args)));
  models.set(freeze, model);
  return Object.assign(freeze, {
    fit: (data: unknown, options?: unknown) => fit(model(), data, options),
  }) as Family;
}

export function continuous<Shapes extends readonly string[] = []>(
  definition: Definition<Shapes[number]>,
): ContinuousFamily<Shapes> {
  return family(definition, ContinuousLaw, FrozenContinuous);
}

export function discrete<Shapes extends readonly string[] = []>(
  definition: Definition<Shapes[number]>,
): DiscreteFamily<Shapes> {
  return family(definition, DiscreteLaw, FrozenDiscrete);
}
