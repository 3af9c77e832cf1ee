/** Runs an exported shader in Chromium, in either language. */
import { shadeInPage } from './webgl.js';
import { computeInPage } from './webgpu.js';

/** `filtered` ends the name of the form that takes a footprint, and `surface` declares a material's result. */
export const LANGUAGES = {
  glsl: { run: shadeInPage, filtered: '', onShape: '', surface: 'SurfletSurface surface' },
  wgsl: { run: computeInPage, filtered: 'Filtered', onShape: 'OnShape', surface: 'let surface' },
};

/** `main` sets `color` from `p` and `n`, for each of `places`. Gives four floats for each. */
export const shadeWith = (page, target, { source, table }, main, places) =>
  page.evaluate(LANGUAGES[target].run, {
    source,
    main,
    places,
    table: table && Buffer.from(table.bytes).toString('base64'),
    binding: table && { ...(table.binding ?? table), bytes: undefined },
  });
