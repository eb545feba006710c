// Mathematical constants, and physical ones in SI units from CODATA 2022.

/** The ratio of a circle's circumference to its diameter. */
export const pi: number = 3.141592653589793;
/** The golden ratio, `(1 + √5) / 2`. */
export const golden: number = 1.618033988749895;
/** The golden ratio, `(1 + √5) / 2`. */
export const goldenRatio: number = golden;
/** The speed of light in vacuum, in m/s. */
export const c: number = 299792458;
/** The speed of light in vacuum, in m/s. */
export const speedOfLight: number = c;
/** The magnetic permeability of vacuum, in N/A². */
export const mu0: number = 1.25663706127e-6;
/** The electric permittivity of vacuum, in F/m. */
export const epsilon0: number = 8.8541878188e-12;
/** The Planck constant, in J s. */
export const h: number = 6.62607015e-34;
/** The Planck constant, in J s. */
export const Planck: number = h;
/** The reduced Planck constant `h / 2π`, in J s. */
export const hbar: number = 1.0545718176461565e-34;
/** The Newtonian constant of gravitation, in m³/(kg s²). */
export const G: number = 6.6743e-11;
/** The Newtonian constant of gravitation, in m³/(kg s²). */
export const gravitationalConstant: number = G;
/** The standard acceleration of gravity, in m/s². */
export const g: number = 9.80665;
/** The elementary charge, in C. Euler's number is `Math.E`. */
export const e: number = 1.602176634e-19;
/** The elementary charge, in C. Euler's number is `Math.E`. */
export const elementaryCharge: number = e;
/** The molar gas constant, in J/(mol K). */
export const R: number = 8.31446261815324;
/** The molar gas constant, in J/(mol K). */
export const gasConstant: number = R;
/** The fine-structure constant. */
export const alpha: number = 0.0072973525643;
/** The fine-structure constant. */
export const fineStructure: number = alpha;
/** The Avogadro constant, per mole. */
export const NA: number = 6.02214076e23;
/** The Avogadro constant, per mole. */
export const Avogadro: number = NA;
/** The Boltzmann constant, in J/K. */
export const k: number = 1.380649e-23;
/** The Boltzmann constant, in J/K. */
export const Boltzmann: number = k;
/** The Stefan-Boltzmann constant, in W/(m² K⁴). */
export const sigma: number = 5.6703744191844314e-8;
/** The Stefan-Boltzmann constant, in W/(m² K⁴). */
export const StefanBoltzmann: number = sigma;
/** The constant of Wien's displacement law for wavelength, in m K. */
export const Wien: number = 0.0028977719551851727;
/** The Rydberg constant, per metre. */
export const Rydberg: number = 10973731.568157;
/** The mass of the electron, in kg. */
export const mE: number = 9.1093837139e-31;
/** The mass of the electron, in kg. */
export const electronMass: number = mE;
/** The mass of the proton, in kg. */
export const mP: number = 1.67262192595e-27;
/** The mass of the proton, in kg. */
export const protonMass: number = mP;
/** The mass of the neutron, in kg. */
export const mN: number = 1.67492750056e-27;
/** The mass of the neutron, in kg. */
export const neutronMass: number = mN;
/** The atomic mass constant, in kg. */
export const mU: number = 1.66053906892e-27;
/** The atomic mass constant, in kg. */
export const u: number = mU;
/** The atomic mass constant, in kg. */
export const atomicMass: number = mU;
