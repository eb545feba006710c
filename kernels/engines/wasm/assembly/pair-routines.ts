// As row-routines.ts, for distances and clustering. A bundle that only summarises leaves these out.
export * from './labels';
export * from './nearest';
export { packPanels } from './panels';
export { screenCentres } from './screen';
export { compactRows, searchRows } from './triangle';
export { mergeRows } from './unions';
