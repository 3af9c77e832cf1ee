/** A swatch of each built-in material, and the scenes that show solid geometry and copies. */
import { setting, surflet } from './surflet.js';

export function materials(): void {
  for (const { name } of surflet<{ materials: { name: string }[] }>('list').materials)
    surflet(
      'render',
      'gallery/swatch.yaml',
      ...setting(`objects.0.material=${name}`),
      '-o',
      `renders/materials/${name}.jpg`,
    );
  for (const name of ['geode', 'rocks']) surflet('render', `gallery/${name}.yaml`, '-o', `renders/${name}.jpg`);
}
