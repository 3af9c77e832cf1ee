/** `npm run schema` writes the JSON Schema, and the tables that the manual takes from it. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { withTables } from './reference.js';

const printed = (...words: string[]): string =>
  execFileSync(process.execPath, ['bin/surflet.js', ...words], { encoding: 'utf8' });

const schema = printed('schema');
const sources = { schema: JSON.parse(schema), functions: JSON.parse(printed('list', '--json')).functions };
writeFileSync('scene.schema.json', schema);
for (const name of readdirSync('docs'))
  writeFileSync(`docs/${name}`, withTables(readFileSync(`docs/${name}`, 'utf8'), sources));
