/** A material as a JavaScript module for three.js. It puts our GLSL into that library's physical material. */
import { type Field, input } from '../../field/algebra.js';
import { Names } from '../../field/backend/names.js';
import { reachable } from '../../field/graph.js';
import type { Value } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import { allFieldsOf, fieldsOf, hasOpacity, isGlass, type Material } from '../../material/material.js';
import { USUAL_VALUES } from '../../noise/antialiasing/pending.js';
import { capitalized } from '../../support/names.js';
import { materialShader } from './material-shader.js';
import type { Shader, ShaderNames } from './noise-shader.js';
import { harmless } from './shader-notes.js';

/** Turns the constant colours and seeds of built-in materials into inputs. */
export class Knobs {
  readonly all = new Map<string, { readonly input: Field | Vector; readonly usual: number[] }>();
  private readonly names = new Names();

  readonly expose = (name: string, value: Value): Value => {
    const usual = (value as Field[]).map(({ constant }) => constant ?? Number.NaN);
    if (usual.some(Number.isNaN)) return value;
    const own = usual.length > 1 ? Vector.input() : input();
    this.all.set(this.names.claim(name), { input: own, usual });
    for (const [i, part] of fieldsOf(own).entries()) USUAL_VALUES.set(part, (value as Field[])[i]);
    return fieldsOf(own);
  };
}

/** What goes after each of three.js's chunks. A variable here hides the uniform of the same name. */
const chunksFor = (prefix: string): Record<string, Record<string, string>> => ({
  vertexShader: {
    common: `${varyings(prefix)}
attribute float _curvature;
attribute float _occlusion;
attribute vec3 _mean_normal;`,
    defaultnormal_vertex: `${prefix}Position = position;
${prefix}Normal = normal;
${prefix}Mean = _mean_normal;
${prefix}Wear = vec2(_curvature, _occlusion);
${prefix}ToView = normalMatrix;
#ifdef USE_INSTANCING
${prefix}ToView *= transpose(inverse(mat3(instanceMatrix)));
#endif
#ifdef USE_SKINNING
${prefix}ToView *= mat3(skinMatrix);
#endif`,
  },
  fragmentShader: {
    common: varyings(prefix),
    color_fragment: `vec3 place = ${prefix}Position / ${prefix}Scale;
vec3 outward = normalize(length(${prefix}Normal) > 0.0 ? ${prefix}Normal : cross(dFdx(place), dFdy(place)));
${capitalized(prefix)}Surface surface = ${prefix}Material(place, outward, dFdx(place), dFdy(place),
  transpose(${prefix}ToView) * (isOrthographic ? vec3(0.0, 0.0, 1.0) : vViewPosition),
  length(${prefix}Mean) > 0.0 ? ${prefix}Mean : outward, ${prefix}Wear.x * ${prefix}Scale, ${prefix}Wear.y);
diffuseColor *= vec4(surface.color * mix(vec3(1.0), surface.coatColor, surface.coat), surface.opacity);
totalEmissiveRadiance += surface.emission;
float roughness = surface.roughness;
float metalness = surface.metallic;
float specularIntensity = surface.specular;
float transmission = surface.transmission;
float clearcoat = surface.coat;
float clearcoatRoughness = surface.coatRoughness;
vec3 sheenColor = surface.sheen * surface.sheenColor;
float sheenRoughness = surface.sheenRoughness;`,
    normal_fragment_maps: `vec3 tilt = normalize(${prefix}ToView * surface.normal) - normalize(${prefix}ToView * outward);
normal = normalize(normal + faceDirection * tilt);`,
  },
});

const varyings = (prefix: string): string =>
  ['vec3 Position', 'vec3 Normal', 'vec3 Mean', 'vec2 Wear', 'mat3 ToView']
    .map((each) => `varying ${each.replace(' ', ` ${prefix}`)};`)
    .join('\n');

/** Finds a wood's piece from the first geometry that is drawn, by the renderer's rule for a box. */
const FITTING = `
  let box;
  material.onBeforeRender = (renderer, scene, camera, geometry) => {
    box ??= new Box3().setFromBufferAttribute(geometry.getAttribute('position'));
    const sides = box.getSize(new Vector3()).divideScalar(uniforms.scale.value).toArray();
    const longest = (axes) => axes.find((axis) => axes.every((other) => 1.1 * sides[axis] >= sides[other]));
    const along = longest([1, 0, 2]);
    const across = longest([0, 1, 2].filter((axis) => axis !== along));
    box.getCenter(uniforms.pieceCenter.value).divideScalar(uniforms.scale.value);
    uniforms.pieceAlong.value.set(0, 0, 0).setComponent(along, 1);
    uniforms.pieceAcross.value.set(0, 0, 0).setComponent(across, 1);
    uniforms.pieceSize.value.set(sides[across], sides[along], sides[3 - across - along]);
  };`;

