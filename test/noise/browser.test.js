import { once } from 'node:events';
import { createServer } from 'node:http';
import { rolldown } from 'rolldown';
import { expect, onTestFinished } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { browserTest, openPage } from '../helpers/browser.js';

browserTest('the noise library gives the same values in a browser', async () => {
  const bundle = await rolldown({ input: 'dist/noise/index.js', platform: 'browser' });
  const [{ code, imports }] = (await bundle.generate({ format: 'iife', name: 'surflet' })).output;
  const { page, errors } = await openPage();
  await page.addScriptTag({ content: code });
  const recipes = Object.keys(PRESETS).map((preset) => ({
    preset,
    seed: 'oak',
    period: preset === 'two-level' ? 72 : 8,
  }));
  const sample = (noise) => [
    noise.at(0.3, 1.7, 2.2, 0, 3, 4),
    ...noise.fill(new Float32Array(1), Float32Array.of(5.1, -2, 0.4), Float32Array.of(1, 0, 0)),
  ];
  const values = await page.evaluate(
    `${JSON.stringify(recipes)}.map((recipe) => (${sample})(surflet.createNoise(recipe)))`,
  );
  expect([imports, errors, values]).toEqual([[], [], recipes.map((recipe) => sample(createNoise(recipe)))]);
});

const POLICY = "default-src 'none'; img-src data:; script-src 'self' 'wasm-unsafe-eval'";

const RECIPES = [
  ...Object.keys(PRESETS).map((preset) => ({ preset, seed: 'elm', period: preset === 'two-level' ? 72 : 8 })),
  { preset: 'surface' },
  { preset: 'stabilized', table: { shape: [2, 2, 2], values: [0.1, -0.4, 0.3, 0.2, -0.1, 0.5, -0.3, -0.2] } },
];

function useEverything(noise) {
  const place = [0.3, 1.7, 2.2, 0, 3, 4];
  const [filled] = noise.fill(new Float32Array(1), Float32Array.of(5.1, -2, 0.4), Float32Array.of(1, 0, 0));
  const { mean, deviation, range } = noise.statistics();
  return [noise.at(...place), ...noise.gradient(...place), filled, mean, deviation, ...range];
}

/** Runs in the page or a worker. It ends by breaking the policy, which shows that it is enforced and reported. */
async function runUnderPolicy(importLibrary, recipes, use) {
  const violations = [];
  const controlReported = new Promise((resolve) => {
    addEventListener('securitypolicyviolation', ({ blockedURI, sourceFile }) => {
      const file = sourceFile.split('/').pop();
      violations.push(`${blockedURI} in ${file}`);
      if (file === 'run.js') resolve();
    });
  });
  const { createNoise } = await importLibrary();
  const values = recipes.map((recipe) => use(createNoise(recipe)));
  try {
    return { evaluated: new Function('return 1')() };
  } catch (error) {
    await controlReported;
    return { values, violations, refusal: error.name };
  }
}

/** Serves each of `files` with the policy, and returns the address of the page. */
async function serve(files) {
  const server = createServer(({ url }, response) => {
    const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(url in files ? 200 : 404, {
      'Content-Type': `${type}; charset=utf-8`,
      'Content-Security-Policy': POLICY,
    });
    response.end(files[url]);
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

browserTest.for([
  ['the page', `import('/run.js').then(({ outcome }) => outcome)`],
  [
    'a worker',
    `new Promise((resolve) => { new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => resolve(data); })`,
  ],
])('the noise library breaks no policy that allows only WebAssembly, in %s', async ([, start]) => {
  const bundle = await rolldown({ input: 'dist/noise/index.js', platform: 'browser' });
  const [{ code }] = (await bundle.generate({ format: 'esm', minify: true })).output;
  const { page } = await openPage();
  // The page starts the work itself, because code that the debugger runs is exempt from the policy.
  const address = await serve({
    '/': '<!doctype html><link rel="icon" href="data:,"><script src="/page.js"></script>',
    '/page.js': `globalThis.outcome = ${start};`,
    '/worker.js': `import { outcome } from '/run.js'; outcome.then(postMessage, (error) => postMessage(String(error)));`,
    '/run.js': `export const outcome = (${runUnderPolicy})(() => import('/noise.js'), ${JSON.stringify(RECIPES)}, ${useEverything});`,
    '/noise.js': code,
  });
  await page.goto(address);
  const { values, ...rest } = await page.evaluate(() => globalThis.outcome);
  expect(rest).toEqual({ violations: ['eval in run.js'], refusal: 'EvalError' });
  // Engines differ in the last digits of sine and its kin.
  const wanted = RECIPES.map((recipe) => useEverything(createNoise(recipe)).map((value) => expect.closeTo(value, 11)));
  expect(values).toEqual(wanted);
});
