/** Unwrapping's entry for the pool's threads. The render's `worker-entry.cts` says why it is CommonJS. */
export = import('./charts.js').then((charts) => charts.chartsOf);
