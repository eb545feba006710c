// Each unit in SI units. They are literals, since bundlers keep any product that they cannot fold.

/** A gram, in kg. */
export const gram: number = 0.001;
/** A tonne, in kg. */
export const metricTon: number = 1000;
/** A grain, 1/7000 pound, in kg. */
export const grain: number = 6.479891e-5;
/** An avoirdupois pound, in kg. */
export const lb: number = 0.45359237;
/** An avoirdupois pound, in kg. */
export const pound: number = lb;
/** The mass that a pound-force accelerates by an inch per second squared, in kg. */
export const blob: number = 175.12683524647636;
/** The mass that a pound-force accelerates by an inch per second squared, in kg. */
export const slinch: number = blob;
/** The mass that a pound-force accelerates by a foot per second squared, in kg. */
export const slug: number = 14.593902937206364;
/** An ounce, 1/16 pound, in kg. */
export const oz: number = 0.028349523125;
/** An ounce, 1/16 pound, in kg. */
export const ounce: number = oz;
/** A stone, 14 pounds, in kg. */
export const stone: number = 6.35029318;
/** 2240 pounds, in kg. */
export const longTon: number = 1016.0469088;
/** 2000 pounds, in kg. */
export const shortTon: number = 907.18474;
/** 480 grains, in kg. */
export const troyOunce: number = 0.0311034768;
/** 12 troy ounces, in kg. */
export const troyPound: number = 0.3732417216;
/** A metric carat, in kg. */
export const carat: number = 0.0002;
/** A degree, in radians. */
export const degree: number = 0.017453292519943295;
/** 1/60 degree, in radians. */
export const arcmin: number = 0.0002908882086657216;
/** 1/60 degree, in radians. */
export const arcminute: number = arcmin;
/** 1/3600 degree, in radians. */
export const arcsec: number = 4.84813681109536e-6;
/** 1/3600 degree, in radians. */
export const arcsecond: number = arcsec;
/** A minute, in seconds. */
export const minute: number = 60;
/** An hour, in seconds. */
export const hour: number = 3600;
/** A day, in seconds. */
export const day: number = 86400;
/** A week, in seconds. */
export const week: number = 604800;
/** 365 days, in seconds. */
export const year: number = 31536000;
/** 365.25 days, in seconds. */
export const JulianYear: number = 31557600;
/** An inch, in metres. */
export const inch: number = 0.0254;
/** 12 inches, in metres. */
export const foot: number = 0.3048;
/** 3 feet, in metres. */
export const yard: number = 0.9144;
/** 5280 feet, in metres. */
export const mile: number = 1609.344;
/** 1/1000 inch, in metres. */
export const mil: number = 2.54e-5;
/** A typographic point, 1/72 inch, in metres. */
export const pt: number = 0.00035277777777777776;
/** A typographic point, 1/72 inch, in metres. */
export const point: number = pt;
/** A US survey foot, 1200/3937 metres. */
export const surveyFoot: number = 0.3048006096012192;
/** 5280 survey feet, in metres. */
export const surveyMile: number = 1609.3472186944373;
/** A nautical mile, in metres. */
export const nauticalMile: number = 1852;
/** A femtometre, in metres. */
export const fermi: number = 1e-15;
/** An ångström, in metres. */
export const angstrom: number = 1e-10;
/** A micrometre, in metres. */
export const micron: number = 1e-6;
/** The astronomical unit, in metres. */
export const au: number = 149597870700;
/** The astronomical unit, in metres. */
export const astronomicalUnit: number = au;
/** The distance that light travels in a Julian year, in metres. */
export const lightYear: number = 9460730472580800;
/** The distance at which an astronomical unit spans an arcsecond, in metres. */
export const parsec: number = 3.085677581491367e16;
/** The standard atmosphere, in pascals. */
export const atm: number = 101325;
/** The standard atmosphere, in pascals. */
export const atmosphere: number = atm;
/** A bar, in pascals. */
export const bar: number = 100000;
/** 1/760 atmosphere, in pascals. */
export const torr: number = 133.32236842105263;
/** 1/760 atmosphere, in pascals. */
export const mmHg: number = torr;
/** A pound-force per square inch, in pascals. */
export const psi: number = 6894.757293168361;
/** A hectare, in m². */
export const hectare: number = 10000;
/** 43,560 square feet, in m². */
export const acre: number = 4046.8564224;
/** A litre, in m³. */
export const liter: number = 0.001;
/** A litre, in m³. */
export const litre: number = liter;
/** A US gallon, 231 cubic inches, in m³. */
export const gallon: number = 0.003785411784;
/** A US gallon, 231 cubic inches, in m³. */
export const gallonUS: number = gallon;
/** 1/128 US gallon, in m³. */
export const fluidOunce: number = 2.95735295625e-5;
/** 1/128 US gallon, in m³. */
export const fluidOunceUS: number = fluidOunce;
/** A barrel of oil, 42 US gallons, in m³. */
export const bbl: number = 0.158987294928;
/** A barrel of oil, 42 US gallons, in m³. */
export const barrel: number = bbl;
/** An imperial gallon, in m³. */
export const gallonImp: number = 0.00454609;
/** 1/160 imperial gallon, in m³. */
export const fluidOunceImp: number = 2.84130625e-5;
/** A kilometre per hour, in m/s. */
export const kmh: number = 0.2777777777777778;
/** A mile per hour, in m/s. */
export const mph: number = 0.44704;
/** The speed of sound in air at 15 °C and one atmosphere, roughly, in m/s. */
export const mach: number = 340.5;
/** The speed of sound in air at 15 °C and one atmosphere, roughly, in m/s. */
export const speedOfSound: number = mach;
/** A nautical mile per hour, in m/s. */
export const knot: number = 0.5144444444444445;
/** 0 °C, in kelvins. */
export const zeroCelsius: number = 273.15;
/** A difference of 1 °F, in kelvins. */
export const degreeFahrenheit: number = 0.5555555555555556;
/** An electronvolt, in joules. */
export const eV: number = 1.602176634e-19;
/** An electronvolt, in joules. */
export const electronVolt: number = eV;
/** A thermochemical calorie, in joules. */
export const calorie: number = 4.184;
/** A thermochemical calorie, in joules. */
export const calorieTh: number = calorie;
/** An International Table calorie, in joules. */
export const calorieIT: number = 4.1868;
/** An erg, in joules. */
export const erg: number = 1e-7;
/** An International Table British thermal unit, in joules. */
export const Btu: number = 1055.05585262;
/** An International Table British thermal unit, in joules. */
export const BtuIT: number = Btu;
/** A thermochemical British thermal unit, in joules. */
export const BtuTh: number = 1054.3502644888888;
/** A ton of TNT, 10⁹ thermochemical calories, in joules. */
export const tonTNT: number = 4184000000;
/** 550 foot-pounds-force per second, in watts. */
export const hp: number = 745.6998715822701;
/** 550 foot-pounds-force per second, in watts. */
export const horsepower: number = hp;
/** A dyne, in newtons. */
export const dyn: number = 1e-5;
/** A dyne, in newtons. */
export const dyne: number = dyn;
/** The standard weight of a pound, in newtons. */
export const lbf: number = 4.4482216152605;
/** The standard weight of a pound, in newtons. */
export const poundForce: number = lbf;
/** The standard weight of a kilogram, in newtons. */
export const kgf: number = 9.80665;
/** The standard weight of a kilogram, in newtons. */
export const kilogramForce: number = kgf;
