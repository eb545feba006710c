/** `0, 1, …, length - 1`, for generating code. */
export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}
