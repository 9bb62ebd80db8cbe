import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { saveLines } from '../formats/text.js';
import { LamellaError } from '../index.js';
import { portOption } from './arguments.js';
import { withExample } from './help.js';

/** What a browser asks of a page before it lets its threads share memory. */
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export function addPlaygroundCommand(program: Command): void {
  withExample(program.command('playground'), 'lamella playground', 'lamella playground --output playground.html')
    .description('edit and run the examples in a browser, with the engine in the page')
    .addOption(new Option('-o, --output <file.html>', 'write the page, in place of serving it').conflicts('port'))
    .addOption(portOption())
    .action(playground);
}

async function playground({ output, port }: { readonly output?: string; readonly port?: number }): Promise<void> {
  if (output !== undefined && !/\.html?$/i.test(output))
    throw new LamellaError(`"${output}" would hold HTML`, 'Use a name that ends in .html.');
  const { playgroundPage, POLICY } = await import('./playground-page.js');
  const page = playgroundPage();
  if (output) {
    saveLines(output, 'replace', [page]);
    const headers = Object.entries(ISOLATION).map(([name, value]) => `\n    ${name}: ${value}`);
    console.log(`Wrote ${resolve(output)}. It runs on one thread, unless it is served with${headers.join('')}`);
    return;
  }
  const { servePage } = await import('./page-server.js');
  const routes = new Map([['', { type: 'text/html; charset=utf-8', body: () => page }]]);
  const { address } = await servePage(routes, port, { ...ISOLATION, 'Content-Security-Policy': POLICY });
  console.log(`Open ${address} in a browser. Ctrl-C ends the server.`);
}
