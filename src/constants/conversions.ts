import { lift } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { mapElements, type ElementFunction } from '#core/elementwise.js';
import { oneOf } from '#core/options.js';
import type { Data, Elementwise } from '#core/types.js';
import { c } from './fundamental.js';

type ScaleName = 'Celsius' | 'Kelvin' | 'Fahrenheit' | 'Rankine' | 'C' | 'K' | 'F' | 'R';

/** A temperature scale, by its name or initial. */
export type TemperatureScale = ScaleName | Lowercase<ScaleName>;

interface Scale {
  /** Its reading at 0 °C. */
  readonly freezing: number;
  readonly degreesPerKelvin: number;
}

const SCALES: Readonly<Record<string, Scale>> = {
  Celsius: { freezing: 0, degreesPerKelvin: 1 },
  Kelvin: { freezing: 273.15, degreesPerKelvin: 1 },
  Fahrenheit: { freezing: 32, degreesPerKelvin: 1.8 },
  Rankine: { freezing: 491.67, degreesPerKelvin: 1.8 },
};

function readScale(call: Call, argument: string, given: unknown): Scale {
  const names = Object.keys(SCALES);
  const spelling = typeof given === 'string' ? given.toLowerCase() : undefined;
  const match = names.find((name) => [name, name[0]].some((s) => s.toLowerCase() === spelling));
  return SCALES[oneOf(names).read(call, argument, match ?? given)];
}

/**
 * Converts temperatures between the Celsius, Kelvin, Fahrenheit and Rankine scales.
 *
 * @example
 * ```ts
 * constants.convertTemperature(100, 'Celsius', 'Fahrenheit'); // 212
 * ```
 */
export function convertTemperature<Val extends Data>(
  val: Val,
  oldScale: TemperatureScale,
  newScale: TemperatureScale,
): Elementwise<Val> {
  const call = new Call('convertTemperature');
  const from = readScale(call, 'oldScale', oldScale);
  const to = readScale(call, 'newScale', newScale);
  const ratio = to.degreesPerKelvin / from.degreesPerKelvin;
  const conversion: ElementFunction = {
    scalar: (x) => (x - from.freezing) * ratio + to.freezing,
    formula: (x) => x.sub(from.freezing).mul(ratio).add(to.freezing),
  };
  return mapElements(call, { val }, conversion);
}

const LIGHT_SPEED_OVER: ElementFunction = { scalar: (x) => c / x, formula: (x) => lift(c).div(x) };

/**
 * The frequency in hertz of light whose wavelength in vacuum is `lambda` metres, `c / λ`.
 *
 * @example
 * ```ts
 * constants.lambda2nu(500e-9); // 5.99585e14
 * ```
 */
export function lambda2nu<Lambda extends Data>(lambda: Lambda): Elementwise<Lambda> {
  return mapElements('lambda2nu', { lambda }, LIGHT_SPEED_OVER);
}

/**
 * The wavelength in vacuum, in metres, of light whose frequency is `nu` hertz, `c / ν`.
 *
 * @example
 * ```ts
 * constants.nu2lambda(100e6); // 2.99792458
 * ```
 */
export function nu2lambda<Nu extends Data>(nu: Nu): Elementwise<Nu> {
  return mapElements('nu2lambda', { nu }, LIGHT_SPEED_OVER);
}
