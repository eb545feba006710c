import { run } from './bundled.mjs';

window.runInPage = run;
