import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { CONTROLS, standingOf, withChoice } from '../../dist/explore/choices.js';
import { designIn, FIRST_DESIGN, fragmentOf } from '../../dist/explore/design.js';
import { servePage } from '../../dist/explore/server.js';
import { shaderFor } from '../../dist/export/shader/noise-shader.js';
import { createNoise } from '../../dist/index.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { browserTest, openPage } from '../helpers/browser.js';
import { rowsOfPfm, workspaceWith } from '../helpers/commands.js';

const FLAT = `
image: { width: 1, height: 1, samples: 1 }
camera: { type: orthographic, position: [0.3, 5, 0.4], target: [0.3, 0, 0.4], up: [0, 0, -1], height: 0.001 }
objects: [{ shape: plane, material: { emission: 2 + noise(p) } }]
`;

async function settledOn(page) {
  await page.waitForFunction(
    () => document.querySelector('[aria-busy]') && !document.querySelector('[aria-busy=true]'),
  );
  return page.$$eval('.panel', (panels) =>
    panels.map((panel) => ({
      pictures: [...panel.querySelectorAll('canvas')].map((canvas) => canvas.toDataURL()),
      lowLeak: Number.parseFloat(panel.querySelector('[data-measure=lowLeak] td').textContent),
    })),
  );
}

async function saveFrom(page, label, folder) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByText(label).first().click()]);
  await file.saveAs(join(folder, file.suggestedFilename()));
  return readFileSync(join(folder, file.suggestedFilename()), 'utf8');
}

browserTest('a noise is designed, compared, saved and rendered', async () => {
  const { folder, run, start, read } = workspaceWith({ 'flat.yaml': FLAT, 'first.yaml': 'preset: wide\nhash: mix' });
  const server = start('explore', 'first.yaml', '--port', '0', '--json');
  await server.says(/}/);
  const { url } = JSON.parse(server.output);
  const { page, errors, requests } = await openPage();
  const settled = () => settledOn(page);
  const option = (group, name) => page.getByRole('group', { name: group }).getByRole('radio', { name });
  const save = (label) => saveFrom(page, label, folder);

  await page.goto(url);
  const [solid] = await settled();
  // Everything from here on needs no server.
  expect(await server.stop('SIGINT')).toBe(130);
  await page.getByRole('button', { name: 'Pin to compare' }).press('Enter');
  await option('Projection', 'none').press('ArrowRight');
  const [projected, pinned] = await settled();
  expect(pinned.lowLeak).toBe(solid.lowLeak);
  expect(solid.pictures.length).toBeGreaterThan(0);
  expect(projected.pictures).toHaveLength(solid.pictures.length);
  expect(pinned.pictures).toEqual(solid.pictures);
  expect(projected.pictures.filter((picture) => solid.pictures.includes(picture))).toEqual([]);
  expect([solid.lowLeak > 5, projected.lowLeak < 0.6]).toEqual([true, true]);
  expect(await page.evaluate(() => document.activeElement.value)).toBe('full');
  expect(await option('Kernel', 'separable').isDisabled()).toBe(true);
  expect(await page.getByRole('group', { name: 'Kernel' }).innerText()).toContain('needs a radial kernel');

  const recipe = { preset: 'wide', hash: 'mix', projection: 'full' };
  expect(designIn(new URL(page.url()).hash)).toMatchObject({ recipe, pinned: { preset: 'wide', hash: 'mix' } });
  expect(parse(await save('Save recipe'))).toEqual(recipe);
  expect(await save('Save GLSL')).toBe(shaderFor(resolveRecipe(recipe), {}).source);
  expect(run('render', 'flat.yaml', '--noise', 'wide.yaml', '-o', 'flat.pfm').status).toBe(0);
  expect(rowsOfPfm(read('flat.pfm'))[0][0][0]).toBeCloseTo(2 + createNoise(recipe).at(0.3, 0, 0.4, 0, 1, 0), 4);

  await page.getByRole('button', { name: 'Unpin' }).click();
  await page.getByRole('slider', { name: 'Tilt' }).press('Home');
  const [level] = await settled();
  expect(level.pictures.map((picture, i) => picture === projected.pictures[i]).slice(0, 3)).toEqual([
    false,
    true,
    false,
  ]);

  await page.getByRole('textbox', { name: 'Period' }).fill('2.5');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').innerText()).toContain('whole number');
  await page.evaluate(() => location.assign('#preset=<img src=x>'));
  await page.getByRole('status').getByText('<img src=x>').waitFor();
  expect(errors).toEqual([]);
  expect(requests.length).toBeGreaterThan(0);
  expect(requests.filter((address) => !address.includes(new URL(url).origin))).toEqual([]);
});

