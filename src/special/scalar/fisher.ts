import { betaTailAtOdds } from './incomplete-beta.js';
import { gammaTail } from './incomplete-gamma.js';

function fisherTail(dfn: number, dfd: number, x: number, upper: boolean): number {
  if (!(dfn > 0 && dfd > 0 && x >= 0)) {
    return NaN;
  }
  if (dfd === Infinity) {
    return gammaTail(dfn / 2, (dfn / 2) * x, upper);
  }
  if (dfn === Infinity) {
    return gammaTail(dfd / 2, dfd / 2 / x, !upper);
  }
  return upper
    ? betaTailAtOdds(dfd / 2, dfn / 2, dfd / dfn, x)
    : betaTailAtOdds(dfn / 2, dfd / 2, x, dfd / dfn);
}

export function fdtr(dfn: number, dfd: number, x: number): number {
  return fisherTail(dfn, dfd, x, false);
}

export function fdtrc(dfn: number, dfd: number, x: number): number {
  return fisherTail(dfn, dfd, x, true);
}
