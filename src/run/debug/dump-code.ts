import { moduleText } from '../../field/backend/wasm/text.js';
import { generateCode } from '../../scene/compile.js';
import { frameFor } from '../../scene/frame.js';
import { checkScene, type Scene } from '../../scene/scene.js';
import { takeOptions } from '../../support/options.js';
import { perform } from '../../support/work.js';
import { layersFor } from '../jobs/aovs.js';
import { atFrame } from '../jobs/render-image.js';
import { TRACE_OPTIONS, type TraceOptions } from './trace-pixel.js';

/** The WebAssembly that a scene compiles to, in the text format. */
export async function dumpCode(scene: Scene, given: TraceOptions = {}): Promise<string> {
  const options = takeOptions('dumpCode', given, TRACE_OPTIONS);
  const { model } = atFrame(checkScene(scene), options);
  const { frame } = frameFor(model.image, options);
  const { code } = await perform(generateCode(model, frame, layersFor([], model.image.transparent)));
  return moduleText(code);
}
