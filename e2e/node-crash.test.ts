import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { ApiPromise } from '@polkadot/api';
import { connect, key, ranking, send, sendOk, status } from 'tollfree';
import { finalised, untilFinalBlock } from 'tollfree-tools/network/finality';
import { binary, type DevNode, type NodeOptions, startNode } from 'tollfree-tools/stage/node';
import { tellBandwidthStory } from './support/bandwidth-story.js';

const EPOCH_SLOTS = 10;
const SLOT_MILLISECONDS = 2_000;

describe('a lone validator that is killed with SIGKILL', { timeout: 14 * 60_000 }, () => {
  let folder: string;
  let node: DevNode;
  let api: ApiPromise;

  async function start(options: NodeOptions = {}): Promise<void> {
    const chain = join(folder, 'spec.json');
    node = await startNode({ chain, basePath: join(folder, 'data'), ...options });
    api = await connect(node.url);
  }

  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'tollfree-crash-'));
    const file = join(folder, 'spec.json');
    const args = ['export-chain-spec', '--chain', 'dev', '--output', file];
    await promisify(execFile)(binary('tollfree-node'), args, { timeout: 300_000 });
    const spec = await readFile(file, 'utf8');
    await writeFile(file, spec.replace(/"epochSlots": \d+/, `"epochSlots": ${EPOCH_SLOTS}`));
    await start();
  });

  after(async () => {
    await api?.disconnect();
    await node?.stop();
    await rm(folder, { recursive: true });
  });

  it('has usage, suspensions and scores in its own database', async () => {
    const [user, offender] = ['//Student1', '//Student2'].map(key);
    const remark = () => api.tx.system.remark('kept');
    await sendOk(api, remark(), user);
    // Two real checks, which last longer than an epoch: witnesses are drawn across its end.
    await tellBandwidthStory(api, () => {}, 0);
    const sent = await Promise.all(
      [0, 1, 2, 3, 4, 5].map((nonce) => send(api, remark(), offender, { nonce })),
    );

    const read = async (hash: string) => {
      const { call } = await api.at(hash);
      const answers = await Promise.all([
        ...[user, offender].map(({ address }) => call.feeWaiverApi.status(address)),
        ...['Agent', 'Client', 'Witness'].map((role) => call.reputationApi.ranking(role, null, 9)),
      ]);
      return answers.map((answer) => answer.toJSON());
    };
    const first = await untilFinalBlock(api, Math.max(...sent.map(({ block }) => block)));
    const expected = await read(first.hash);
    const [used, suspended, agents] = expected;
    assert.equal(used.remaining.transactions, 4);
    assert.equal(suspended.notFree, 'Suspended');
    assert.ok(agents.entries[0].score > 0);

    // The signal goes out the moment that the node reports a later block as finalised.
    const last = await new Promise<string>((resolve) => {
      void api.rpc.chain.subscribeFinalizedHeads(({ number, hash }) => {
        if (number.toNumber() > first.number) resolve(hash.toHex());
      });
    });
    await Promise.all([node.kill(), api.disconnect()]);

    // With no keys and no peers, this node can neither author, finalise nor fetch anything.
    await start({ role: ['--reserved-only'] });
    assert.equal((await api.rpc.system.health()).peers.toNumber(), 0);
    assert.ok((await finalised(api)).number >= first.number);
    assert.deepEqual(await read(first.hash), expected);
    // The database writes from a queue, so the last mark of finality may be lost. Its block is not.
    const { number } = await api.rpc.chain.getHeader(last);
    assert.equal((await api.rpc.chain.getBlockHash(number.unwrap())).toHex(), last);
    assert.equal((await read(last))[1].offences, 1);
  });

  it('authors and finalises again after whole epochs without a block', async () => {
    const best = (await api.rpc.chain.getHeader()).number.toNumber();
    const epoch = (await api.query.babe.epochIndex()).toNumber();
    const firstSlot = (await api.query.babe.genesisSlot()).toNumber();
    await api.disconnect();
    await node.stop();
    // Slots are the wall clock's, so only waiting makes epochs pass.
    await setTimeout((firstSlot + (epoch + 3) * EPOCH_SLOTS) * SLOT_MILLISECONDS - Date.now());

    await start();
    const { block } = await sendOk(api, api.tx.system.remark('back'), key('//Student1'));
    assert.ok(block > best);
    await untilFinalBlock(api, block);
    assert.ok((await api.query.babe.epochIndex()).toNumber() >= epoch + 3);
    assert.equal((await status(api, key('//Student1').address)).remaining.transactions, 3);
    assert.deepEqual(
      (await ranking(api, 'Agent')).map((agent) => agent.status),
      ['Vetted', 'Caught'],
    );
  });
});
