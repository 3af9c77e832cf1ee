/** Serves the designer's own few files, from memory, to this machine alone. All the work is done in the browser. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

export const HOST = '127.0.0.1';

const FILES = [
  { path: '/', name: 'index.html', type: 'text/html' },
  { path: '/style.css', name: 'style.css', type: 'text/css' },
  { path: '/main.js', name: 'main.js', type: 'text/javascript' },
  { path: '/worker.js', name: 'worker.js', type: 'text/javascript' },
];

const HEADERS = {
  // The field compiler makes WebAssembly as it runs.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self'; style-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  // The renderer's shared memory needs an isolated page, which the opener and embedder policies make.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

export const portOf = (server: Server): number => (server.address() as AddressInfo).port;

/** Resolves once it is listening. A `port` of 0 takes any that is free. */
export async function servePage(port: number): Promise<Server> {
  const files = new Map(
    FILES.map(({ path, name, type }) => [
      path,
      { type, body: readFileSync(new URL(`../page/${name}`, import.meta.url)) },
    ]),
  );
  const server = createServer(({ headers, method, url = '' }, response) => {
    const send = (status: number, body: Buffer | string, type = 'text/plain'): void => {
      const content = { 'Content-Type': `${type}; charset=utf-8`, 'Content-Length': Buffer.byteLength(body) };
      response.writeHead(status, { ...HEADERS, ...content, Allow: 'GET, HEAD' }).end(body);
    };
    // Another site can point its own name at this machine, but its requests then carry that name.
    const hosts = [HOST, 'localhost'].map((name) => new URL(`http://${name}:${portOf(server)}`).host);
    const file = files.get(url.split('?')[0]);
    if (!hosts.includes(headers.host?.toLowerCase() ?? '')) send(403, `Open http://${hosts[0]}/ instead.\n`);
    else if (method !== 'GET' && method !== 'HEAD') send(405, 'This page is only for reading.\n');
    else if (file) send(200, file.body, file.type);
    else send(404, 'There is nothing here.\n');
  });
  await once(server.listen(port, HOST), 'listening');
  return server;
}
