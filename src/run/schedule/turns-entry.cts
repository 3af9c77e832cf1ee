/** The entry for threads that help with a kernel's turns. `worker-entry.cts` says why it is CommonJS. */
export = import('../../field/backend/wasm/turns.js').then((turns) => turns.takeTurns);
