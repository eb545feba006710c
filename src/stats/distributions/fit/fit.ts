import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { number, readOptions, type Rule } from '#core/options.js';
import type { Estimates } from '../generic/definition.js';
import type { Model } from '../generic/model.js';
import { Observations } from '../generic/observations.js';
import { Likelihood, type Known } from './likelihood.js';
import { maximize } from './maximize.js';

function readFitOptions(call: Call, model: Model, options: unknown): [fixed: Known, start: Known] {
  const { names } = model.parameters;
  const positions = names.slice(0, model.shapeCount).map((_, i) => `f${i}`);
  const searched = model.discrete ? names.slice(0, -1) : names;
  const schema: Record<string, Rule<number | undefined>> = {};
  for (const key of [...names.map((name) => `f${name}`), ...positions, ...searched]) {
    schema[key] = number().or(undefined);
  }
  const given = readOptions(call, options, schema);
  const fixed = names.map((name, i) => {
    const [byName, byPosition] = [given[`f${name}`], given[`f${i}`]];
    if (byName !== undefined && byPosition !== undefined) {
      throw call.error(`f${name} and f${i} fix the same parameter; give one of them`);
    }
    return byName ?? byPosition;
  });
  const start = names.map((name) => given[name]);
  model.parameters.check(call, fixed, 'f');
  model.parameters.check(call, start);
  if (model.discrete) {
    fixed[model.shapeCount] ??= 0;
  }
  if (!fixed.includes(undefined)) {
    throw call.error('every parameter is fixed, so there is nothing to fit');
  }
  return [fixed, start];
}

function readData(call: Call, data: unknown): Observations {
  const values = toHostArray(call, 'data', data).data;
  if (values.length === 0) {
    throw call.error('data must have at least one value, but is empty');
  }
  const flawed = values.findIndex((value) => !Number.isFinite(value));
  if (flawed >= 0) {
    throw call.error(`data must be finite, but entry ${flawed} is ${values[flawed]}`);
  }
  return new Observations(values);
}

/** Maximum-likelihood estimates: from the definition where it has them, and otherwise by search. */
export function fit(model: Model, data: unknown, options: unknown): Estimates {
  const call = new Call(`${model.name}.fit`);
  const [fixed, start] = readFitOptions(call, model, options);
  const observations = readData(call, data);
  const [floc, fscale] = fixed.slice(model.shapeCount);
  const isConstant = observations.min === observations.max;
  if (
    !model.discrete &&
    isConstant &&
    fscale === undefined &&
    (floc ?? observations.min) === observations.min
  ) {
    throw call.error('data must have two different values for scale to be estimated');
  }
  const likelihood = new Likelihood(call, model, observations);
  const best = maximize(likelihood, fixed, start);
  if (likelihood.isAtPole(best)) {
    call.warn(
      'an end of the support has closed in on an observation, where the likelihood is unbounded; fix it, as with floc',
    );
  }
  return model.named(best);
}
