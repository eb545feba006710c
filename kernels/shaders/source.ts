import type { Shader } from './device.js';

// A shader compiler may assume that no value is NaN or infinite. So these are tested by their
// bits, and made from uniforms, which it cannot see through.
const IEEE_HELPERS = `
  fn bitsAreNaN(x: f32) -> bool {
    return (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u;
  }
  fn ordered(a: f32, b: f32) -> bool {
    return !bitsAreNaN(a) && !bitsAreNaN(b);
  }
  fn divide(a: f32, b: f32) -> f32 {
    if (!ordered(a, b) || (a == 0.0 && b == 0.0)) { return uniforms.notANumber; }
    if (b != 0.0) { return a / b; }
    let signBit: u32 = (bitcast<u32>(a) ^ bitcast<u32>(b)) & 0x80000000u;
    return bitcast<f32>(bitcast<u32>(uniforms.infinite) | signBit);
  }
  fn squareRoot(x: f32) -> f32 {
    if (bitsAreNaN(x) || x < 0.0) { return uniforms.notANumber; }
    return select(sqrt(x), x, x == 0.0 || x == uniforms.infinite);
  }`;

/** The float uniforms of a shader, by name. */
export function floatUniforms(shader: Shader): Record<string, number> {
  const parameters = (shader.parameters ?? []).map((value, i): [string, number] => [
    `parameter${i}`,
    value,
  ]);
  return { notANumber: NaN, infinite: Infinity, ...Object.fromEntries(parameters) };
}

/** The shader's functions; a backend adds the `read` functions and the entry point. */
export function computeSource(shader: Shader): string {
  return `${IEEE_HELPERS}
    ${shader.helpers ?? ''}
    fn compute(index: i32) -> ${shader.vector ? 'vec4<f32>' : 'f32'} {
      ${shader.body}
    }`;
}
