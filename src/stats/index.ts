export * from './summary/index.js';
