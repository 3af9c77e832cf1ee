import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as surflet from '../dist/index.js';
import { workspaceWith } from './helpers/commands.js';
import { CUBE, globe, objOf } from './helpers/meshes.js';
import { worstGap } from './helpers/numbers.js';
import { temporaryFolder } from './helpers/scenes.js';

const { createNoise, createRenderer, diff, encodeImage, exportShader, InputError, loadScene, render } = surflet;
const { renderToFiles, texture, writeImage } = surflet;

const BALL = {
  version: 2,
  image: { width: 24, height: 16, samples: 4 },
  objects: [{ shape: 'sphere', material: { color: '0.5 + noise(3 * p + phase)' } }],
};
const GREY = { width: 2, height: 1, pixels: Float32Array.of(0, 0, 0, 1, 1, 1) };

function newRenderer(options) {
  const renderer = createRenderer(options);
  onTestFinished(() => renderer.close());
  return renderer;
}

describe('a scene as data', () => {
  test('gives the floats of the same scene in a file, and is not changed by later edits', async () => {
    const { folder } = workspaceWith({ 'ball.json': JSON.stringify(BALL) });
    const data = structuredClone(BALL);
    const loading = loadScene(data);
    data.objects[0].shape = 'box';
    const renderer = newRenderer();
    const fromFile = await renderer.render(await loadScene(pathToFileURL(join(folder, 'ball.json'))));
    expect((await renderer.render(await loading)).pixels).toEqual(fromFile.pixels);
  });

  test('names its files from `folder`, and takes typed arrays as lists', async () => {
    const { folder } = workspaceWith({ 'cube.obj': objOf(CUBE) });
    const data = { objects: [{ shape: 'mesh', file: 'cube.obj', translate: Float32Array.of(1, 2, 3) }] };
    expect((await loadScene(data, { folder })).model.objects[0].transform.origin).toEqual([1, 2, 3]);
    await loadScene({ objects: [{ shape: 'mesh', file: pathToFileURL(join(folder, 'cube.obj')) }] });
    await expect(loadScene(data)).rejects.toThrow(/objects\[0\]\.file: "cube.obj": cannot be read/);
  });

  const cycle = { objects: [] };
  cycle.objects.push(cycle);
  test.each([
    [{ objects: [{ shape: 'sphere', radus: 2 }] }, /objects\[0\]\.radus: .*Did you mean "radius"/],
    [{ objects: [{ shape: 'sphere', radius: Number.NaN }] }, /radius: expected a number, but found NaN/],
    [{ objects: [{ shape: 'sphere', material: { color: () => 1 } }] }, /material\.color: .*this is a function/],
    [{ objects: [], materials: new Map() }, /materials: .*this is a Map/],
    [{ objects: [{ shape: 'sphere', material: { color: 'nois(p)' } }] }, /material\.color: .*"noise"/],
    [cycle, /must be plain data/],
    [undefined, /not a scene/],
    [[], /not a scene/],
    [new URL('https://example.invalid/a.yaml'), /not a file on this computer/],
  ])('with fault %# is refused with its path', async (data, message) => {
    const error = await loadScene(data).catch((thrown) => thrown);
    expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
  });

  test('must be loaded before it is rendered', async () => {
    await expect(render(BALL)).rejects.toThrow(/Pass the path or the data to loadScene/);
  });
});

describe('a renderer', () => {
  test('gives what `render` gives, whatever it has rendered before, and compiles nothing for a new seed', async () => {
    const renderer = newRenderer({ threads: 2 });
    const scene = await loadScene(BALL);
    const requests = [{ seed: 1 }, { seed: 2 }, { seed: 2, width: 12 }, { seed: 2, width: 12, aov: ['depth'] }];
    const images = await Promise.all(requests.map((options) => renderer.render(scene, { ...options, stats: true })));
    expect(images.map(({ stats }) => stats.seconds.compile > 0)).toEqual([true, false, true, true]);
    expect(images[0].pixels).not.toEqual(images[1].pixels);
    for (const i of [1, 3]) expect(images[i].pixels).toEqual((await render(scene, requests[i])).pixels);
  });

  test('goes on after a render that was stopped or refused, and finishes its work before it closes', async () => {
    const renderer = newRenderer({ threads: 1 });
    const scene = await loadScene(BALL);
    const before = await renderer.render(scene);
    const stop = new AbortController();
    const long = renderer.render(scene, {
      samples: 60_000,
      signal: stop.signal,
      onProgress: () => stop.abort('enough'),
    });
    const waiting = renderer.render(scene, { signal: stop.signal });
    const outcomes = Promise.allSettled([long, waiting, renderer.render(scene, { width: 0 }), renderer.render(scene)]);
    await renderer.close();
    const [stopped, dropped, refused, after] = await outcomes;
    expect([stopped.reason, dropped.reason, refused.reason.name]).toEqual(['enough', 'enough', 'InputError']);
    expect(after.value.pixels).toEqual(before.pixels);
    await expect(renderer.render(scene)).rejects.toThrow(/is closed/);
  });

  test('refuses bad options at once', () => {
    expect(() => createRenderer({ threads: 0 })).toThrow(InputError);
    expect(() => createRenderer({ redis: 'nonsense' })).toThrow(/address of Redis/);
  });

  test('renders one frame of an animation, as the files have it', async () => {
    const renderer = newRenderer();
    const folder = temporaryFolder();
    const [{ files }] = await renderer.renderToFiles(BALL, { frames: 3, output: join(folder, 'ball.pfm') });
    const scene = await loadScene(BALL);
    const frame = await renderer.render(scene, { frames: 3, frame: 2 });
    expect(await Promise.all(files.map(async (file) => (await diff(file, frame)).identical))).toEqual([
      false,
      false,
      true,
    ]);
    await expect(renderer.render(scene, { frames: 3, frame: 3 })).rejects.toThrow(/no frame 3 among 3/);
  });
});

