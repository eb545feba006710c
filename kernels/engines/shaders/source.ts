import type { Shader, WorkgroupShader } from './device.js';

// A shader compiler may assume that no value is NaN or infinite. So these are tested by their
// bits, and made from uniforms, which it cannot see through. Formulas call these many times, so they
// avoid branches, `&&` and `||` included: compile time grows steeply with the number of branches.
//
// It may also regroup arithmetic as if nothing were rounded. `pinned` adds a uniform zero to the bits of
// a value, so the value has to be computed, and rounded, as written.
//
// A GPU divides by way of the reciprocal, which it flushes to zero for a divisor beyond 2^126.
const IEEE_HELPERS = `
  fn pinned(x: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(x) + bitcast<u32>(uniforms.zero));
  }
  fn bitsAreNaN(x: f32) -> bool {
    return (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u;
  }
  fn bitsAreFinite(x: f32) -> bool {
    return (bitcast<u32>(x) & 0x7fffffffu) < 0x7f800000u;
  }
  fn ordered(a: f32, b: f32) -> bool {
    return max(bitcast<u32>(a) & 0x7fffffffu, bitcast<u32>(b) & 0x7fffffffu) <= 0x7f800000u;
  }
  fn isNonzero(x: f32) -> bool {
    return (bitcast<u32>(x) & 0x7fffffffu) != 0u;
  }
  fn plus(total: f32, x: f32) -> f32 {
    return select(uniforms.notANumber, pinned(total + x), ordered(total, x));
  }
  fn divide(a: f32, b: f32) -> f32 {
    let signBit: u32 = (bitcast<u32>(a) ^ bitcast<u32>(b)) & 0x80000000u;
    let infinite: f32 = bitcast<f32>(bitcast<u32>(uniforms.infinite) | signBit);
    let exists: bool = both(ordered(a, b), either(a != 0.0, b != 0.0));
    let shrink: f32 = select(1.0, 0.25, abs(b) > 8.0e37);
    let quotient: f32 = pinned(a * shrink) / pinned(b * shrink);
    return select(uniforms.notANumber, select(quotient, infinite, b == 0.0), exists);
  }
  fn squareRoot(x: f32) -> f32 {
    let root: f32 = select(sqrt(x), x, either(x == 0.0, x == uniforms.infinite));
    return select(root, uniforms.notANumber, either(bitsAreNaN(x), x < 0.0));
  }`;

/** The float uniforms of a shader, by name. */
export function floatUniforms(shader: Shader): Record<string, number> {
  const parameters = (shader.parameters ?? []).map((value, i): [string, number] => [
    `parameter${i}`,
    value,
  ]);
  return { zero: 0, notANumber: NaN, infinite: Infinity, ...Object.fromEntries(parameters) };
}

/** The shader's functions; a backend adds `both`, `either`, the `read` functions and the entry point. */
export function computeSource(shader: Shader | WorkgroupShader): string {
  const returns = shader.vector ? '-> vec4<f32>' : '-> f32';
  return `${IEEE_HELPERS}
    ${shader.helpers ?? ''}
    fn compute(index: i32) ${'outputs' in shader ? '' : returns} {
      ${shader.body}
    }`;
}
