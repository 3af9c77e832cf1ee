// A program that has bundled the package must hear so from this, before any other module can fail.
import './files/installation.js';

export { type ComparedCell, type CompareOptions, type Comparison, compare } from './compare/compare.js';
export { dumpCode } from './debug/dump-code.js';
export { type TracedRay, type TracedSample, tracePixel } from './debug/trace-pixel.js';
export type { Image, WriteOptions } from './formats/image/image.js';
export { encodeImage, writeImage } from './formats/image/write-image.js';
export type { FileOptions, FileOutcome } from './jobs/file-options.js';
export { joinFarm } from './jobs/join-farm.js';
export type { RenderedImage, RenderOptions } from './jobs/render-image.js';
export type { PoolOptions } from './jobs/scheduling.js';
export type { RenderStats } from './jobs/stats.js';
export type { Noise, NoiseStatistics, NoiseTable, PresetName, Recipe } from './noise/index.js';
export { type StabilizedTable, type StabilizeOptions, stabilize } from './noise/tables/stabilize.js';
export type { Terms } from './noise/tables/terms.js';
export { type AnalyzeOptions, analyze } from './quality/analyze.js';
export { type Diff, type DiffOptions, diff } from './quality/diff.js';
export type { Analysis, Metrics } from './quality/measures.js';
export { createNoise } from './recipes/create-noise.js';
export { type ExportedShader, exportShader, type ShaderOptions } from './recipes/export-shader.js';
export { writeTable } from './recipes/table-file.js';
export { createRenderer, type Renderer, render, renderToFiles } from './renderer.js';
export type { MaterialDescription, ObjectDescription, SceneDescription } from './scene/description.js';
export { type LoadOptions, loadScene, type Scene } from './scene/load.js';
export { InputError } from './support/input-error.js';
export type { Progress } from './support/progress.js';
export { type TextureImage, type TextureOptions, texture } from './texture/texture.js';
