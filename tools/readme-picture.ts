/** Draws the README's picture: the bilayer example, run to its end in the playground. It needs CHROMIUM. */
import { chromium } from 'playwright-core';
import { inPackage } from '../src/cli/package-files.js';
import { playgroundPage } from '../src/cli/playground-page.js';

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
});
try {
  const page = await browser.newPage({ viewport: { width: 1500, height: 800 }, deviceScaleFactor: 2 });
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: playgroundPage() }));
  await page.goto('http://localhost/');
  // Drawing beads without a graphics card would take longer than the run.
  const hidden = await page.addStyleTag({ content: '.beads { display: none }' });
  await page.getByRole('button', { name: 'Run' }).click();
  await page.getByText('Finished', { exact: true }).waitFor({ timeout: 0 });
  await hidden.evaluate((style) => style.parentNode?.removeChild(style));
  await page.addStyleTag({
    content: '.tools, .u-legend, details { display: none } .beads .scene { margin: 0; height: 320px }',
  });
  await page.waitForTimeout(3000);
  await page.locator('.lead').screenshot({ path: inPackage('docs/bilayer.png'), timeout: 0 });
} finally {
  await browser.close();
}
