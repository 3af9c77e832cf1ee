/** A white floor seen from just above, and closed forms for the light on it. */

import { sceneWith } from './meshes.js';
import { cross, dot, mean, subtract, times, unit } from './numbers.js';
import { renderLoaded } from './scenes.js';

export const FLOOR = { shape: 'plane', material: { color: 1 } };

/** Each pixel's place on the floor and its red. The floor's own object comes first. */
export async function floorView(
  { objects = [], image = {}, files = {}, ...scene },
  { size = 24, view = 2, ...options } = {},
) {
  const camera = { type: 'orthographic', position: [0, 0.01, 0], target: [0, 0, 0], up: [0, 0, -1], height: view };
  const whole = {
    background: 0,
    camera,
    ...scene,
    image: { width: size, height: size, bounces: 0, ...image },
    objects: [FLOOR, ...objects],
  };
  const { pixels, nonFiniteSamples } = await renderLoaded(await sceneWith(files, whole), options);
  if (nonFiniteSamples > 0) throw new Error(`${nonFiniteSamples} samples were not finite`);
  const placeOf = (cell) => ((cell + 0.5) / size - 0.5) * view;
  return times(size * size, (i) => ({
    point: [placeOf(i % size), 0, placeOf(Math.floor(i / size))],
    value: pixels[3 * i],
  }));
}

/** The relative RMS error against `truthAt`, and the ratio of the means. */
export function errorsOf(cells, truthAt) {
  const truths = cells.map(({ point }) => truthAt(point));
  const scale = mean(truths);
  return {
    error: Math.sqrt(mean(cells.map(({ value }, i) => (value - truths[i]) ** 2))) / scale,
    ratio: mean(cells.map(({ value }) => value)) / scale,
  };
}

/** Lambert's formula: the floor's radiance under a polygon of radiance 1. */
export function underPolygon(corners, point) {
  const rays = corners.map((corner) => unit(subtract(corner, point)));
  const edges = rays.map((ray, i) => {
    const next = rays[(i + 1) % rays.length];
    return Math.atan2(Math.hypot(...cross(ray, next)), dot(ray, next)) * unit(cross(ray, next))[1];
  });
  return Math.abs(edges.reduce((sum, edge) => sum + edge)) / (2 * Math.PI);
}

/** The floor's radiance under a ball or a point that gives irradiance 1 at distance 1. */
export function underLamp(center, point) {
  const way = subtract(center, point);
  return Math.max(0, way[1]) / Math.hypot(...way) ** 3 / Math.PI;
}
