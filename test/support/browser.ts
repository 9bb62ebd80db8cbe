import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

/** Tests in a browser skip where there is none. CI names one, so that there they cannot. */
export const CHROMIUM = process.env.CHROMIUM ?? ['/usr/bin/chromium'].find((path) => existsSync(path));

export const launchBrowser = () =>
  chromium.launch({ executablePath: CHROMIUM, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'] });

/** One browser for the tests of a suite, to hand to `openPage`. */
export function browserForSuite() {
  const launched = [];
  beforeAll(async () => void launched.push(await launchBrowser()), 120_000);
  afterAll(() => launched[0]?.close(), 120_000);
  return { newPage: (options) => launched[0].newPage(options) };
}

/** `faults` gathers console errors, and any request beyond the page's own origin, which is stopped. */
export async function openPage(browser, address, viewport = { width: 1280, height: 800 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  const { origin, protocol, pathname } = new URL(address);
  const isOwn = (url) => (protocol === 'file:' ? url.pathname === pathname : url.origin === origin);
  await page.route(
    (url) => !isOwn(url),
    (route) => {
      faults.push(`outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(address);
  return { page, faults };
}

/** A plain web server for as long as the test lasts. `read` gives the body for a path, or nothing. */
export async function serveStatic(read, { isolated }) {
  const server = createServer(({ url }, response) => {
    const body = read(url);
    response.writeHead(body === undefined ? 404 : 200, {
      'Content-Type': url.endsWith('.js') ? 'text/javascript' : 'text/html',
      ...(isolated && { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' }),
    });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}
