export type { Image } from './formats/image.js';
export { writeImage } from './formats/write-image.js';
export { createNoise, type Noise, type Recipe } from './noise/index.js';
export { type LoadOptions, loadScene, type Scene } from './scene/load.js';
export { type Progress, type RenderedImage, type RenderOptions, render } from './schedule/render.js';
export { InputError } from './support/input-error.js';
