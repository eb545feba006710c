import { drawInTurn, type Draw } from '../engines/cpu/random.js';
import { preferNative } from './cpu.js';

export const draw: Draw = (...args) => preferNative('draw', drawInTurn)(...args);
