/** Wavefront's MTL, with the usual keywords for physically based materials. A line that makes no sense is passed over. */
import type { FileImage, FileMap, FileMaterial, Mapped } from '../../geometry/mesh/file-material.js';
import { fold } from '../../support/names.js';
import { decodeText } from '../text/text.js';
import type { ReadBeside } from './gltf-file.js';

type Lines = Map<string, string>;

/** An option of a map, with its numbers or its one word. */
const OPTION = /^-(\w+)((?:\s+[-+]?[\d.]+(?:e[-+]?\d+)?(?=\s))+|\s+\S+)\s+/i;
/** The illumination models that refract. */
const GLASS_MODELS = [4, 6, 7, 9];
/** The range of a bump map at `-bm 1`, as a share of a unit of uv. */
const BUMP_HEIGHT = 0.005;

const numbersIn = (text = ''): number[] =>
  text
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => Number(word.replace(',', '.')))
    .filter(Number.isFinite);

function mapOf(
  line: string | undefined,
  imageNamed: (name: string) => FileImage,
): (FileMap & { gain: number }) | undefined {
  if (!line) return undefined;
  const options: Lines = new Map();
  let rest = line;
  for (let match = OPTION.exec(rest); match; match = OPTION.exec(rest)) {
    options.set(fold(match[1]), match[2].trim());
    rest = rest.slice(match[0].length);
  }
  const [wide = 1, high = 1] = numbersIn(options.get('s'));
  const [x = 0, y = 0] = numbersIn(options.get('o'));
  const wrap = fold(options.get('clamp') ?? '') === 'on' ? 'clamp' : 'repeat';
  return {
    image: imageNamed(rest.replace(/^"(.*)"$/, '$1')),
    sampler: { wraps: [wrap, wrap] },
    matrix: [
      [wide, 0, x],
      [0, high, 1 - high - y],
    ],
    gain: numbersIn(options.get('bm'))[0] ?? 1,
  };
}

function materialOf(lines: Lines, imageNamed: (name: string) => FileImage): FileMaterial {
  const numberAt = (key: string): number | undefined => numbersIn(lines.get(key))[0];
  /** Exporters leave a stale value beside a map, so the map replaces it. The value stands in for a map that is missing. */
  const mapped = (key: string, otherwise: readonly number[]): Mapped => {
    const given = numbersIn(lines.get(key));
    return {
      factor: otherwise.map((value, i) => given[i] ?? given[0] ?? value),
      map: mapOf(lines.get(`map_${key}`), imageNamed),
      isReplaced: true,
    };
  };
  const bump = mapOf(lines.get('map_bump') ?? lines.get('bump'), imageNamed);
  const normal = mapOf(lines.get('norm'), imageNamed);
  const opacity = mapped('d', [1 - (numberAt('tr') ?? 0)]);
  const ior = Math.min(10, Math.max(1, numberAt('ni') ?? 1.5));
  const isGlass = GLASS_MODELS.includes(numberAt('illum') ?? 0) && opacity.factor[0] < 1 && !opacity.map && ior > 1;
  const isGlossy = lines.has('pr') || numbersIn(lines.get('ks')).some((part) => part > 0);
  return {
    values: {
      color: mapped('kd', [0.8, 0.8, 0.8]),
      ...(isGlass ? { transmission: { factor: [1 - opacity.factor[0]] } } : { opacity }),
      emission: mapped('ke', [0, 0, 0]),
      // Blender's rule, since it writes most such files.
      roughness: mapped('pr', [1 - Math.sqrt(Math.min(1, Math.max(0, numberAt('ns') ?? 250) / 1000))]),
      metallic: mapped('pm', [0]),
      specular: { factor: [Number(isGlossy)] },
      coat: mapped('pc', [0]),
      ...(lines.has('pcr') && { coatRoughness: mapped('pcr', [0]) }),
      normal: normal && { factor: [normal.gain], map: normal },
      bump: bump && { factor: [bump.gain * BUMP_HEIGHT, bump.gain], map: bump },
    },
    ior: ior > 1 ? ior : 1.5,
    absorption: isGlass ? [0, 0, 0] : undefined,
  };
}

/** The materials of the file `name`, by their names in lower case. Its images are named from its own folder. */
export function readMtl(name: string, readBeside: ReadBeside): Map<string, FileMaterial> {
  const blocks = new Map<string, Lines>();
  let lines: Lines = new Map();
  for (const line of decodeText(readBeside(name)).split(/[\r\n]+/)) {
    const [, keyword = '', rest = ''] = /^(\S+)\s*(.*)$/.exec(line.replace(/(^|\s)#.*/, '').trim()) ?? [];
    if (fold(keyword) === 'newmtl') {
      lines = new Map();
      blocks.set(fold(rest), lines);
    } else lines.set(fold(keyword), rest);
  }
  const folder = name.replace(/[^/\\]*$/, '');
  const images = new Map<string, FileImage>();
  const imageNamed = (file: string): FileImage => {
    // A path from the artist's own machine stands for the file of that name beside the model.
    const relative = /^([a-z]+:|[/\\])/i.test(file) ? file.replace(/.*[/\\]/, '') : file;
    if (!images.has(file)) images.set(file, { name: file, read: () => readBeside(folder + relative) });
    return images.get(file) as FileImage;
  };
  return new Map([...blocks].map(([key, block]) => [key, materialOf(block, imageNamed)]));
}
