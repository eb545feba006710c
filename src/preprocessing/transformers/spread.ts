/** Spreads to divide by: 1 for a feature that is constant to within the rounding of its centre. */
export function safeSpreads(spreads: Float64Array, centres: Float64Array): Float64Array {
  return spreads.map((spread, i) =>
    spread <= 4 * Number.EPSILON * Math.abs(centres[i]) ? 1 : spread,
  );
}
