/** Renders the job in its argument, and prints how long each phase took since the process began. */
import { loadScene, render } from 'surflet';

const { scene, noise, set, ...options } = JSON.parse(process.argv[2]);
let tracingStart: number | undefined;
let tracingEnd = 0;
await render(await loadScene(scene, { noise, set }), {
  ...options,
  onProgress() {
    tracingEnd = performance.now() / 1000;
    tracingStart ??= tracingEnd;
  },
});
const tracing = tracingEnd - (tracingStart ?? 0);
console.log(JSON.stringify({ seconds: tracingEnd, tracing, megabytes: process.resourceUsage().maxRSS / 1024 }));
