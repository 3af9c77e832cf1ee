/** Loaded ahead of a program, to print its peak memory in megabytes when it ends. */
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => console.log(process.resourceUsage().maxRSS / 1024));
