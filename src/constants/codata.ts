import { Call, show } from '#core/call.js';
import { string } from '#core/options.js';
import { CODATA_2022 } from './codata-table.js';

export interface PhysicalConstant {
  readonly value: number;
  /** Empty for a pure number. */
  readonly unit: string;
  /** The standard uncertainty, in the same unit; 0 for an exact value. */
  readonly uncertainty: number;
}

function tabulate(): Readonly<Record<string, PhysicalConstant>> {
  const entries = CODATA_2022.map(
    ([name, value, unit, uncertainty]) =>
      [name, Object.freeze({ value, unit, uncertainty })] as const,
  );
  return Object.freeze(Object.fromEntries(entries));
}

/**
 * The CODATA 2022 recommended values of the physical constants, by name.
 *
 * @example
 * ```ts
 * constants.physicalConstants['proton mass'].uncertainty; // 5.2e-37
 * ```
 */
export const physicalConstants = /* @__PURE__ */ tabulate();

function lookUp(caller: string, key: string): PhysicalConstant {
  const call = new Call(caller);
  if (!Object.hasOwn(physicalConstants, string().read(call, 'key', key))) {
    const similar = find(key)
      .slice(0, 3)
      .map((name) => `"${name}"`);
    const hint = similar.length > 0 ? `such as ${similar.join(' or ')}` : 'as find() lists them';
    throw call.error(
      `key must be the name of a CODATA 2022 constant, ${hint}, but is ${show(key)}`,
    );
  }
  return physicalConstants[key];
}

/**
 * The value of a CODATA 2022 constant, in its `unit`.
 *
 * @example
 * ```ts
 * constants.value('Bohr radius'); // 5.29177210544e-11
 * ```
 */
export function value(key: string): number {
  return lookUp('value', key).value;
}

/**
 * The unit of a CODATA 2022 constant.
 *
 * @example
 * ```ts
 * constants.unit('Boltzmann constant'); // 'J K^-1'
 * ```
 */
export function unit(key: string): string {
  return lookUp('unit', key).unit;
}

/**
 * The relative uncertainty of a CODATA 2022 constant, `uncertainty / |value|`.
 *
 * @example
 * ```ts
 * constants.precision('Newtonian constant of gravitation'); // 2.247e-5
 * ```
 */
export function precision(key: string): number {
  const constant = lookUp('precision', key);
  return constant.uncertainty / Math.abs(constant.value);
}

/**
 * The names in `physicalConstants` that contain `sub`, whatever its case, in order; by default, all.
 *
 * @example
 * ```ts
 * constants.find('bohr radius'); // ['Bohr radius']
 * ```
 */
export function find(sub?: string | null): string[] {
  const wanted = string()
    .read(new Call('find'), 'sub', sub ?? '')
    .toLowerCase();
  return Object.keys(physicalConstants).filter((name) => name.toLowerCase().includes(wanted));
}
