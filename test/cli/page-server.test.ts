import { request } from 'node:http';
import { Server } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { servePage } from '../../src/cli/page-server.js';
import { LamellaError } from '../../src/errors.js';

const ROUTES = new Map([
  ['', { type: 'text/html', body: () => 'page' }],
  ['refused', { type: 'text/html', body: () => Promise.reject(new LamellaError('<b>no</b>', 'Mend it.')) }],
]);

/** The path is sent as it is, and always to the server that this started. */
async function started() {
  const { address, close } = await servePage(ROUTES);
  onTestFinished(close);
  const { port, pathname: root } = new URL(address);
  const ask = (path, headers = {}, method = 'GET') =>
    new Promise((resolve, reject) => {
      const answered = async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, body: (await response.toArray()).join('') });
      request({ host: '127.0.0.1', port, path, headers, method, agent: false }, answered).on('error', reject).end();
    });
  return { port, root, ask };
}

test('the server listens on loopback alone, and answers its own page', async () => {
  const listen = vi.spyOn(Server.prototype, 'listen');
  onTestFinished(() => listen.mockRestore());
  const { port, root, ask } = await started();
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual(['127.0.0.1']);
  for (const headers of [
    {},
    { origin: `http://127.0.0.1:${port}` },
    { host: 'localhost:9', origin: 'http://localhost:9' },
  ])
    expect(await ask(root, headers)).toMatchObject({ status: 200, body: 'page' });
  expect(Object.keys((await ask(root)).headers)).not.toContain('access-control-allow-origin');
});

test.each([
  { host: 'other.example' },
  { host: '127.0.0.1.other.example' },
  { host: 'other.example', origin: 'http://other.example' },
  { origin: 'http://other.example' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
])('%j is refused', async (headers) => {
  const { root, ask } = await started();
  expect((await ask(root, headers)).status).toBe(403);
});

test('it serves only what it was given, and only to those who have its address', async () => {
  const [{ root, ask }, other] = [await started(), await started()];
  const beneath = ['package.json', '../package.json', '%2e%2e/package.json', 'constructor'].map((name) => root + name);
  for (const path of ['/', '/package.json', other.root, root.slice(0, -2), ...beneath])
    expect((await ask(path)).status, path).toBe(404);
  expect((await ask(root, {}, 'POST')).status).toBe(405);
});

test('a refusal is plain text, and a port in use is named', async () => {
  const { port, root, ask } = await started();
  expect(await ask(`${root}refused`)).toMatchObject({
    status: 422,
    headers: { 'content-type': 'text/plain; charset=utf-8' },
  });
  await expect(servePage(ROUTES, Number(port))).rejects.toThrow(`port ${port} is in use`);
});
