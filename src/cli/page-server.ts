/**
 * Serves a page to this machine alone. Another site in the same browser is kept out by the checks of Host and Origin,
 * and another user of the machine by a secret in the address.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LamellaError } from '../errors.js';
import type { Route } from '../viewer/routes.js';

const LOOPBACK = '127.0.0.1';
/** With any port, since an SSH tunnel may change it. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

type Answer = readonly [status: number, body: string | Uint8Array, type?: string];

export interface PageServer {
  readonly address: string;
  close(): void;
}

async function answer(
  { method, url = '', headers: { host = '', origin } }: IncomingMessage,
  root: string,
  routes: ReadonlyMap<string, Route>,
): Promise<Answer> {
  if (!OWN_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`))
    return [403, 'Only its own page may ask this server.'];
  if (method !== 'GET' && method !== 'HEAD') return [405, 'This server only answers GET.'];
  const [given, wanted] = [url.slice(0, root.length), root].map((text) => Buffer.from(text));
  const [name, query] = url.slice(root.length).split('?', 2);
  const route = given.length === wanted.length && timingSafeEqual(given, wanted) ? routes.get(name) : undefined;
  if (!route) return [404, 'Open the whole address that lamella printed.'];
  try {
    return [200, await route.body(new URLSearchParams(query)), route.type];
  } catch (error) {
    if (error instanceof LamellaError) return [422, error.message];
    // A fault in showing a run must not end it.
    console.error(error);
    return [500, `Lamella has a bug, which the terminal describes: ${error}`];
  }
}

/** `headers` are added to the usual ones, or take their place. */
export async function servePage(
  routes: ReadonlyMap<string, Route>,
  port = 0,
  headers: Readonly<Record<string, string>> = {},
): Promise<PageServer> {
  const root = `/${randomBytes(12).toString('hex')}/`;
  const server = createServer(async (request, response) => {
    const [status, body, type = 'text/plain; charset=utf-8'] = await answer(request, root, routes);
    response
      .writeHead(status, { ...HEADERS, ...headers, 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) })
      .end(body);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new LamellaError(
      `port ${port} ${code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`}`,
      'Give --port another number, or leave it out.',
    );
  });
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${root}`,
    close: () => server.close().closeAllConnections(),
  };
}
