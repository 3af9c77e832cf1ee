/** Refuses a scene that has too many things, from its data alone and so before any of them is built. */
import { InputError, type Path } from '../../support/input-error.js';
import { LIMITS, type SceneData } from '../schema.js';

function check(count: number, most: number, things: string, remedy: string, path: Path): void {
  if (count > most)
    throw new InputError(`this brings the scene to ${count} ${things}, past the limit of ${most}. ${remedy}`, { path });
}

const withoutNumbers = (value: unknown): string => JSON.stringify(value).replaceAll(/\b\d[\d.]*|#\w+/g, '');

export function checkCounts({ objects, noises, materials = {} }: SceneData): void {
  check(Object.keys(noises).length, LIMITS.noises, 'noises', 'Use one at many offsets, as in noise(p + 17 * index).', [
    'noises',
  ]);
  const [kinds, written] = [new Set(Object.values(materials).map(withoutNumbers)), new Set<string>()];
  const checkKinds = (path: Path): void =>
    check(kinds.size, LIMITS.materials, 'kinds of material', 'Let them differ only in their numbers.', path);
  checkKinds(['materials']);
  let [count, volumes] = [0, 0];
  for (const [i, { copies = 1, material, volume }] of objects.entries()) {
    count += copies;
    check(count, LIMITS.objects, 'objects', 'Use fewer copies.', ['objects', i]);
    if (typeof material === 'object') kinds.add(withoutNumbers(material));
    checkKinds(['objects', i]);
    if (!volume) continue;
    const text = JSON.stringify(volume);
    volumes += /\b(index|random|world)\b/i.test(text) ? copies : Number(!written.has(text));
    written.add(text);
    check(volumes, LIMITS.volumes, 'different volumes', 'Use fewer, or let copies share one.', ['objects', i]);
  }
}
