/** `npm run schema` writes the JSON Schema, the types and the manual's tables that are made from it, the presets' figures and GGX's albedo. */

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { albedoTableSource } from './ggx-albedo.js';
import { figuresModule, measurePresets } from './preset-figures.js';
import { withTables } from './reference.js';
import { sceneTypes } from './scene-types.js';

const TYPES = 'src/scene/description.ts';

const printed = (...words: string[]): string =>
  execFileSync(process.execPath, ['bin/surflet.js', ...words], { encoding: 'utf8' });

const schema = printed('schema');
const sources = { schema: JSON.parse(schema), ...JSON.parse(printed('list', '--json')) };
writeFileSync('scene.schema.json', schema);
writeFileSync(TYPES, sceneTypes(sources.schema));
execFileSync(process.execPath, ['node_modules/@biomejs/biome/bin/biome', 'format', '--write', TYPES]);
writeFileSync('src/noise/figures/presets.ts', figuresModule(await measurePresets(pathToFileURL('dist/'))));
for (const name of readdirSync('docs'))
  writeFileSync(`docs/${name}`, withTables(readFileSync(`docs/${name}`, 'utf8'), sources));
writeFileSync('src/material/lobes/albedo-table.ts', albedoTableSource());
