/** Measures the figures that scenes ask of each preset, so that they can be stored and no render need wait for them. */

type Table = Record<string, Record<string, unknown>>;

/** Between them, these ask for every figure of a noise and of its solid twin. */
const OBJECTS = [
  { shape: 'sphere', displace: '0.1 * noise(p)', material: { color: 'turbulence(p, 3) + step(0, ridged(p, 3))' } },
  { shape: 'box', displace: '0.1 * noise(p)', material: { color: 'fbm(vec3(p.x, 0, p.z), 3)', bump: 'fbm(p, 3)' } },
];

/** `dist` is the built package. No figure is taken from what it has stored. */
export async function measurePresets(dist: URL): Promise<Table> {
  const load = (path: string) => import(new URL(path, dist).href);
  const [{ dumpCode, loadScene }, { measuredFigures }, { PRESET_FIGURES }, { PRESETS }] = await Promise.all(
    ['index.js', 'noise/figures/kept.js', 'noise/figures/presets.js', 'noise/presets.js'].map(load),
  );
  const table: Table = {};
  const measured = new Map<string, unknown>();
  for (const recipe of Object.keys(PRESET_FIGURES)) delete PRESET_FIGURES[recipe];
  measuredFigures.find = (key: string, measure: () => unknown): unknown => {
    if (!measured.has(key)) measured.set(key, measure());
    const [, name, recipe] = /^(\S+) (.*)$/.exec(key) as string[];
    table[recipe] = { ...table[recipe], [name]: measured.get(key) ?? null };
    return measured.get(key);
  };
  for (const noise of Object.keys(PRESETS)) await dumpCode(await loadScene({ noise, objects: OBJECTS }));
  return table;
}

export function figuresModule(table: Table): string {
  // A bound on curvature is a function, because it is costly and seldom needed.
  const asText = (_: string, part: unknown): unknown =>
    typeof part === 'function'
      ? `<() => ${part()}>`
      : part === Infinity || part === null
        ? `<${part ?? undefined}>`
        : part;
  const written = (value: unknown): string => JSON.stringify(value, asText).replace(/"<(.*?)>"/g, '$1');
  const rows = Object.entries(table).map(([key, figures]) => `  '${key}':\n    ${written(figures)},\n`);
  return `/** The figures of the presets, as they would be measured. \`npm run schema\` writes this file. */

export const PRESET_FIGURES: Readonly<Record<string, Readonly<Record<string, unknown>>>> = {
${rows.join('')}};
`;
}
