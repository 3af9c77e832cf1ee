/** Measures the figures that scenes ask of each preset, so that they can be stored and no render need wait for them. */

type Table = Record<string, Record<string, unknown>>;

/** Between them, these ask for every figure of a noise and of its solid twin. */
const OBJECTS = [
  { shape: 'sphere', displace: '0.1 * noise(p)', material: { color: 'turbulence(p, 3) + step(0, ridged(p, 3))' } },
  { shape: 'box', displace: '0.1 * noise(p)', material: { color: 'fbm(vec3(p.x, 0, p.z), 3)', bump: 'fbm(p, 3)' } },
];

/** `dist` is the built package. This must be the first use of any noise in its process, or some figures would be kept already. */
export async function measurePresets(dist: URL): Promise<Table> {
  const load = (path: string) => import(new URL(path, dist).href);
  const [{ dumpCode, loadScene }, { figures }, { PRESETS }] = await Promise.all(
    ['index.js', 'noise/kept-figures.js', 'noise/presets.js'].map(load),
  );
  const table: Table = {};
  figures.known = {};
  figures.onMeasured = (key: string, name: string, value: unknown): void => {
    table[key] = { ...table[key], [name]: value ?? null };
  };
  for (const noise of Object.keys(PRESETS)) await dumpCode(await loadScene({ noise, objects: OBJECTS }));
  return table;
}

export function figuresModule(table: Table): string {
  const written = (value: unknown): string =>
    JSON.stringify(value, (_, part) => (part === Infinity ? '∞' : part))
      .replaceAll('"∞"', 'Infinity')
      .replaceAll('null', 'undefined');
  const rows = Object.entries(table).map(([key, figures]) => `  '${key}':\n    ${written(figures)},\n`);
  return `/** The figures of the presets, as they would be measured. \`npm run schema\` writes this file. */
import type { FigureTable } from '../noise/kept-figures.js';

export const PRESET_FIGURES: FigureTable = {
${rows.join('')}};
`;
}
