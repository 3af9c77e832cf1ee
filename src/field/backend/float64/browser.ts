/** A bundler for the browser takes this in place of `../float64.ts`, and so leaves out the JavaScript back end. */
export { compileToWasm as compileFloat64 } from './wasm.js';