describe('renderToFiles', () => {
  test('reports a bad scene among several, and throws for one alone', async () => {
    const { folder } = workspaceWith({ 'bad.yaml': 'objects: [{ shape: ball }]' });
    const bad = join(folder, 'bad.yaml');
    const outcomes = await renderToFiles([bad, await loadScene(BALL)], { output: folder, format: 'jpg' });
    expect(outcomes).toMatchObject([{ error: { line: 1 } }, { output: join(folder, 'scene-2.jpg'), width: 24 }]);
    expect(readdirSync(folder).sort()).toEqual(['.surflet', 'bad.yaml', 'scene-2.jpg']);
    await expect(renderToFiles(bad, { output: folder })).rejects.toThrow(/bad\.yaml:1/);
  });

  test('keeps its work when it is stopped, and resumes to the same bytes', async () => {
    const renderer = newRenderer({ threads: 1 });
    const folder = temporaryFolder();
    const options = { frames: 4, output: join(folder, 'a.webp'), stats: true };
    const stop = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.5 && stop.abort(new Error('stopped'));
    await expect(renderer.renderToFiles(BALL, { ...options, signal: stop.signal, onProgress })).rejects.toThrow(
      'stopped',
    );
    expect(readdirSync(folder)).toEqual(['a.webp.checkpoint']);
    const [resumed] = await renderer.renderToFiles(BALL, { ...options, resume: true });
    const [whole] = await renderer.renderToFiles(BALL, { ...options, output: join(folder, 'b.webp') });
    expect(readdirSync(folder).sort()).toEqual(['a.webp', 'b.webp']);
    expect(readFileSync(resumed.output)).toEqual(readFileSync(whole.output));
    expect(whole.stats.cameraRays).toBe(4 * 24 * 16 * 4);
    expect(resumed.stats.cameraRays).toBeLessThanOrEqual(whole.stats.cameraRays / 2);
  });
});

describe('images', () => {
  test.each(['png', 'PNG', '.jpg', 'image/webp', 'tif', 'exr', 'pfm'])(
    '%s has the bytes of its file',
    async (format) => {
      const file = join(temporaryFolder(), `a b#.${format.match(/\w+$/)[0]}`);
      await writeImage(GREY, pathToFileURL(file));
      expect(await encodeImage(GREY, format)).toEqual(new Uint8Array(readFileSync(file)));
    },
  );

  test('another decoder reads the bytes', async () => {
    expect([
      ...(await sharp(await encodeImage(GREY, 'png'))
        .raw()
        .toBuffer()),
    ]).toEqual([0, 0, 0, 255, 255, 255]);
    await expect(encodeImage(GREY, 'pgn')).rejects.toThrow(/Did you mean ".png"/);
  });

  test('`diff` measures images in memory, alpha included, and judges them', async () => {
    const dimmer = { ...GREY, pixels: GREY.pixels.map((value) => value / 2) };
    const { rmse, gates } = await diff(GREY, dimmer, { threshold: 0.1, require: 'maxDifference<=0.5' });
    expect(rmse).toBeCloseTo(Math.sqrt(0.125), 6);
    expect(gates.map(({ passed }) => passed)).toEqual([true, false]);
    expect((await diff(dimmer, { ...dimmer, alpha: Float32Array.of(1, 0.5) })).differentPixels).toBe(1);
  });

  test('`texture` samples the noise at the middle of each pixel', async () => {
    const image = await texture('xor', { size: 8, cells: 2, origin: [0, 0, 0.25], seed: 3, set: { antialias: false } });
    const noise = createNoise({ preset: 'xor', seed: 3 });
    const expected = image.pixels.map((_, i) => noise.at(((i % 8) + 0.5) / 4, (7.5 - Math.floor(i / 8)) / 4, 0.25));
    expect(worstGap(image.pixels, expected)).toBeLessThan(1e-5);
    expect(image).toMatchObject({ channels: 1, cells: [2, 2], seamless: false });
  });
});

