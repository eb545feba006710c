// Playwright drives only its own build of Firefox, so here the page asks the server what to run.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { closeServer } from './browser.js';

const PAGE = `<script type="module">
  const loaded = import('/script.js');
  for (let failure = ''; ; ) {
    const index = await (await fetch('/next', { method: 'POST', body: failure })).json();
    failure = await loaded
      .then(() => runTest(index))
      .then(() => '', (error) => error + '\\n' + error?.stack);
  }
</script>`;

const SWITCHED_OFF = [
  'app.normandy.enabled',
  'app.update.auto',
  'browser.newtabpage.enabled',
  'browser.region.update.enabled',
  'browser.safebrowsing.blockedURIs.enabled',
  'browser.safebrowsing.downloads.enabled',
  'browser.safebrowsing.malware.enabled',
  'browser.safebrowsing.phishing.enabled',
  'browser.search.update',
  'browser.shell.checkDefaultBrowser',
  'datareporting.healthreport.uploadEnabled',
  'datareporting.policy.dataSubmissionEnabled',
  'dom.push.connection.enabled',
  'extensions.getAddons.cache.enabled',
  'extensions.systemAddon.update.enabled',
  'extensions.update.enabled',
  'media.gmp-manager.updateEnabled',
  'network.captive-portal-service.enabled',
  'network.connectivity-service.enabled',
  'network.proxy.allow_bypass',
  'network.proxy.failover_direct',
  'toolkit.telemetry.enabled',
  // It would give a generic name for the driver.
  'webgl.sanitize-unmasked-renderer',
];

/** Whatever Firefox still wants from the network goes to the tests' own server, which refuses it. */
function preferences(port) {
  const values = {
    ...Object.fromEntries(SWITCHED_OFF.map((name) => [name, false])),
    'webgl.force-enabled': true,
    'dom.max_script_run_time': 0,
    'browser.startup.homepage_override.mstone': 'ignore',
    'browser.preonboarding.enabled': false,
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': port,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': port,
  };
  return Object.entries(values)
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join('');
}

/** Emits `idle`, with the last test's failure and the response that names the next test. */
function serve(script, events) {
  const files = new Map([
    ['/', ['text/html', PAGE]],
    ['/script.js', ['text/javascript', script]],
  ]);
  return createServer(async (request, response) => {
    if (request.url === '/next') {
      events.emit('idle', { failure: await text(request), response });
      return;
    }
    const [type, body] = files.get(request.url) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
}

/** Starts Firefox on a script that defines the global `runTest(index)`. */
export async function openInFirefox(script, env) {
  const events = new EventEmitter();
  const server = serve(script, events);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const profile = mkdtempSync(join(tmpdir(), 'tensorstats-'));
  writeFileSync(join(profile, 'user.js'), preferences(port));

  const firefox = spawn(
    process.env.FIREFOX_BIN ?? 'firefox-esr',
    ['--no-remote', '--profile', profile, `http://127.0.0.1:${port}/`],
    { env: { ...process.env, ...env, HOME: profile }, stdio: 'ignore' },
  );
  const ended = once(firefox, 'exit').then(
    ([code, signal]) => [{ failure: `Firefox ended with ${signal ?? code}` }],
    (error) => [{ failure: `Firefox did not start: ${error.message}` }],
  );
  const nextIdle = () => Promise.race([once(events, 'idle'), ended]);
  let idle = nextIdle();
  return {
    async runTest(index) {
      const [{ response }] = await idle;
      idle = nextIdle();
      response?.end(String(index));
      const [{ failure }] = await idle;
      if (failure) {
        throw new Error(failure);
      }
    },
    async close() {
      firefox.kill();
      await Promise.all([ended, closeServer(server)]);
      rmSync(profile, { recursive: true, maxRetries: 5 });
    },
  };
}
