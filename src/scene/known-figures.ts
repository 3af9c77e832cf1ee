/** Importing this spares the presets their measuring. It is here, and not in `noise`, to keep `surflet/noise` small. */
import { figures } from '../noise/kept-figures.js';
import { PRESET_FIGURES } from './preset-figures.js';

/** Finds a figure that is not stored. Tools replace it, to see which those are. */
export const unknown = { find: figures.find };

figures.find = (key, measure) => {
  const space = key.indexOf(' ');
  const [name, known] = [key.slice(0, space), PRESET_FIGURES[key.slice(space + 1)]];
  return known && name in known ? known[name] : unknown.find(key, measure);
};