test('`exportShader` and `texture` give what their commands write', async () => {
  const { run, read } = workspaceWith();
  run('export', 'stabilized', '--seed', 'oak', '--prefix', 'oak', '--period', '8');
  run('texture', 'fbm(p, 2)', '--size', '16', '--normal-map', '-o', 'a.png');
  const { source, table } = await exportShader('stabilized', { seed: 'oak', prefix: 'oak', period: 8 });
  expect(source).toBe(read('stabilized.glsl').toString());
  expect(Buffer.from(table.bytes).equals(read('stabilized.table.bin'))).toBe(true);
  expect(Buffer.from(await encodeImage(await texture('fbm(p, 2)', { size: 16, normalMap: true }), 'png'))).toEqual(
    read('a.png'),
  );
});

test('options and data are taken as they are at the call, though the work comes later', async () => {
  const renderer = newRenderer({ threads: 1 });
  const scene = await loadScene(BALL);
  const folder = temporaryFolder();
  const options = {};
  const data = structuredClone(BALL);
  const started = [8, 16].flatMap((width) => {
    options.width = width;
    data.image.width = width;
    const written = renderer.renderToFiles([data, data], { output: folder }).then(([, second]) => second);
    return [render(scene, options), renderer.render(scene, options), written];
  });
  expect((await Promise.all(started)).map(({ width }) => width)).toEqual([8, 8, 8, 16, 16, 16]);
  expect(readdirSync(folder).sort()).toEqual(['.surflet', 'scene-1.png', 'scene-2.png']);
});

test('`diff` takes an image in memory as it would be shown', async () => {
  const folder = temporaryFolder();
  const heights = await texture('xor', { size: 64, output: join(folder, 'heights.png') });
  const bright = { ...GREY, pixels: GREY.pixels.map(() => 0.2), exposure: 1, tonemap: 'filmic' };
  await writeImage(bright, join(folder, 'bright.png'));
  expect((await diff(heights, join(folder, 'heights.png'))).maxDifference).toBeLessThan(0.51 / 255);
  expect((await diff(join(folder, 'bright.png'), bright)).maxDifference).toBeLessThan(0.51 / 255);
  const sunken = { ...heights, pixels: heights.pixels.map((value) => (value < 0 ? -1 : value)) };
  expect((await diff(heights, sunken)).ssim).toBeLessThan(0.8);
});

test.each([
  [/Await the promise/, () => encodeImage(Promise.resolve(GREY), 'png')],
  [/needs a format/, () => encodeImage(GREY)],
  [/not an image/, () => writeImage('a.png', GREY)],
  [/not an image/, () => diff(new Uint8Array(9), GREY)],
  [/"signal" must be an AbortSignal/, () => texture('xor', { signal: new AbortController() })],
  [/"onProgress" must be a function/, () => renderToFiles(BALL, { onProgress: true })],
  [/"watch" must be true or false/, () => renderToFiles(BALL, { watch: 'false' })],
  [/"require" must be a condition/, () => diff(GREY, GREY, { require: 5 })],
  [/"set" must be an object/, () => loadScene(BALL, { set: ['camera.fov=20'] })],
  [/takes its scenes as files/, () => surflet.compare(BALL, { noise: 'xor' })],
  [/these are bytes/, () => surflet.analyze(new Uint8Array(9))],
])('an argument of the wrong kind is refused: %s', async (message, call) => {
  const error = await call().catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
});

