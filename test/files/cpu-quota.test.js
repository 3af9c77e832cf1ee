import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../dist/io/cpu-quota.js';

const mountOf = (root, folder, type) => `37 36 0:33 ${root} ${folder} rw,relatime shared:4 - ${type}\n`;

function version2(group, quotas, root = '/') {
  return {
    '/proc/self/cgroup': `0::${group}\n`,
    '/proc/self/mountinfo': mountOf('/', '/', 'ext4 /dev/vda rw') + mountOf(root, '/cg', 'cgroup2 cgroup2 rw'),
    ...Object.fromEntries(Object.entries(quotas).map(([folder, text]) => [`/cg${folder}/cpu.max`, `${text}\n`])),
  };
}

/** Version 1, beside an empty hierarchy of version 2 and a controller whose name starts alike. */
function version1(group, quotas, root = '/') {
  const files = {
    '/proc/self/cgroup': `5:cpuset:/other\n4:cpu,cpuacct:${group}\n0::/\n`,
    '/proc/self/mountinfo': [
      mountOf('/', '/cg/cpuset', 'cgroup cgroup rw,cpuset'),
      mountOf(root, '/my\\040cg', 'cgroup cgroup rw,cpu,cpuacct'),
      mountOf('/', '/cg/unified', 'cgroup2 cgroup2 rw'),
    ].join(''),
  };
  for (const [folder, quota] of Object.entries(quotas)) {
    files[`/my cg${folder}/cpu.cfs_quota_us`] = `${quota}\n`;
    files[`/my cg${folder}/cpu.cfs_period_us`] = '100000\n';
  }
  return files;
}

test.each([
  ['another system', {}, Infinity],
  ['no limit', version2('/', { '': 'max 100000' }), Infinity],
  ['a container', version2('/', { '': '150000 100000' }), 1.5],
  ['another period', version2('/', { '': '150000 50000' }), 3],
  ['a tighter parent', version2('/a/b:c', { '/a': '200000 100000', '/a/b:c': '400000 100000' }), 2],
  ['a tighter child', version2('/a/b:c', { '/a': '200000 100000', '/a/b:c': '25000 100000' }), 0.25],
  ["a neighbour's limit", version2('/a', { '/b': '100000 100000', '/a/c': '100000 100000' }), Infinity],
  ['an unreadable file', version2('/', { '': 'what' }), Infinity],
  ['version 1 with no limit', version1('/a', { '': -1, '/a': -1 }), Infinity],
  ['version 1, nested', version1('/a/b', { '': -1, '/a': 250000, '/a/b': -1, '/other': 1000 }), 2.5],
  ['version 1, mounted at its own group', version1('/docker/1f', { '': 200000 }, '/docker/1f'), 2],
  ['version 1, below that', version1('/docker/1f/a', { '': 200000, '/a': 50000 }, '/docker/1f'), 0.5],
  ['version 1, in a namespace', version1('/', { '': 300000 }, '/docker/1f'), 3],
])('the quota is found with %s', (_, files, cores) => expect(cpuQuota((path) => files[path] ?? '')).toBe(cores));

test('the default thread count is the quota rounded up, and at most the cores', () => {
  const machines = [10_000, 250_000, 900_000].map((quota) => version2('/', { '': `${quota} 100000` }));
  const program = `import fs from 'node:fs';
    import os from 'node:os';
    import { syncBuiltinESMExports } from 'node:module';
    import { Threads } from ${JSON.stringify(resolve('dist/run/schedule/threads.js'))};
    const { readFileSync } = fs;
    os.availableParallelism = () => 4;
    for (const files of ${JSON.stringify(machines)}) {
      fs.readFileSync = (path, ...rest) => files[path] ?? readFileSync(path, ...rest);
      syncBuiltinESMExports();
      const pool = new Threads();
      console.log(pool.threads);
      await pool.close();
    }`;
  expect(`${spawnSync(process.execPath, ['--input-type=module', '-e', program]).stdout}`).toBe('1\n3\n4\n');
});
