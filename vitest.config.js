import { defineConfig } from 'vitest/config';

/** The statistical, thread, browser and farm tests and the manual's examples, which `npm run test:slow` runs. */
const SLOW = [
  'test/farm/*.test.js',
  'test/bake/{browser,maps,shaders,shapes,viewers}.test.js',
  'test/material/grain.test.js',
  'test/manual-examples.test.js',
  'test/scene/{materials,preset-figures}.test.js',
  'test/render/{brightness,grain,insides,light-sampling,panes,paths,schedule,surfaces,textures,volumes,voxels}.test.js',
  'test/geometry/{carving,mean-normals,sampled-pictures,shapes}.test.js',
  'test/quality/{measures,modules,real-surfaces}.test.js',
  'test/cli/{explore,long-jobs,memory-limit,quality}.test.js',
  'test/noise/{browser,parts,shader,spectra,statistics}.test.js',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'slow' ? SLOW : ['test/**/*.test.js'],
    exclude: mode === 'slow' ? [] : SLOW,
    setupFiles: ['test/helpers/setup.js'],
    testTimeout: mode === 'slow' ? 180_000 : 90_000,
    // Tests import the built code, which is what users run. Node loads it untransformed, once for each core.
    server: { deps: { external: [/\/dist\//, /\/test\/helpers\/(numbers|spectrum)\.js/] } },
    isolate: false,
    maxWorkers: '100%',
    // Compiling hundreds of fields makes much short-lived garbage, which a larger nursery collects less often.
    execArgv: ['--min-semi-space-size=64', '--max-semi-space-size=64'],
  },
}));