function tableIn({ bytes, binding: { uniform, width, height, format } }: NonNullable<Shader['table']>): string {
  const formats: Record<string, string> = { RED: 'RedFormat', RG: 'RGFormat', RGBA: 'RGBAFormat' };
  return `
const bytes = Uint8Array.from(atob('${Buffer.from(bytes).toString('base64')}'), (letter) => letter.charCodeAt(0));
const table = new three.DataTexture(new Float32Array(bytes.buffer), ${width}, ${height}, three.${formats[format]}, three.FloatType);
table.needsUpdate = true;
const TABLES = { ${uniform}: { value: table } };
`;
}

/** The piece of `material` is made of inputs, but for its number. */
export function threeModule(material: Material, title: string, names: ShaderNames, { all: knobs }: Knobs): Shader {
  const { prefix = 'surflet' } = names;
  const used = reachable(allFieldsOf(material));
  const { number: _, ...piece } = material.context.piece;
  const isUsed = (value: Field | Vector): boolean => fieldsOf(value).some((part) => used.has(part));
  const ofPiece = Object.values(piece).some(isUsed)
    ? Object.entries(piece).map(([name, value]) => [`piece${capitalized(name)}`, value] as const)
    : [];
  const inputs = [
    ['scale', input()] as const,
    ...[...knobs].map(([name, knob]) => [name, knob.input] as const),
    ...ofPiece,
  ];
  const globals = new Map(inputs.map(([name, value]) => [prefix + capitalized(name), value]));
  const { source, table } = materialShader(material, title, names, globals);
  const declarations = [...globals].map(
    ([name, value]) => `uniform ${value instanceof Vector ? 'vec3' : 'float'} ${name};`,
  );
  const starts = [
    'scale: { value: 1 },',
    ...[...knobs].map(
      ([name, { usual }]) => `${name}: { value: ${usual.length > 1 ? `new Color(${usual.join(', ')})` : usual} },`,
    ),
    ...ofPiece.map(([name]) => `${name}: { value: new Vector3() },`),
  ];
  // Each layer is switched on by a value over 0.
  const parameters = {
    ior: material.ior.constant,
    ...(!material.coat.is(0) && { clearcoat: 1 }),
    ...(!material.sheen.is(0) && { sheen: 1 }),
    ...(isGlass(material) && { transmission: 1 }),
    ...(hasOpacity(material) && { transparent: true, alphaTest: 0.01 }),
  };
  const chunks = chunksFor(prefix);
  const listed = (stage: string): string =>
    Object.entries(chunks[stage])
      .map(([chunk, text]) => `    ${chunk}: \`\n${text}\`,`)
      .join('\n');
  const module = `// The material ${harmless(title)} for three.js and its WebGLRenderer, made by Surflet.
//
//   import createMaterial from './this-file.js';
//   mesh.material = createMaterial();
//
// createMaterial takes any of: ${['scale', ...knobs.keys()].join(', ')}.
// Each is also a uniform, as in material.uniforms.scale.value = 2. Any other option goes to MeshPhysicalMaterial.
// The pattern lies in the geometry's own coordinates, before any skin or morph. A model from "surflet bake --attributes" shows wear.
import * as three from 'three';

const { Box3, Color, MeshPhysicalMaterial, Vector3 } = three;

const SOURCE = \`
${declarations.join('\n')}

${source.slice(source.indexOf('\n\n') + 2)}\`;

const CHUNKS = {
  vertexShader: {
${listed('vertexShader')}
  },
  fragmentShader: {
${listed('fragmentShader')}
  },
};
${table ? tableIn(table) : ''}
export function createMaterial(options = {}) {
  const uniforms = {
    ${starts.join('\n    ')}
  };
  const material = new MeshPhysicalMaterial(${JSON.stringify(parameters)});
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(uniforms, name)) material.setValues({ [name]: value });
    else if (uniforms[name].value.isColor) uniforms[name].value.set(value);
    else uniforms[name].value = value;
  }
  material.uniforms = uniforms;
  material.defaultAttributeValues = { normal: [0, 0, 0], _curvature: [0], _occlusion: [0], _mean_normal: [0, 0, 0] };
  material.customProgramCacheKey = () => SOURCE;
  material.clone = () => createMaterial(options).copy(material);
  material.onBeforeCompile = (shader) => {
    for (const [name, uniform] of Object.entries(uniforms))
      shader.uniforms['${prefix}' + name[0].toUpperCase() + name.slice(1)] = uniform;${table ? '\n    Object.assign(shader.uniforms, TABLES);' : ''}
    shader.fragmentShader = SOURCE + shader.fragmentShader;
    for (const [stage, chunks] of Object.entries(CHUNKS))
      for (const [chunk, text] of Object.entries(chunks))
        shader[stage] = shader[stage].replace('#include <' + chunk + '>', (line) => line + text);
  };${ofPiece.length > 0 ? FITTING : ''}
  return material;
}

export default createMaterial;
`;
  return { source: module };
}
