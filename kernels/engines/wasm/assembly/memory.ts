export const SIZE: usize = sizeof<Real>();
export const LANES: usize = 16 / sizeof<Real>();

export function get(array: usize, index: usize): Real {
  return load<Real>(array + index * SIZE);
}

export function put(array: usize, index: usize, value: Real): void {
  store<Real>(array + index * SIZE, value);
}
