import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../helpers/scenes.js';

const printed = (program) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' });

test('the stored figures are those that a fresh process measures: if not, run `npm run schema`', () => {
  const outfile = join(temporaryFolder(), 'tool.mjs');
  buildSync({ entryPoints: ['tools/preset-figures.ts'], outfile, format: 'esm' });
  const program = `import { figuresModule, measurePresets } from '${pathToFileURL(outfile)}';
    process.stdout.write(figuresModule(await measurePresets(new URL('${pathToFileURL('dist/')}'))));`;
  expect(printed(program)).toBe(readFileSync('src/noise/figures/presets.ts', 'utf8'));
});

test('the bundled scenes measure nothing, and a new seed does', () => {
  const program = `import { dumpCode, loadScene } from '${pathToFileURL('dist/index.js')}';
    import { measuredFigures } from '${pathToFileURL('dist/noise/figures/kept.js')}';
    measuredFigures.find = (key, measure) => (console.log(JSON.parse(key.slice(key.indexOf(' '))).seed), measure());
    for (const file of ['scenes/starter.yaml', 'bench/peers/rock.yaml', 'bench/peers/terrain.yaml']) await dumpCode(await loadScene(file));
    await dumpCode(await loadScene('scenes/starter.yaml', { noise: { preset: 'improved', seed: 77 } }));`;
  expect(new Set(printed(program).trim().split('\n'))).toEqual(new Set(['77']));
});
