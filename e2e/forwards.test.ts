/** What the first release's manual told users to import or run is still at its path in scripts/. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** All that each module in scripts/src exported in that release. */
const MODULES = {
  chain: {
    values: [
      'connect',
      'key',
      'Refused',
      'errorName',
      'findEvent',
      'send',
      'sendOk',
      'sudo',
      'until',
      'untilBlock',
      'eventsAt',
      'untilEvent',
    ],
    types: ['Transaction', 'Included'],
  },
  'login/gate': {
    values: ['REFUSAL', 'currentPuzzle', 'liveLogin', 'solve', 'enrol', 'login', 'logout'],
    types: ['Login'],
  },
  'login/answer': {
    values: ['answer', 'isAnswer'],
    types: ['Question'],
  },
  'bandwidth/checks': {
    values: ['openChecks', 'seatsOf', 'attend', 'untilVerdict', 'ranking'],
    types: ['Seat', 'Verdict', 'Ranked'],
  },
  'bandwidth/content': {
    values: [
      'CHUNK_SIZE',
      'u64',
      'contentOf',
      'seatSalt',
      'commitmentOf',
      'sampledChunks',
      'proofOf',
    ],
    types: ['Content', 'Commitment', 'Opening'],
  },
  'bandwidth/receipt': {
    values: ['receiptPayload', 'signReceipt', 'issueReceipt'],
    types: ['Request', 'Receipt', 'SignedReceipt'],
  },
};

/** Each program's released path, and where it lives. */
const PROGRAMS = {
  'scripts/src/login/service.ts': 'tools/src/examples/login-service.ts',
  'scripts/src/login/benchmark.ts': 'tools/src/bench/solver.ts',
  'scripts/src/roles/benchmark.ts': 'tools/src/bench/witness.ts',
  'scripts/e2e/fee-waiver.test.ts': 'e2e/fee-waiver.test.ts',
};

const pathOf = (module: string) => join(ROOT, 'scripts/src', `${module}.ts`);

const resolve = (specifier: string, from: string) =>
  createRequire(join(ROOT, from)).resolve(specifier);

// Types are gone at run time, so the compiler lists them. Given only our own files, it is quick.
const program = ts.createProgram(
  [...Object.keys(MODULES).map(pathOf), ...ts.sys.readDirectory(join(ROOT, 'js/src'), ['.ts'])],
  { module: ts.ModuleKind.NodeNext, noResolve: true, noLib: true, types: [] },
);

function declaredBy(path: string): string[] {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(path)!)!;
  return checker.getExportsOfModule(module).map(({ name }) => name);
}

for (const [module, { values, types }] of Object.entries(MODULES)) {
  test(`scripts/src/${module}.ts exports all that it did`, async () => {
    const [loaded, declared] = [await import(pathOf(module)), declaredBy(pathOf(module))];
    for (const name of values) assert.ok(name in loaded, `${name} is gone`);
    for (const name of types) assert.ok(declared.includes(name), `The type ${name} is gone`);
  });
}

for (const [released, home] of Object.entries(PROGRAMS)) {
  test(`${released} runs ${home}`, () => {
    const [, specifier] = /^import '(.+)';\n$/.exec(readFileSync(join(ROOT, released), 'utf8'))!;
    assert.equal(resolve(specifier, released), join(ROOT, home));
  });
}

test("a user's file in scripts/ is an ES module, with the library's own polkadot.js", () => {
  // Either would stop npm and Node in scripts/, short of the workspace.
  for (const name of ['package.json', 'node_modules']) {
    assert.ok(!existsSync(join(ROOT, 'scripts', name)), `scripts/${name} must not exist`);
  }
  assert.equal(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).type, 'module');
  for (const name of ['api', 'keyring', 'types', 'util', 'util-crypto']) {
    const specifier = `@polkadot/${name}`;
    assert.equal(resolve(specifier, 'scripts/mine.js'), resolve(specifier, 'js/src/index.ts'));
  }
});
