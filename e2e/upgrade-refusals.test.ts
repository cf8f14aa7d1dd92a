/** What `scripts/upgrade` and the chain refuse; then an upgrade that governance authorises. */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { hexToU8a } from '@polkadot/util';
import { connect, key, sendOk, sudo, until } from 'tollfree';
import type { Run } from 'tollfree-tools/stage/command';
import { binary, startNode } from 'tollfree-tools/stage/node';
import { listen } from 'tollfree-tools/stage/origin';
import { scratchFolder } from 'tollfree-tools/stage/setup';
import { mismatches, obstacles, untried } from 'tollfree-tools/upgrade/checks';
import { setCode } from 'tollfree-tools/upgrade/enact';
import { apiId, type Candidate, runningRuntime } from 'tollfree-tools/upgrade/runtime';
import { saveState, wholeState } from 'tollfree-tools/upgrade/state';
import * as wasm from './support/upgrades.js';

const { NEXT, NEXT_VERSION, CURRENT } = wasm;

const node = await startNode();
const api = await connect(node.url);
after(async () => {
  await api.disconnect();
  await node.stop();
});

const folder = scratchFolder();
const upgrade = wasm.upgrader(node.url, folder);
const running = await runningRuntime(api);
const specVersion = async () => (await api.rpc.state.getRuntimeVersion()).specVersion.toNumber();

/** Writes a file, and gives its name relative to the folder that the script runs in. */
function put(name: string, content: Uint8Array | string, mode = 0o600): string {
  writeFileSync(join(folder, name), content, { mode });
  return name;
}

async function assertEnds(running: Promise<Run>, code: number, message: RegExp): Promise<void> {
  const ended = await running;
  assert.match(ended.stderr, message);
  assert.deepEqual([ended.code, ended.stdout], [code, '']);
}

const assertUnfit = (name: string, code: Uint8Array, message: RegExp) =>
  assertEnds(upgrade(put(name, code), '--suri', '//Alice'), 4, message);

const damaged = readFileSync(CURRENT).subarray(0, 100_000);
const older = wasm.relabelled({ specVersion: running.version.specVersion - 1 });
const foreign = wasm.relabelled({ specName: 'tollgate' });