describe('a misspelt option', () => {
  test.each([
    ['sample', 'samples', async (typo) => render(await loadScene(BALL), typo)],
    ['nosie', 'noise', (typo) => loadScene(BALL, typo)],
    ['thread', 'threads', async (typo) => createRenderer(typo).close()],
    ['Width', 'width', async (typo) => newRenderer().render(await loadScene(BALL), typo)],
    ['frame', 'frames', (typo, output) => renderToFiles(BALL, { output, ...typo })],
    ['dept', 'depth', (typo, folder) => writeImage(GREY, join(folder, 'a.png'), typo)],
    ['dept', 'depth', (typo) => encodeImage(GREY, 'png', typo)],
    ['treshold', 'threshold', (typo) => diff(GREY, GREY, typo)],
    ['tiled', 'tile', (typo) => texture('xor', { size: 64, ...typo })],
    ['triangle', 'triangles', (typo) => surflet.bake(BALL, typo)],
    ['equalise', 'equalize', (typo) => surflet.compare(typo)],
    ['prefx', 'prefix', (typo) => exportShader('xor', typo)],
  ])('%s is refused, with the name %s', async (typed, meant, call) => {
    const error = await call({ [typed]: 3 }, temporaryFolder()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`no option "${typed}". Did you mean "${meant}"?`);
  });
});

describe('a program that is bundled with esbuild', () => {
  const PROGRAM = `import { loadScene, render } from 'surflet';
    loadScene(${JSON.stringify(BALL)}).then(render).then(({ width }) => console.log(width));`;

  async function runBundled(outfile, options) {
    const folder = temporaryFolder();
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(resolve('.'), join(folder, 'node_modules/surflet'), 'junction');
    writeFileSync(join(folder, 'package.json'), '{ "name": "app", "version": "1.0.0" }');
    const stdin = { contents: PROGRAM, resolveDir: folder };
    await build({
      stdin,
      bundle: true,
      platform: 'node',
      outfile: join(folder, outfile),
      logLevel: 'silent',
      ...options,
    });
    expect(existsSync(join(folder, outfile))).toBe(true);
    return spawnSync(process.execPath, [outfile], { cwd: folder, encoding: 'utf8' });
  }

  const REQUIRE = "import { createRequire as c } from 'node:module'; const require = c(import.meta.url);";

  test.each([
    ['out.mjs', { format: 'esm' }],
    ['out.cjs', { format: 'cjs' }],
    ['dist/server/out.mjs', { format: 'esm', banner: { js: REQUIRE } }],
  ])('as %s is told what to mark as external', async (outfile, options) => {
    const { status, stderr } = await runBundled(outfile, options);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Error: Surflet cannot run .*--external:surflet/)]);
  });

  test('for a browser gets one error, which names the entry that works there', async () => {
    const { errors } = await runBundled('out.js', { platform: 'browser' }).catch((failure) => failure);
    expect(errors.map(({ text }) => text)).toEqual([expect.stringMatching(/only in Node.*surflet\/noise/)]);
  });

  test('renders once it has done so', async () => {
    expect(await runBundled('out.mjs', { format: 'esm', external: ['surflet'] })).toMatchObject({
      status: 0,
      stdout: '24\n',
    });
  });
});

test('with source maps on, a stack trace names the TypeScript source', () => {
  const program = "import('./dist/index.js').then(({ createNoise }) => createNoise('nonsense'))";
  const { stderr } = spawnSync(process.execPath, ['--enable-source-maps', '-e', program], { encoding: 'utf8' });
  expect(stderr).toMatch(/src[\\/]noise[\\/]recipe-schema\.ts:\d+/);
  const { sources } = JSON.parse(readFileSync('dist/command/main.js.map', 'utf8'));
  expect(sources).toContain('../../src/cli/main.ts');
});

test('a kept renderer gives the floats of a fresh one, whatever changes between scenes', async () => {
  const folder = temporaryFolder();
  const renderer = createRenderer({ threads: 1 });
  const model = {
    shape: 'mesh',
    file: 'model.obj',
    material: { color: '0.5 + noise(3 * p)' },
    rotate: [0, '100 * phase', 0],
  };
  const steps = [
    [globe(200), {}],
    [globe(8), {}],
    [globe(8), { translate: [0.2, 0, 0] }],
    [globe(5), {}],
    [globe(5), { smooth: false }],
    [globe(5), { smooth: false, material: { color: '0.5 + noise(30 * p)' } }],
    [globe(5), { displace: '0.1 * sin(5 * p.x + 4 * phase)' }],
    [globe(5), { displace: '0.1 * sin(5 * p.y + 4 * phase)' }],
  ];
  for (const [i, [mesh, change]] of steps.entries()) {
    writeFileSync(join(folder, 'model.obj'), objOf(mesh));
    const data = {
      image: { width: 12, height: 12, samples: 1 },
      camera: { position: [i, 1, 5] },
      objects: [{ ...model, ...change }],
    };
    const scene = await loadScene(data, { folder });
    await renderer.render(scene, { frames: 3, frame: 1 });
    const options = { frames: 3, frame: 2 };
    expect((await renderer.render(scene, options)).pixels).toEqual(
      (await render(scene, { ...options, threads: 1 })).pixels,
    );
  }
  await renderer.close();
});
