/**
 * Piscina loads a thread's file by `require`. Node aborts the whole process if a thread is ended while it requires an ES
 * module, and a small render can end before a spare thread has loaded. So this file is CommonJS, and imports the rest.
 */
export = import('./worker.js').then((worker) => worker.default);
