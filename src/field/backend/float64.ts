/**
 * Compiles fields to a function of one sample in float64. The two back ends give the same bits. Node uses JavaScript,
 * which needs no WebAssembly memory. Anywhere else uses WebAssembly, because a Content-Security-Policy may forbid
 * `new Function`, and would report even an attempt that is caught.
 */
import type { Field } from '../algebra.js';
import type { Float64Field } from './float64/compiled.js';
import { compileToJavaScript } from './float64/javascript.js';
import { compileToWasm } from './float64/wasm.js';

/** A bundler's stand-in for `process` has no such version. Electron's pages and workers have one, but obey a policy. */
let canGenerateJavaScript = Boolean(globalThis.process?.versions?.node && !process.versions.electron);

export function compileFloat64(parameters: readonly Field[], fields: readonly Field[]): Float64Field {
  try {
    if (canGenerateJavaScript) return compileToJavaScript(parameters, fields);
  } catch (error) {
    // Node throws this under --disallow-code-generation-from-strings.
    if (!(error instanceof EvalError)) throw error;
    canGenerateJavaScript = false;
  }
  return compileToWasm(parameters, fields);
}