describe('refusals', { concurrency: 2 }, () => {
  it('the chain refuses a damaged, an older and a foreign Wasm that are sent directly', async () => {
    const refuses = (code: Uint8Array, message: RegExp) =>
      assert.rejects(setCode(api, code, key('//Alice')), { kind: 'failed', message });
    await refuses(damaged, /FailedToExtractRuntimeVersion/);
    await refuses(older, /SpecVersionNeedsToIncrease/);
    await refuses(foreign, /InvalidSpecName/);
  });

  it('a file that is cut short', () => assertUnfit('cut.wasm', damaged, /cut.wasm is damaged/));

  it('an older runtime', () => assertUnfit('older.wasm', older, /is not higher than the chain's/));

  it("another chain's", () => assertUnfit('foreign.wasm', foreign, /another chain.*"tollgate"/));

  it('one with a sound label that no node could run, which the chain would take', () =>
    assertUnfit(
      'unlinked.wasm',
      wasm.renamed('ext_storage_set_version_1', 'ext_storage_set_version_9'),
      /ext_storage_set_version_9/,
    ));

  it('one whose interface is not compatible', () =>
    assertUnfit(
      'renamed.wasm',
      wasm.renamed('set_override', 'set_overrule'),
      /interface is not compatible.*set_override/,
    ));

  it('one that lists the benchmarks', () => {
    const listing = wasm.withSection('runtime_apis', (it) => it.set(hexToU8a(apiId('Benchmark'))));
    return assertUnfit('benchmarks.wasm', listing, /built with runtime-benchmarks/);
  });

  it('one that the pool would take, and no node put in a block', () =>
    assertUnfit('huge.wasm', wasm.padded(4_500_000), /a block has room for/));

  it('a key that is not sudo', () =>
    assertEnds(upgrade(NEXT, '--suri', '//Bob'), 5, /is not the sudo key/));

  it('bad arguments and keys, without repeating a secret', async () => {
    await assertEnds(upgrade(), 2, /Name one Wasm file/);
    await assertEnds(upgrade('absent.wasm'), 2, /Cannot read absent.wasm/);
    await assertEnds(upgrade(NEXT, '--suri', 'hunter2'), 5, /^(?!.*hunter2).*is not a phrase/s);
    await assertEnds(upgrade(NEXT, '--key-file', put('open.key', '//Alice', 0o644)), 5, /chmod/);
  });

  it('an address at which there is no node', async () => {
    const server = await listen((_, response) => response.end());
    const url = `ws://127.0.0.1:${server.port}/token`;
    await assertEnds(upgrade(NEXT, '--url', url), 3, /^(?!.*token).*No node at/s);
    await server.stop();
  });

  it('try-runtime refuses a state whose storage version no migration raises', async () => {
    await saveState(api, wholeState, join(folder, 'state.json'));
    const spec = JSON.parse(readFileSync(join(folder, 'state.json'), 'utf8'));
    spec.genesis.raw.top[api.query.loginGate.palletVersion.key()] = '0x0000';
    const args = ['runtime', 'try', NEXT, '--chain', put('old.json', JSON.stringify(spec))];
    const tried = wasm.run(binary('tollfree-node'), args, folder);
    await assertEnds(tried, 1, /LoginGate: On chain storage version/);
  });

  it('changes that a running chain cannot follow', () => {
    const version = { ...running.version, specVersion: NEXT_VERSION };
    const next: Candidate = { ...running, version, reportedVersion: version };
    const storing = (FeeWaiver: number) => ({ ...next, storageVersions: { FeeWaiver } });
    const lowered = { ...version, transactionVersion: 0 };
    assert.deepEqual([obstacles(running, next), untried(running, next)], [[], []]);

    const cases: [Partial<Candidate>, RegExp][] = [
      [{ slotMilliseconds: 6000 }, /slot's milliseconds from 2000 to 6000/],
      [{ epochSlots: 7 }, /epoch's slots from \d+ to 7/],
      [{ reportedVersion: running.version }, /edited after its build/],
      [{ version: lowered, reportedVersion: lowered }, /lowers the transaction_version/],
      [storing(0), /storage version 0 of FeeWaiver/],
    ];
    for (const [change, message] of cases) {
      assert.match(obstacles(running, { ...next, ...change }).join(), message);
    }
    assert.match(untried(running, storing(99)).join(), /FeeWaiver needs a migration.*--try/);
    assert.match(mismatches(next, storing(99)).join(), /same source/);
  });
});

describe('after all those', () => {
  it('the chain goes on as it was, and a dry run leaves it so', async () => {
    const { code, stdout, stderr } = await upgrade(NEXT, '--dry-run', '--suri', '//Alice');
    assert.equal(code, 0, stderr);
    assert.match(stdout, /Nothing was sent/);
    assert.equal((await sendOk(api, api.tx.system.remark('on'), key('//Student1'))).fee, 0n);
    assert.equal(await specVersion(), running.version.specVersion);
  });

  it('governance authorises a file, and then it takes no key to enact', async () => {
    const printed = await upgrade(NEXT, '--print-call');
    assert.equal(printed.code, 0, printed.stderr);
    const call = api.createType('Call', printed.stdout.trim());
    await sudo(api, api.tx(call));

    const { code, stderr } = await upgrade(NEXT);
    assert.equal(code, 0, stderr);
    await until(api, 'polkadot.js to follow', () =>
      api.runtimeVersion.specVersion.eq(NEXT_VERSION),
    );
    assert.equal((await sendOk(api, api.tx.system.remark('on'), key('//Student1'))).fee, 0n);
  });

  it('the runtime that the chain started with is refused as older', () =>
    assertEnds(upgrade(CURRENT, '--suri', '//Alice'), 4, /is not higher than the chain's, 999999/));
});
