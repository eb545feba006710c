const TYPES: Record<string, string> = {
  f32: 'float',
  i32: 'int',
  u32: 'uint',
  'vec4<f32>': 'vec4',
  'vec4<i32>': 'ivec4',
};

const PRELUDE = `
  bool both(bool a, bool b) { return a && b; }
  bool either(bool a, bool b) { return a || b; }
  float select(float no, float yes, bool test) { return test ? yes : no; }
  int select(int no, int yes, bool test) { return test ? yes : no; }
  vec4 select(vec4 no, vec4 yes, bool test) { return test ? yes : no; }`;

/**
 * Translates the subset of WGSL that the shaders keep to: every `let` and `var` states its type,
 * every function returns a value, and bit casts are between `f32` and `u32`.
 */
export function toGlsl(wgsl: string): string {
  const translated = wgsl
    .replace(/bitcast<u32>/g, 'floatBitsToUint')
    .replace(/bitcast<f32>/g, 'uintBitsToFloat')
    .replace(/\bvec4<[fi]32>|\b[fiu]32\b/g, (type) => TYPES[type])
    .replace(/\b(?:let|var) (\w+): (\w+)/g, '$2 $1')
    .replace(
      /\bfn (\w+)\(([^)]*)\) -> (\w+)/g,
      (_, name: string, parameters: string, type: string) =>
        `${type} ${name}(${parameters.replace(/(\w+): (\w+)/g, '$2 $1')})`,
    )
    .replace(/\buniforms\./g, 'given_');
  return `${PRELUDE}\n${translated}`;
}
