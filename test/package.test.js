import { execSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from './helpers/scenes.js';

function packedFrom(cwd) {
  const printed = execSync('npm pack --dry-run --json --ignore-scripts', { cwd, encoding: 'utf8' });
  return Object.values(JSON.parse(printed))[0].files.map(({ path }) => path);
}

/** Markdown's links and pictures, and HTML's, without their anchors. */
const LINK = /(?:\]\(|(?:src|href)=")([^\s)"#]+)/g;

test('every relative link in the manual leads to a file or folder in the package', () => {
  const packed = packedFrom('.');
  const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
  const targets = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(LINK)]
      .filter(([, link]) => !/^[a-z]+:/.test(link))
      .map(([, link]) => posix.join(page, '..', link).replace(/\/$/, '')),
  );
  expect(targets.length).toBeGreaterThan(20);
  expect(targets.filter((target) => !packed.some((path) => `${path}/`.startsWith(`${target}/`)))).toEqual([]);
});

test("a user's own renders are not packed", () => {
  const folder = temporaryFolder();
  const { name, version, files } = JSON.parse(readFileSync('package.json', 'utf8'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, version, files }));
  mkdirSync(join(folder, 'renders/comparison'), { recursive: true });
  for (const file of ['starter.jpg', 'starter.png', 'wood-blob.png', 'comparison/sheet.png', 'comparison/report.html'])
    writeFileSync(join(folder, 'renders', file), '');
  expect(packedFrom(folder).sort()).toEqual(['package.json', 'renders/starter.jpg']);
});
