// Sample tables from the vega-datasets package, for Node.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';

export const SAMPLES = {
  penguins: { title: 'Palmer penguins', file: 'penguins.json' },
  cars: { title: 'Cars, 1970 to 1982', file: 'cars.json' },
  countries: { title: 'Health and income by country', file: 'gapminder-health-income.csv' },
  weather: { title: 'Seattle weather', file: 'seattle-weather.csv' },
  flights: { title: '10,000 flights', file: 'flights-10k.json' },
};

/** The bytes of a sample as a CSV file. */
export function readSample({ file }) {
  const bytes = readFileSync(new URL(`../data/${file}`, import.meta.resolve('vega-datasets')));
  return file.endsWith('.json') ? Buffer.from(Papa.unparse(JSON.parse(bytes))) : bytes;
}
