// The SI prefixes, and the binary ones of IEC 80000-13.

/** 10^30. */
export const quetta: number = 1e30;
/** 10^27. */
export const ronna: number = 1e27;
/** 10^24. */
export const yotta: number = 1e24;
/** 10^21. */
export const zetta: number = 1e21;
/** 10^18. */
export const exa: number = 1e18;
/** 10^15. */
export const peta: number = 1e15;
/** 10^12. */
export const tera: number = 1e12;
/** 10^9. */
export const giga: number = 1e9;
/** 10^6. */
export const mega: number = 1e6;
/** 10^3. */
export const kilo: number = 1e3;
/** 10^2. */
export const hecto: number = 1e2;
/** 10^1. */
export const deka: number = 1e1;
/** 10^-1. */
export const deci: number = 1e-1;
/** 10^-2. */
export const centi: number = 1e-2;
/** 10^-3. */
export const milli: number = 1e-3;
/** 10^-6. */
export const micro: number = 1e-6;
/** 10^-9. */
export const nano: number = 1e-9;
/** 10^-12. */
export const pico: number = 1e-12;
/** 10^-15. */
export const femto: number = 1e-15;
/** 10^-18. */
export const atto: number = 1e-18;
/** 10^-21. */
export const zepto: number = 1e-21;
/** 10^-24. */
export const yocto: number = 1e-24;
/** 10^-27. */
export const ronto: number = 1e-27;
/** 10^-30. */
export const quecto: number = 1e-30;
/** 2^10. */
export const kibi: number = 1024;
/** 2^20. */
export const mebi: number = 1048576;
/** 2^30. */
export const gibi: number = 1073741824;
/** 2^40. */
export const tebi: number = 1099511627776;
/** 2^50. */
export const pebi: number = 1125899906842624;
/** 2^60. */
export const exbi: number = 1.152921504606847e18;
/** 2^70. */
export const zebi: number = 1.1805916207174113e21;
/** 2^80. */
export const yobi: number = 1.2089258196146292e24;
