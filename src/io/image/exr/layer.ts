/** Picks the picture from among a file's parts, layers and channels. */
import { quote } from '../../../support/names.js';
import { unsupported } from '../image-reader.js';
import type { Channel, Part } from './header.js';

export interface Layer {
  readonly part: Part;
  readonly name: string;
  readonly kind: (typeof KINDS)[number];
  /** Grey or three colours, and then any alpha. A colour that the file lacks is 0. */
  readonly channels: readonly (Channel | undefined)[];
}

/** From the most like a picture to the least. Luminance and chroma are the channels RY, Y and BY. */
const KINDS = ['color', 'luminanceChroma', 'grey', 'partialColor', 'vector', 'data'] as const;
/** What renderers call their finished picture. */
const BEAUTY = /(^|[._ ])(combined|beauty|rgba?|composite)($|[._ ])/i;
const MOST_NAMES_SHOWN = 6;

/** A channel's name is its layer's, a full stop, and its own. */
export function splitName(name: string): { layer: string; suffix: string } {
  const dot = name.lastIndexOf('.');
  return { layer: name.slice(0, Math.max(0, dot)), suffix: name.slice(dot + 1) };
}

function interpret(channels: readonly Channel[]): Pick<Layer, 'kind' | 'channels'> | undefined {
  const find = (pattern: RegExp): Channel | undefined =>
    channels.find(({ name }) => pattern.test(splitName(name).suffix));
  const rgb = [/^r(ed)?$/i, /^g(reen)?$/i, /^b(lue)?$/i].map(find);
  const [x, y, z, ry, by, alpha] = [/^x$/i, /^y$/i, /^z$/i, /^ry$/i, /^by$/i, /^a(lpha)?$/i].map(find);
  const as = (kind: Layer['kind'], colors: Layer['channels']) => ({
    kind,
    channels: alpha ? [...colors, alpha] : colors,
  });
  const present = rgb.filter(Boolean);
  if (present.length === 3) return as('color', rgb);
  if (y && ry && by) return as('luminanceChroma', [ry, y, by]);
  if (x && y) return as('vector', [x, y, z]);
  if (y) return as('grey', [y]);
  if (present.length > 0) return as('partialColor', present.length === 1 ? present : rgb);
  if (channels.length === 1) return { kind: 'data', channels };
  const others = channels.filter((channel) => channel !== alpha);
  return others.length === 1 ? as('data', others) : undefined;
}

function layersOf(part: Part): Layer[] {
  const groups = new Map<string, Channel[]>();
  for (const channel of part.channels) {
    const { layer } = splitName(channel.name);
    if (!groups.has(layer)) groups.set(layer, []);
    groups.get(layer)?.push(channel);
  }
  return [...groups].flatMap(([name, channels]) => {
    const meaning = interpret(channels);
    return meaning ? [{ part, name, ...meaning }] : [];
  });
}

/**
 * Lower is better. A whole picture with no layer name, which is also a stereo pair's default view, comes first. Then
 * comes one that is named as the finished picture.
 */
function rankOf({ part, name, kind }: Layer): number {
  const isWhole = KINDS.indexOf(kind) <= KINDS.indexOf('grey');
  const naming = [name === '' && BEAUTY.test(part.name), name === '', BEAUTY.test(name), true].indexOf(true);
  return (isWhole ? naming : 4) * KINDS.length + KINDS.indexOf(kind);
}

export function chooseLayer(parts: readonly Part[]): Layer {
  const flat = parts.filter((part) => !part.isDeep);
  if (flat.length === 0) throw unsupported('deep data in OpenEXR', 'Flatten it to one sample for each pixel.');
  const [best] = flat.flatMap(layersOf).sort((a, b) => rankOf(a) - rankOf(b));
  if (best) return best;
  const names = flat[0].channels.slice(0, MOST_NAMES_SHOWN).map(({ name }) => quote(name));
  throw unsupported(
    `an EXR whose channels (${names.join(', ')}) name no colour`,
    'Save it with R, G and B, or with Y.',
  );
}
