/**
 * Joins the command line and the packages that a render needs into a few files. Node takes far longer to find and
 * link their hundreds of modules than to run them. The library is not bundled.
 * The designer's page is bundled for the browser.
 */
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { build } from 'rolldown';

const BUNDLED = [
  '@exodus/bytes',
  'commander',
  'culori',
  'fastest-levenshtein',
  'fft.js',
  'gl-matrix',
  'jsep',
  'yaml',
  'zod',
];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const LEFT_OUT = Object.keys(dependencies).filter((name) => !BUNDLED.includes(name));

function licenceOf(folder) {
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : license}`;
}

const packageOf = (module) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(module)?.[0] ?? [];

const licences = (fileName) => ({
  name: 'licences',
  generateBundle(_, files) {
    const folders = new Set(Object.values(files).flatMap(({ moduleIds = [] }) => moduleIds.flatMap(packageOf)));
    this.emitFile({ type: 'asset', fileName, source: [...folders].map(licenceOf).join('\n\n') });
  },
});

/** Hands on the maps that `tsc` wrote, so that a stack trace from the bundle names the TypeScript source. */
const compiledMaps = {
  name: 'compiled maps',
  load: (id) =>
    id.includes('node_modules') || !existsSync(`${id}.map`)
      ? null
      : { code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') },
};

await build({
  input: { main: 'dist/cli/main.js' },
  platform: 'node',
  external: (id) => LEFT_OUT.some((name) => `${id}/`.startsWith(`${name}/`)),
  // Packages' ES modules can be pruned, and their CommonJS cannot.
  resolve: { mainFields: ['module', 'main'] },
  makeAbsoluteExternalsRelative: false,
  plugins: [compiledMaps, licences('LICENSES.txt')],
  output: {
    // As deep as the modules were, so that paths from `import.meta.url` still hold.
    dir: 'dist/command',
    cleanDir: true,
    comments: false,
    sourcemap: true,
    // The packages' own sources would make the maps larger than the code.
    sourcemapExcludeSources: true,
    // Each takes in all that it imports. `--help` needs only the first.
    codeSplitting: {
      groups: [
        { name: 'output', test: /(cli[\\/](output|arguments)|installation|option-names)\.js/, priority: 1 },
        { name: 'render', test: /cli[\\/]render\.js/ },
      ],
    },
  },
});

for (const [name, format] of Object.entries({ main: 'esm', worker: 'iife' })) {
  await build({
    input: `dist/explore/page/${name}.js`,
    platform: 'browser',
    plugins: [licences(`${name}.LICENSES.txt`)],
    onLog(level, log, report) {
      // Such as a module of Node's, which would fail only once the page is open.
      report(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log);
    },
    output: { dir: 'dist/page', format, minify: { mangle: { keepNames: true } }, comments: false },
  });
}
for (const name of ['index.html', 'style.css']) copyFileSync(`src/explore/page/${name}`, `dist/page/${name}`);

// The figures use one font of a package that takes 12 MB.
mkdirSync('dist/font', { recursive: true });
copyFileSync('node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf', 'dist/font/DejaVuSans.ttf');
copyFileSync('node_modules/dejavu-fonts-ttf/LICENSE', 'dist/font/LICENSE.txt');
