/** How many threads this process can keep busy. Node 20 counts the machine's cores, even in a container with a quota. */
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { type ReadText, readSystemFile } from './system-file.js';

/** A line of `mountinfo`: the group at the mount's root, the mount's folder, the version, and the controllers. */
const CGROUP_MOUNT = /^\S+ \S+ \S+ (\S+) (\S+) .* - cgroup(2?) \S+ (\S+)$/gm;
/** A line of `cgroup`: the controllers, of which version 2 lists none, and the process's group. */
const MEMBERSHIP = /^\d+:([^:\n]*):(.*)$/gm;

const hasCpu = (controllers: string): boolean => controllers.split(',').includes('cpu');
/** `mountinfo` writes a space or a backslash in octal. */
const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));

/** One group's own quota, in cores. Version 2 writes no limit as "max", and version 1 as -1. */
function quotaIn(folder: string, isVersion2: boolean, read: ReadText): number {
  const [quota, period] = isVersion2
    ? read(`${folder}/cpu.max`).split(' ')
    : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

/** The tightest quota, in cores, of the process's control group and of those above it. Infinity if there is none. */
export function cpuQuota(read: ReadText = readSystemFile): number {
  const memberships = [...read('/proc/self/cgroup').matchAll(MEMBERSHIP)];
  let least = Infinity;
  for (const [, root, mount, version, controllers] of read('/proc/self/mountinfo').matchAll(CGROUP_MOUNT)) {
    const isVersion2 = version === '2';
    const group = memberships.find(([, own]) => (isVersion2 ? own === '' : hasCpu(own)))?.[2];
    if (group === undefined || !(isVersion2 || hasCpu(controllers))) continue;
    // A container may see only its own group, at the mount's root, under a name that the host gave it.
    const below = posix.relative(unescaped(root), group).split('/');
    const steps = below[0] === '..' ? [] : below;
    for (let depth = 0; depth <= steps.length; depth++)
      least = Math.min(least, quotaIn(posix.join(unescaped(mount), ...steps.slice(0, depth)), isVersion2, read));
  }
  return least;
}

/** A fraction of a core is rounded up, so that all of the quota is used. */
export const usableCores = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()));
