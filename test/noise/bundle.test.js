import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';

const MOST_BYTES = 100_000;

test('surflet/noise is one small file once it is bundled for the browser', async () => {
  const bundle = await rolldown({ input: 'dist/noise/index.js', platform: 'browser' });
  const { output } = await bundle.generate({ format: 'esm', minify: true });
  expect(output.map(({ imports }) => imports)).toEqual([[]]);
  expect(Buffer.byteLength(output[0].code)).toBeLessThan(MOST_BYTES);
});
