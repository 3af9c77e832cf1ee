import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/helpers/setup.js'],
    testTimeout: 90_000,
    maxWorkers: '100%',
  },
});
