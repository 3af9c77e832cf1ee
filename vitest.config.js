import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/helpers/setup.js'],
    testTimeout: 90_000,
    // Tests import the built code, which is what users run. Node loads it untransformed, once for each core.
    server: { deps: { external: [/\/dist\//, /\/test\/helpers\/(numbers|spectrum)\.js/] } },
    isolate: false,
    maxWorkers: '100%',
    // Compiling hundreds of fields makes much short-lived garbage, which a larger nursery collects less often.
    execArgv: ['--min-semi-space-size=64', '--max-semi-space-size=64'],
  },
});
