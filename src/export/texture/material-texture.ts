/** The tiling set of maps of a material, from what a user asks for to its files. */

import { extname, join, parse } from 'node:path';
import { truth } from '../../field/algebra.js';
import type { OrientedBox } from '../../geometry/pieces/piece.js';
import type { Image } from '../../io/image/image.js';
import { checkImageOutput } from '../../io/image/write-image.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { lossesOf } from '../../material/material.js';
import { Threads } from '../../run/schedule/threads.js';
import type { SceneDescription } from '../../scene/description.js';
import { readMaterial } from '../../scene/materials/lone.js';
import { InputError } from '../../support/input-error.js';
import { counted } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { progressSince } from '../../support/progress.js';
import { triple } from '../../support/schemas.js';
import { loggerOf, stoppably } from '../../support/supervision.js';
import { perform } from '../../support/work.js';
import type { LayoutOptions } from './layout.js';
import { drawMaps, fieldsOfMaps } from './material-maps.js';
import type { TextureImage, TextureOptions } from './options.js';
import { planeFacing, type Slice } from './slice.js';

const DEFAULT_SIDE = 1024;
/** The width of a built-in shape, which is what materials are made for. */
const DEFAULT_UNITS = 2;
const MOST_SIDE = 8192;

function sliceFor({ cells = DEFAULT_UNITS, normal, origin, ...size }: LayoutOptions): Slice {
  const { width = size.height ?? DEFAULT_SIDE, height = width } = size;
  if (Math.max(width, height) > MOST_SIDE)
    throw new InputError(
      `${width} × ${height} is past the limit of ${MOST_SIDE} a side for a material's maps. Use fewer.`,
    );
  return { ...planeFacing(normal, origin), width, height, spacing: [cells / width, cells / width] };
}

/** The tile as one piece, whose grain runs up it. */
function boardOf({ origin, across, up, normal, width, height, spacing }: Slice): OrientedBox {
  const size = [width * spacing[0], height * spacing[1], 0] as const;
  return {
    center: triple((axis) => origin[axis] + (size[0] * across[axis] + size[1] * up[axis]) / 2),
    axes: [across, up, normal],
    size,
  };
}

/** An output with no extension is a folder. */
function fileFor(output: string, material: string, map: string): string {
  const named = extname(output) ? output : join(output, `${parse(material.trim()).name}.png`);
  return `${named.slice(0, -extname(named).length)}.${map}${extname(named)}`;
}

export async function materialTexture(
  scene: string | URL | SceneDescription | undefined,
  material: string,
  layout: LayoutOptions,
  options: TextureOptions,
): Promise<TextureImage> {
  const stray = (['expression', 'range', 'relief'] as const).find((name) => options[name] !== undefined);
  if (stray)
    throw new InputError(`${optionName(stray)} is for a noise or an expression, and not for a material. Leave it out.`);
  const { depth, noise, output } = options;
  const { warn, note } = loggerOf(options);
  const slice = sliceFor(layout);
  const lone = await readMaterial(scene, material, options, {
    noise,
    piece: boardOf(slice),
    variables: { tiled: () => truth(true) },
  });
  const names = [...fieldsOfMaps(lone.material, slice).keys()];
  const files = output === undefined ? [] : names.map((name) => fileFor(pathOf(output), material, name));
  const formats = await Promise.all(files.map((file) => checkImageOutput(file, slice, { depth })));
  const set = { kind: 'maps', files, named: [] };
  const inputs = lone.files;
  if (output !== undefined) await checkOutputs([set], inputs);
  for (const loss of lossesOf(lone.material)) warn(`maps cannot hold ${loss}, so it is left out.`);

  const { maps, seamless, nonFiniteSamples } = await stoppably(options, async (signal) => {
    let progressAt: ReturnType<typeof progressSince> | undefined;
    const onFraction = (fraction: number): void => {
      // The clock starts with the first row, or the time to compile would be taken for that of every row.
      progressAt ??= progressSince(performance.now(), fraction);
      options.onProgress?.(progressAt(fraction));
    };
    const pool = new Threads(options.threads);
    const drawn = await perform(drawMaps(lone.material, slice, pool.helpers, onFraction), signal).finally(() =>
      pool.close(),
    );
    const encode = (i: number) => formats[i].encode(drawn.maps[names[i]] as Image, { depth, signal });
    if (output !== undefined) await writeOutputs(set, inputs, encode, signal);
    return drawn;
  });
  if (nonFiniteSamples > 0)
    warn(`an expression was NaN or infinite at ${counted(nonFiniteSamples, 'sample')}, which count as 0.`);
  const isQuantized = formats.some(({ isFloat }) => !isFloat);
  if (isQuantized && maps.height?.range)
    note(`the height map runs from ${maps.height.range.map((end) => Number(end.toPrecision(3))).join(' to ')} units.`);
  if (isQuantized && maps.emission?.pixels.some((value) => value > 1))
    warn('the emission is brighter than 1, and is clipped. Write an .exr to keep it.');
  const cells = [slice.width, slice.height].map((side) => Number((side * slice.spacing[0]).toPrecision(9)));
  return {
    ...(maps.color as Image),
    channels: 3,
    cells,
    seamless,
    clippedSamples: 0,
    nonFiniteSamples,
    maps: Object.fromEntries(Object.entries(maps).map(([name, map]) => [name, { ...map, inputs }])),
    files,
    inputs,
  };
}
