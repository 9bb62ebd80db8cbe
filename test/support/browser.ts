import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';

/** Tests in a browser skip where there is none. CI names one, so that there they cannot. */
export const CHROMIUM = process.env.CHROMIUM ?? ['/usr/bin/chromium'].find((path) => existsSync(path));

export const launchBrowser = () =>
  chromium.launch({ executablePath: CHROMIUM, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'] });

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
