/** `scripts/node`, and the node's hand-over to its benchmark program. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { connect, key, sendOk } from 'tollfree';
import { binary } from 'tollfree-tools/stage/node';
import { scratchFolder } from 'tollfree-tools/stage/setup';

const SCRIPT = fileURLToPath(new URL('../scripts/node', import.meta.url));

const run = (program: string, ...args: string[]) =>
  spawnSync(program, args, { encoding: 'utf8', timeout: 120_000 });

test('scripts/node runs the dev chain on loopback, with further flags', async () => {
  const cwd = scratchFolder();
  const flags = ['--rpc-port', '0', '--base-path', 'kept', '--no-mdns', '--port', '0'];
  const child = spawn('timeout', ['10m', SCRIPT, ...flags], { cwd, stdio: 'pipe' });
  const ended = once(child, 'close');
  try {
    const log: string[] = [];
    const address = await new Promise((resolve, reject) => {
      createInterface(child.stderr).on('line', (line) => {
        log.push(line);
        const found = /JSON-RPC server: addr=(127\.0\.0\.1:\d+)/.exec(line);
        if (found) resolve(found[1]);
      });
      ended.then(() => reject(new Error(log.join('\n'))));
    });
    const api = await connect(`ws://${address}`);
    try {
      assert.equal((await sendOk(api, api.tx.system.remark('hello'), key('//Student1'))).fee, 0n);
      const listening = (await api.rpc.system.localListenAddresses()).map(String);
      assert.equal(listening.length, 1);
      assert.match(listening[0], /^\/ip4\/127\.0\.0\.1\//);
    } finally {
      await api.disconnect();
    }
    assert.doesNotMatch(log.join('\n'), /Prometheus/);
    assert.ok(existsSync(join(cwd, 'kept/chains/tollfree-dev')));
  } finally {
    child.kill();
    await ended;
  }
});

test('scripts/node names a bad port before it builds', () => {
  for (const flags of [['--port'], ['--port=65536'], ['--port', 'any']]) {
    const { status, stderr } = run(SCRIPT, ...flags);
    assert.deepEqual([status, stderr], [1, 'error: --port needs a number from 0 to 65535.\n']);
  }
});

test('benchmark passes its arguments and its exit code on, also through a link', () => {
  const link = join(scratchFolder(), 'node');
  symlinkSync(binary('tollfree-node'), link);
  assert.match(run(link, 'benchmark', '--help').stdout, /Usage: tollfree-node benchmark <COMMAND>/);
  assert.match(run(link, 'benchmark', 'pallet', '-h').stdout, /--runtime/);
  const { status, stderr } = run(link, 'benchmark', 'pallet', '--no-such-flag');
  assert.equal(status, 2);
  assert.match(stderr, /--no-such-flag/);
});

test('a node that was copied alone names the program that it lacks', () => {
  const alone = join(scratchFolder(), 'tollfree-node');
  copyFileSync(binary('tollfree-node'), alone);
  const { status, stderr } = run(alone, 'benchmark', 'pallet');
  assert.equal(status, 1);
  assert.match(stderr, /tollfree-node-benchmark: No such file.*scripts\/build/);
});
