/** The linter's rules on imports, run on a small workspace that breaks each of them. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from 'tollfree-tools/stage/setup';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const SOUND = {
  'js/src/index.ts': 'export const library = 1;',
  'tools/src/tool.ts': "import 'tollfree'; export type Tool = 1;",
  'e2e/stage.ts': "import 'tollfree'; import 'tollfree-tools/tool';",
  'web/page.ts': "import 'tollfree';",
  'target/not-ours.ts': "import './nowhere.js';",
};

/** Each file's code, and the rule that must refuse it. */
const FAULTY = {
  'js/src/by-name.ts': ["import 'tollfree-tools/tool';", 'wrong-way'],
  'js/src/by-path.ts': ["export * from '../../tools/src/tool.js';", 'wrong-way'],
  'js/src/type.ts': ["import type { Tool } from 'tollfree-tools/tool';", 'wrong-way'],
  'tools/src/dynamic.ts': ["await import('../../e2e/stage.js');", 'wrong-way'],
  'tools/src/by-name.ts': ["await import('tollfree-e2e/stage.ts');", 'wrong-way'],
  'web/tool.ts': ["import 'tollfree-tools/tool';", 'wrong-way'],
  'web/inside.ts': ["import '../js/src/index.js';", 'not-by-name'],
  'web/lost.ts': ["import 'tollfree/chain';", 'unresolved'],
  'js/src/spawn.ts': ["import 'node:child_process';", 'library-starts-process'],
  'e2e/egg.ts': ["import type { Hen } from './hen.js'; export type Egg = Hen[];", 'circle'],
};

const REST_OF_CIRCLE = {
  'e2e/hen.ts': "import type { Egg } from './egg.js'; export type Hen = Egg[];",
};

/** Lints the imports of `files`, in a workspace with this one's manifests and rules. */
function lint(files: Record<string, string>): { status: number | null; refusals: string[] } {
  const folder = scratchFolder();
  const place = (path: string): string => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };
  const copy = (path: string): void => copyFileSync(join(ROOT, path), place(path));

  ['package.json', 'imports.config.js'].forEach(copy);
  const packages = { js: 'tollfree', tools: 'tollfree-tools', e2e: 'tollfree-e2e' };
  for (const [workspace, name] of Object.entries(packages)) {
    copy(`${workspace}/package.json`);
    symlinkSync(`../${workspace}`, place(`node_modules/${name}`));
  }
  symlinkSync(join(ROOT, 'node_modules/.bin'), place('node_modules/.bin'));
  for (const [path, code] of Object.entries(files)) writeFileSync(place(path), code);

  const { status, stdout } = spawnSync('npm', ['run', '--silent', 'lint:imports'], {
    cwd: folder,
    env: { PATH: process.env.PATH, NO_COLOR: '1', npm_config_update_notifier: 'false' },
    encoding: 'utf8',
    timeout: 300_000,
  });
  const refusals = [...stdout.matchAll(/error ([\w-]+:)\s+(\S+)/g)];
  return { status, refusals: refusals.map(([, rule, path]) => `${rule} ${path}`).sort() };
}

test('the linter refuses imports that point the wrong way or form a circle, and no others', () => {
  const faulty = Object.entries(FAULTY);
  const { status, refusals } = lint({
    ...SOUND,
    ...REST_OF_CIRCLE,
    ...Object.fromEntries(faulty.map(([path, [code]]) => [path, code])),
  });
  assert.deepEqual(refusals, faulty.map(([path, [, rule]]) => `${rule}: ${path}`).sort());
  assert.ok(status, 'The linter must end with an error');
});
