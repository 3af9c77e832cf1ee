import { relative } from 'node:path';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';

test('surflet/noise is one file for the browser, with nothing from Node or the renderer', async () => {
  const bundle = await rolldown({ input: 'dist/noise/index.js', platform: 'browser' });
  const { output } = await bundle.generate({ format: 'esm', minify: true });
  expect(output.map(({ imports }) => imports)).toEqual([[]]);
  const paths = output[0].moduleIds.map((id) => relative('.', id).replaceAll('\\', '/'));
  const homes = paths.flatMap((path) => /^(dist|node_modules)\/[^/]+/.exec(path)?.[0] ?? []);
  expect(new Set(homes)).toEqual(
    new Set([
      ...['support', 'field', 'noise'].map((folder) => `dist/${folder}`),
      ...['fastest-levenshtein', 'fft.js', 'zod'].map((name) => `node_modules/${name}`),
    ]),
  );
});
