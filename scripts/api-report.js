// Rewrites the API report from the build. A test fails for as long as the two differ.
import { writeFileSync } from 'node:fs';
import { printReport, REPORT_PATH } from './api/report.js';
import { readSurface } from './api/surface.js';

const surface = readSurface('.');
writeFileSync(REPORT_PATH, printReport(surface));
console.log(`Wrote ${surface.exported.length} exports to ${REPORT_PATH}`);
