import { run } from './bundled.mjs';

run().then((result) => console.log(JSON.stringify(result)));
