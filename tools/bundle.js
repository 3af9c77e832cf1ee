/**
 * Joins the command line and the packages that every render needs into a few files. Node takes far longer to find and
 * link their hundreds of modules than to run them. The library is not bundled.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { build } from 'rolldown';

const BUNDLED = ['commander', 'culori', 'fastest-levenshtein', 'gl-matrix', 'jsep', 'yaml', 'zod'];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const LEFT_OUT = Object.keys(dependencies).filter((name) => !BUNDLED.includes(name));

function licenceOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

const licences = {
  name: 'licences',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: BUNDLED.map(licenceOf).join('\n\n') });
  },
};

await build({
  input: { main: 'dist/cli/main.js' },
  platform: 'node',
  external: (id) => LEFT_OUT.some((name) => `${id}/`.startsWith(`${name}/`)),
  plugins: [licences],
  output: {
    // As deep as the modules were, so that paths from `import.meta.url` still hold.
    dir: 'dist/command',
    cleanDir: true,
    comments: false,
    // Each takes in all that it imports. `--help` needs only the first.
    codeSplitting: {
      groups: [
        { name: 'output', test: /(cli[\\/](output|arguments)|release)\.js/, priority: 1 },
        { name: 'render', test: /cli[\\/]render\.js/ },
      ],
    },
  },
});
