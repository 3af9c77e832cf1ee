import { extname, win32 } from 'node:path';
import { mat4 } from 'gl-matrix';
import { checkSource, type MeshPart, type MeshSource } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import type { ReadBeside } from './gltf-file.js';
import { parseObj } from './obj.js';
import { parsePly } from './ply.js';
import { parseStl } from './stl.js';

type Parser = (bytes: Buffer, readBeside: ReadBeside, keepsLook: boolean) => MeshSource | Promise<MeshSource>;

const whole =
  (parse: (bytes: Buffer, keepsLook: boolean, readBeside: ReadBeside) => MeshPart): Parser =>
  (bytes, readBeside, keepsLook) => [{ ...parse(bytes, keepsLook, readBeside), matrices: [mat4.identity([])] }];

const gltf: Parser = async (...request) => (await import('./gltf.js')).parseGltf(...request);

const PARSERS = new Map<string, Parser>([
  ['.obj', whole(parseObj)],
  ['.ply', whole(parsePly)],
  ['.stl', whole(parseStl)],
  ['.gltf', gltf],
  ['.glb', gltf],
]);

/** The parser for a file's extension. With `keepsLook`, it reads the file's materials and its corners' data too. */
export function meshParserFor(
  file: string,
  keepsLook = false,
): (bytes: Buffer, readBeside: ReadBeside) => Promise<MeshSource> {
  const parse = PARSERS.get(extname(file).toLowerCase());
  if (!parse)
    throw new InputError(
      `${quote(extname(file))} is not a supported kind of mesh. Convert it to one of ${[...PARSERS.keys()].join(', ')}.`,
    );
  return async (bytes, readBeside) => {
    const reread = (beside = win32.basename(file)): Uint8Array => readBeside(beside);
    return checkSource(await parse(bytes, readBeside, keepsLook)).map((part) => ({ ...part, reread }));
  };
}
