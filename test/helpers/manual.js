import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
/** Its examples make one program, which a test of its own runs. */
const KERNEL_GUIDE = 'docs/kernels.md';
export const matchesIn = (page, pattern) =>
  [...readFileSync(page, 'utf8').matchAll(pattern)].map((match) => match.slice(1));
export const examples = (language, pages = PAGES) =>
  pages.flatMap((page) => matchesIn(page, new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g')).flat());

export const commands = PAGES.flatMap((page) => matchesIn(page, /^npx surflet (.*)/gm)).map(([line]) =>
  line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
);

export const programs = examples(
  'js',
  PAGES.filter((page) => page !== KERNEL_GUIDE),
);
