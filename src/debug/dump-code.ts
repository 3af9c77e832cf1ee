import { moduleText } from '../field/backend/wasm/text.js';
import { layersFor } from '../jobs/aovs.js';
import { generateCode } from '../scene/compile.js';
import { frameFor } from '../scene/frame.js';
import { checkScene, type Scene } from '../scene/load.js';
import { warnOfUnknownOptions } from '../support/options.js';
import { perform } from '../support/work.js';
import type { TraceOptions } from './trace-pixel.js';

/** The WebAssembly that a scene compiles to, in the text format. */
export async function dumpCode(scene: Scene, options: TraceOptions = {}): Promise<string> {
  warnOfUnknownOptions('dumpCode', options, ['width', 'height', 'samples', 'seed']);
  const { model } = checkScene(scene);
  const { frame } = frameFor(model.image, options);
  const { code } = await perform(generateCode(model, frame, layersFor([], model.image.transparent)));
  return moduleText(code);
}
