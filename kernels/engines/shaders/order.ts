/** The key of NaN, which comes last. */
export const LAST_KEY = '2147483647';

/** `keyOf` gives integers in the order of the floats, which no compiler can doubt. `valueOf` undoes it. */
export const ORDER_HELPERS = `
  fn flipNegative(bits: i32) -> i32 {
    return bits ^ ((bits >> 31u) & ${LAST_KEY});
  }
  fn keyOf(x: f32) -> i32 {
    return select(flipNegative(i32(bitcast<u32>(x))), ${LAST_KEY}, bitsAreNaN(x));
  }
  fn valueOf(key: i32) -> f32 {
    return select(bitcast<f32>(u32(flipNegative(key))), uniforms.notANumber, key == ${LAST_KEY});
  }`;
