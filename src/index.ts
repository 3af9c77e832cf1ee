// A program that has bundled the package must hear so from this, before any other module can fail.
import './io/installation.js';

export { bake } from './export/bake/bake.js';
export type { Baked, BakeOptions } from './export/bake/options.js';
export { type ExportedShader, exportShader, type ShaderOptions } from './export/shader/export-shader.js';
export type { TextureImage, TextureOptions } from './export/texture/options.js';
export { texture } from './export/texture/texture.js';
export type { Image, WriteOptions } from './io/image/image.js';
export { encodeImage, writeImage } from './io/image/write-image.js';
export { type ComparedCell, type CompareOptions, type Comparison, compare } from './lab/compare/compare.js';
export { type AnalyzeOptions, analyze } from './lab/quality/analyze.js';
export { type Diff, type DiffOptions, diff } from './lab/quality/diff.js';
export type { Analysis, Metrics } from './lab/quality/measures.js';
export type {
  BaseNoise,
  FractalOptions,
  GridOptions,
  Noise,
  NoiseStatistics,
  NoiseTable,
  PresetName,
  Recipe,
} from './noise/index.js';
export { type StabilizedTable, type StabilizeOptions, stabilize } from './noise/tables/stabilize.js';
export type { Terms } from './noise/tables/terms.js';
export { dumpCode } from './run/debug/dump-code.js';
export { type TracedRay, type TracedSample, tracePixel } from './run/debug/trace-pixel.js';
export type { FileOptions, FileOutcome } from './run/jobs/file-options.js';
export { joinFarm } from './run/jobs/join-farm.js';
export type { RenderedImage, RenderOptions } from './run/jobs/render-image.js';
export type { PoolOptions } from './run/jobs/scheduling.js';
export type { RenderStats } from './run/jobs/stats.js';
export { createRenderer, type Renderer, render, renderToFiles } from './run/renderer.js';
export type { MaterialDescription, ObjectDescription, SceneDescription } from './scene/description.js';
export { type LoadOptions, loadScene } from './scene/load.js';
export { createNoise } from './scene/recipes/create-noise.js';
export { writeTable } from './scene/recipes/table-file.js';
export type { Scene } from './scene/scene.js';
export { InputError } from './support/input-error.js';
export type { Progress } from './support/progress.js';
