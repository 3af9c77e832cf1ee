import { stringify } from 'yaml';
import type { Recipe } from '../../noise/recipe.js';
import { FIRST_DESIGN } from '../design.js';
import { announce, element } from './elements.js';
import { Helper } from './helper.js';

/** Time for the browser to read the file before it is let go. */
const KEPT_MILLISECONDS = 60_000;

function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

export function saveRecipe(recipe: Recipe): void {
  const name = `${recipe.preset}.yaml`;
  download(name, stringify(recipe));
  announce(`Saved ${name}. Try it with: npx surflet render scene.yaml --noise ${name}`);
}

export async function saveShader(recipe: Recipe): Promise<void> {
  const helper = new Helper();
  const name = `${recipe.preset}.glsl`;
  announce(`Writing ${name}…`);
  const { shader, excuse } = (await helper.run({ ...FIRST_DESIGN, view: 'shader', recipe })) ?? {};
  helper.close();
  if (!shader) return announce(excuse);
  const { source, table } = shader;
  download(name, source);
  if (table) download(table.binding.file, table.bytes);
  announce(
    table ? `Saved ${name} and ${table.binding.file}. Its first comment says how to bind them.` : `Saved ${name}.`,
  );
}