browserTest('octaves, a warp and a shape change the pictures, and are saved and opened again', async () => {
  const { folder, run, start, read } = workspaceWith();
  const urlOf = async (...words) => {
    const server = start('explore', ...words, '--port', '0', '--json');
    await server.says(/}/);
    return JSON.parse(server.output).url;
  };
  const { page, errors } = await openPage();
  const measure = async (name) => Number(await page.locator(`[data-measure=${name}] td`).innerText());
  let pictures = [];
  const changed = async () => {
    const before = pictures;
    [{ pictures }] = await settledOn(page);
    return pictures.map((picture, i) => picture !== before[i]);
  };
  await page.goto(await urlOf('projected-half'));
  await changed();
  const narrow = await measure('bandwidth');
  expect([(await measure('edgeJump')) > 0.8, (await measure('roughening')) > 1.5]).toEqual([true, true]);

  for (const name of ['box', 'bumpy', 'rounded']) {
    await page.getByRole('radio', { name }).check();
    expect(await changed()).toEqual([false, true, false, false]);
  }
  await page.getByRole('slider', { name: 'Octaves' }).fill('3');
  expect([await changed(), (await measure('bandwidth')) > narrow + 0.5]).toEqual([[true, true, true, false], true]);
  await page.getByRole('slider', { name: 'Warp' }).fill('1.5');
  expect(await changed()).toEqual([true, true, true, false]);

  await saveFrom(page, 'Save recipe', folder);
  const shader = await saveFrom(page, 'Save GLSL', folder);
  expect(run('export', 'projected-half.yaml', '-o', 'own.glsl').status).toBe(0);
  expect(`${read('own.glsl')}`).toBe(shader);
  expect(designIn(new URL(await urlOf('projected-half.yaml')).hash)).toEqual({
    ...FIRST_DESIGN,
    recipe: { preset: 'projected-half' },
    octaves: 3,
    warp: 1.5,
  });
  expect(errors).toEqual([]);
});

test('the server answers only to its own name, and only with its own files', async ({ onTestFinished }) => {
  const server = await servePage(0);
  onTestFinished(() => server.close().closeAllConnections());
  const { address, port } = server.address();
  const statusOf = (options) =>
    new Promise((resolve) =>
      request({ host: address, port, ...options }, (response) => resolve(response.resume().statusCode)).end(),
    );
  const all = (list) => Promise.all(list.map(statusOf));
  expect(address).toBe('127.0.0.1');
  expect(await all([{}, { path: '/main.js?a' }, { headers: { host: `LocalHost:${port}` } }])).toEqual([200, 200, 200]);
  const hosts = [`example.test:${port}`, `127.0.0.1.example.test:${port}`, '127.0.0.1'];
  expect(await all(hosts.map((host) => ({ headers: { host } })))).toEqual([403, 403, 403]);
  const paths = ['/package.json', '/../index.js', '/%2e%2e/index.js', '/main.LICENSES.txt', '//', '/%'];
  expect(await all(paths.map((path) => ({ path })))).toEqual(paths.map(() => 404));
  expect(await statusOf({ method: 'POST' })).toBe(405);
  const taken = workspaceWith().run('explore', '--port', `${port}`);
  expect([taken.status, taken.stderr]).toEqual([2, expect.stringContaining('is taken')]);
});

test('each part in the published schema has a control with its options', () => {
  const { properties } = JSON.parse(readFileSync('scene.schema.json', 'utf8')).properties.noise.anyOf[1];
  const optionsOf = (key) => CONTROLS.find((control) => control.key === key).options;
  for (const key of ['lattice', 'hash', 'gradients', 'falloff', 'kernel', 'jitter', 'period', 'projection', 'seed'])
    expect(optionsOf(key)).toEqual(properties[key].enum);
});

test('any run of enabled choices is kept, and survives its address', () => {
  const typed = { seed: ['7', '007', 'a&b=c #,%', ''], period: ['72', ''] };
  let choices = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom(...CONTROLS), fc.nat()), { minLength: 6 }), (moves) => {
      let { recipe } = FIRST_DESIGN;
      for (const [control, pick] of moves) {
        const { objection, refusals } = standingOf(control, recipe);
        const texts = control.options ?? typed[control.key] ?? ['0', '0.35', '1'];
        const text = texts[pick % texts.length];
        if (objection || refusals.has(text)) continue;
        recipe = withChoice(recipe, control.key, text);
        choices++;
        if (text) expect(standingOf(control, recipe).text).toBe(text);
      }
      const design = { ...FIRST_DESIGN, recipe, pinned: recipe };
      expect(designIn(fragmentOf(design))).toEqual(design);
    }),
    { seed: 8, numRuns: 60 },
  );
  expect(choices).toBeGreaterThan(100);
});
