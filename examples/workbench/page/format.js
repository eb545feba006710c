const UNDEFINED = '–';

export const formatCount = (count) => count.toLocaleString('en');

export function countOf(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Four significant digits, but all of those before the point. */
export function formatNumber(value) {
  const size = Math.abs(value);
  if (Number.isNaN(value)) {
    return UNDEFINED;
  }
  if (size >= 1e12 || (size > 0 && size < 1e-3)) {
    return value.toExponential(2);
  }
  const digits = size < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en', digits);
}

/** A p-value of 0 has underflowed. */
export const formatPvalue = (pvalue) => (pvalue === 0 ? '< 1e-300' : formatNumber(pvalue));

export function formatDuration(milliseconds) {
  return milliseconds < 1000
    ? `${Math.ceil(milliseconds)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}
