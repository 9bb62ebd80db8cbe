/** What a new user does, from a fresh clone. It needs npm's registry, so it runs only if TEST_INSTALLS is set. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { blocksIn, expectShown, readPage, runBlocks, USER_PATH } from './support/manual.js';
import { inRepository } from './support/program.js';

function run(cwd, program, ...words) {
  const env = { ...process.env, PATH: USER_PATH, npm_config_prefer_offline: 'true' };
  const { status, stdout, stderr } = spawnSync(program, words, { cwd, env, encoding: 'utf8', timeout: 600_000 });
  expect(status, `${program} ${words.join(' ')} printed:\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const filesUnder = (folder) => readdirSync(folder, { recursive: true });
const README = blocksIn(readPage('README.md'));
/** With a short run, since npm start does the same job in full. */
const QUICK_START = README.filter(({ marks }) => marks.run).map((block) => ({
  ...block,
  text: block.text.replace(/lamella run \S+/, '$& -var settle 0 -var steps 1000'),
}));

describe.skipIf(!process.env.TEST_INSTALLS)('from a fresh clone', { timeout: 1_200_000 }, () => {
  const root = join(tmpdir(), `lamella-install-${process.pid}`);
  const clone = join(root, 'clone');
  const newFolder = () => mkdtempSync(join(root, 'user-'));

  // Of the files as they are now, committed or not.
  beforeAll(() => {
    const listed = run(inRepository(''), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
    for (const path of listed.split('\0'))
      if (path && existsSync(inRepository(path))) cpSync(inRepository(path), join(clone, path));
    run(clone, 'git', 'init');
    run(clone, 'git', 'add', '.');
    run(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-m', 'Copy');
  }, 120_000);
  afterAll(() => rmSync(root, { recursive: true, force: true }), 120_000);

  test('npm start prints what the README shows, and changes no file of the project', () => {
    expectShown(
      run(clone, 'npm', 'start'),
      README.find(({ marks }) => marks.output),
    );
    expect(readFileSync(join(clone, 'output/bilayer-stress.svg'), 'utf8')).toContain('</svg>');
    expect(readFileSync(join(clone, 'output/report.html'), 'utf8')).toContain('Tension');
    expect(run(clone, 'git', 'status', '--porcelain')).toBe('');
  });

  test('npm pack gives the product alone, which runs the README with no install script', () => {
    if (!existsSync(join(clone, 'node_modules'))) run(clone, 'npm', 'ci');
    writeFileSync(join(clone, 'dist/src/stale.js'), '');
    const archive = join(root, run(clone, 'npm', 'pack', '--pack-destination', root).trim().split('\n').at(-1));
    const paths = run(root, 'tar', 'tzf', archive)
      .trim()
      .replace(/^package\//gm, '')
      .split('\n');
    const product =
      /^(package\.json|README\.md|LICENSE|inputs\/.*|docs\/.*\.(md|png|svg)|dist\/(src|forcefields|integrators|inputs|browser|web|cli)\/.*)$/;
    expect(paths.filter((path) => !product.test(path) || /\.test\.|\.pdf$|\.map$|stale/.test(path))).toEqual([]);

    const prefix = newFolder();
    run(root, 'npm', 'install', '--global', '--ignore-scripts', '--prefix', prefix, archive);
    expect(filesUnder(prefix).filter((path) => /\.node$|binding\.gyp$|node_modules\/typescript$/.test(path))).toEqual(
      [],
    );
    const place = { bin: join(prefix, 'bin'), folder: newFolder() };
    const written = readdirSync(runBlocks(QUICK_START, place));
    expect(written).toEqual(expect.arrayContaining(['bilayer-stress.svg', 'report.html']));
    run(place.folder, join(place.bin, 'lamella'), 'playground', '--output', 'playground.html');

    // A program cannot import a global package, so the command has to say what to do.
    const told = run(place.folder, join(place.bin, 'lamella'), 'examples', 'custom-potential').match(
      /(?<=^ {4}).*\n/gm,
    );
    expect(run(place.folder, 'sh', '-ec', told.join(''))).toMatch(/^1000 -\d+/m);
  });

  test('an install from a git URL runs the README, and has types and an entry for Node and for browsers', async () => {
    const folder = newFolder();
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    run(folder, 'npm', 'install', `git+${pathToFileURL(clone)}`);
    const written = readdirSync(runBlocks(QUICK_START, { bin: join(folder, 'node_modules/.bin'), folder }));
    expect(written).toContain('bilayer-stress.svg');

    const typeCheck = (...words) =>
      run(
        folder,
        process.execPath,
        inRepository('node_modules/typescript/bin/tsc'),
        '--strict',
        '--target',
        'es2023',
        ...words,
      );
    cpSync(inRepository('inputs/custom-potential/morse.ts'), join(folder, 'morse.ts'));
    typeCheck('--module', 'nodenext', '--noEmit', 'morse.ts');
    writeFileSync(
      join(folder, 'page.ts'),
      "export { memoryFiles } from 'lamella/browser';\nexport { runScript } from 'lamella';",
    );
    typeCheck('--module', 'preserve', '--noEmit', 'page.ts');
    const { metafile } = await build({
      ...{ absWorkingDir: folder, entryPoints: ['page.ts'], platform: 'browser', format: 'esm' },
      ...{ bundle: true, write: false, metafile: true },
    });
    expect(
      Object.keys(metafile.inputs).filter((path) => !path.startsWith('node_modules/lamella/dist/browser/')),
    ).toEqual(['page.ts']);
  });
});
