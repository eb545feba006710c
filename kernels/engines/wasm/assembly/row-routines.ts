// AssemblyScript, compiled once with `Real` as f32 and once as f64. Nothing here allocates or keeps
// state. A row operation takes the number of rows, the address of its output, then the address, row
// stride in bytes and width of each operand, and last the address of its working space.
export { argsort } from './argsort';
export { inversions } from './inversions';
export { concat, cumsum, midranks, take } from './lookup';
export { countBelow, countUpTo } from './search';
export { selectRanks as select } from './select';
export { sort } from './sort';
export { tally } from './tally';
export { transpose } from './transpose';
