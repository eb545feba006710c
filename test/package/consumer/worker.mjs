import { run } from './bundled.mjs';

run().then(postMessage, reportError);
