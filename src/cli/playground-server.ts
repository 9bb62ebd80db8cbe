import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LamellaError } from '../errors.js';

/**
 * Serves one fixed page to this machine, and returns its address. The page holds nothing of the user's, so unlike a
 * viewer's it needs no secret in its address.
 */
export async function serveFixedPage(
  page: string,
  headers: Readonly<Record<string, string>>,
  port = 0,
): Promise<string> {
  const server = createServer(({ method, url, headers: { host = '' } }, response) => {
    const isOwn = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host);
    if (!isOwn || method !== 'GET' || url !== '/') response.writeHead(isOwn ? 404 : 403).end();
    else response.writeHead(200, { ...headers, 'Content-Type': 'text/html; charset=utf-8' }).end(page);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new LamellaError(`cannot serve on port ${port} (${code})`, 'Give --port another number, or leave it out.');
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}
