import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { promisify } from 'node:util';
import { connect, key, sendOk, status, until, untilBlock } from 'tollfree';
import { binary, startNode } from 'tollfree-tools/stage/node';

let folder;
before(async () => (folder = await mkdtemp(join(tmpdir(), 'tollfree-node-'))));
after(() => rm(folder, { recursive: true }));

const run = (...args) =>
  promisify(execFile)(binary('tollfree-node'), args, { maxBuffer: 1 << 26, timeout: 300_000 });

/** Runs `use` against a node whose database is in `path`. */
async function withNode(path, use) {
  const node = await startNode({ args: ['--base-path', path] });
  try {
    const api = await connect(node.url);
    await use(api, node.url).finally(() => api.disconnect());
  } finally {
    await node.stop();
  }
}

test('usage survives an export of the blocks and an import into a new database', async () => {
  const [first, second, blocks] = ['first', 'second', 'blocks'].map((name) => join(folder, name));
  const at = (path) => ['--dev', '--base-path', path];
  let address;
  await withNode(first, async (api) => {
    const student = key('//Student1');
    address = student.address;
    await untilBlock(api, (await sendOk(api, api.tx.system.remark('kept'), student)).block + 1);
  });

  await run('export-blocks', ...at(first), '--binary', blocks);
  await run('import-blocks', ...at(second), '--binary', blocks);
  const info = async (path) => JSON.parse((await run('chain-info', ...at(path))).stdout);
  assert.equal((await info(second)).best_hash, (await info(first)).best_hash);
  await withNode(second, async (api) => {
    assert.equal((await status(api, address)).remaining.transactions, 4);
  });

  assert.match((await run('purge-chain', ...at(first), '-y')).stdout, /removed/);
});

test('a fault in a chain spec stops genesis with a named error', async () => {
  const file = join(folder, 'spec.json');
  await run('export-chain-spec', '--chain', 'dev', '--output', file);
  const spec = await readFile(file, 'utf8');
  for (const [right, wrong, error] of [
    ['"sliding": 300', '"sliding": 0', /default policy: ZeroWindow/],
    ['"graduates"', '"alumni"', /group 'graduates': UnknownGroup/],
    ['SecondaryVRFSlots', 'SecondaryPlainSlots', /must be VRF slots/],
  ]) {
    await writeFile(file, spec.replaceAll(right, wrong));
    await assert.rejects(run('export-chain-spec', '--chain', file, '--raw'), error);
  }
});

test('an unknown chain is named in the error', () =>
  assert.rejects(run('export-chain-spec', '--chain', 'nowhere'), /'nowhere' is neither 'dev'/));

test("the manual's polkadot.js examples run as they stand", () =>
  withNode(join(folder, 'manual'), async (api, url) => {
    const manual = await readFile(new URL('../docs/polkadot-js.md', import.meta.url), 'utf8');
    const code = [...manual.matchAll(/```js\n(.*?)```/gs)].map((match) => match[1]).join('');
    const args = ['--input-type=module', '--eval', code.replace('ws://127.0.0.1:9944', url)];
    const options = { cwd: new URL('../scripts', import.meta.url), timeout: 300_000 };
    const { stdout } = await promisify(execFile)(process.execPath, args, options);
    assert.match(stdout, /fee 0\n.*transactions: '4'.*\nQuota\n/s);
    await until(
      api,
      'the group',
      async () => (await api.query.feeWaiver.groups('class-7b')).isSome,
    );
  }));
