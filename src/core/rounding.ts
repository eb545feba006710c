/** The nearest whole number, with halves going to the even one, as in NumPy. */
export function roundHalfToEven(x: number): number {
  return Math.abs(x % 2) === 0.5 ? Math.trunc(x) : Math.sign(x) * Math.round(Math.abs(x));
}
