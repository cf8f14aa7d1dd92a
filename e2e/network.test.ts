import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { promisify } from 'node:util';
import type { ApiPromise } from '@polkadot/api';
import { connect, eventsAt, findEvent, key, type Status, sudo, until, untilBlock } from 'tollfree';
import { finalised, untilFinal, untilFinalBlock } from 'tollfree-tools/network/finality';
import { link, peerAddress, startNetwork, startValidator } from 'tollfree-tools/network/nodes';
import { type DevNode, startNode } from 'tollfree-tools/stage/node';

const QUOTA = 5;
const [ALICE, BOB, CHARLIE, DAVE] = [0, 1, 2, 3];

describe('three validators', { timeout: 14 * 60_000 }, () => {
  let folder: string;
  let nodes: DevNode[] = [];
  let apis: ApiPromise[] = [];

  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'tollfree-network-'));
    nodes = await startNetwork(folder);
    apis = await Promise.all(nodes.map(({ url }) => connect(url)));
    await Promise.all(apis.map((api) => untilFinalBlock(api, 1)));
  });

  after(async () => {
    await Promise.all(apis.map((api) => api.disconnect()));
    await Promise.all(nodes.map((node) => node.stop()));
    await rm(folder, { recursive: true });
  });

  const best = async (api: ApiPromise): Promise<number> =>
    (await api.rpc.chain.getHeader()).number.toNumber();

  /** Waits until every node has finalised block `number`, and requires it to be the same block. */
  async function agreeOn(number: number): Promise<string> {
    const hashes = await Promise.all(
      apis.map(async (api) => {
        await untilFinalBlock(api, number);
        return (await api.rpc.chain.getBlockHash(number)).toHex();
      }),
    );
    assert.equal(new Set(hashes).size, 1);
    return hashes[0];
  }

  async function statusAt(api: ApiPromise, hash: string, address: string): Promise<Status> {
    const status = await (await api.at(hash)).call.feeWaiverApi.status(address);
    return status.toJSON() as unknown as Status;
  }

  /** How many events of each name are about `address`, in the blocks up to `last`. */
  async function count(last: number, address: string, names: string[]): Promise<number[]> {
    const blocks = Array.from({ length: last }, (_, at) => eventsAt(apis[ALICE], at + 1));
    const all = (await Promise.all(blocks)).flat();
    const events = all.filter(({ data }) => data[0]?.toString() === address);
    return names.map((name) => events.filter((event) => findEvent([event], name)).length);
  }

  it('all finalise a free transaction that was sent to one', async () => {
    const student = key('//Student1');
    await apis[BOB].tx.system.remarkWithEvent('to Bob').signAndSend(student);
    const { number } = await untilFinal(apis[CHARLIE], 'the remark', async (state) =>
      (await state.query.system.account(student.address)).nonce.eq(1),
    );

    const hash = await agreeOn(number);
    assert.deepEqual(await count(number, student.address, ['system.Remarked']), [1]);
    for (const api of apis) {
      assert.equal((await statusAt(api, hash, student.address)).remaining.transactions, QUOTA - 1);
      const { data } = await (await api.at(hash)).query.system.account(student.address);
      assert.equal(data.free.toBigInt(), 0n);
    }
  });

  it('give one quota to a member who sends to all of them at once', async () => {
    const student = key('//Student2');
    // Each node gets three quotas of transactions that the others have not seen.
    const signed = await Promise.all(
      apis.map((api, node) =>
        Promise.all(
          Array.from({ length: 3 * QUOTA }, (_, nonce) =>
            api.tx.system.remarkWithEvent(`${nonce} to ${node}`).signAsync(student, { nonce }),
          ),
        ),
      ),
    );
    const accepted = await Promise.all(
      signed.map(async (transactions) => {
        let taken = 0;
        for (const transaction of transactions) {
          await transaction.send().then(
            () => taken++,
            (error: Error) => assert.match(error.message, /^101\d:/),
          );
        }
        return taken;
      }),
    );
    assert.ok(accepted.reduce((sum, taken) => sum + taken) > QUOTA, `the pools took ${accepted}`);

    const { number } = await untilFinal(apis[ALICE], 'the offence', async (state) =>
      (await state.call.feeWaiverApi.status(student.address)).offences.eq(1),
    );
    // Every validator gets slots in which to include what it still holds.
    const hash = await agreeOn(number + 6);
    const names = ['system.Remarked', 'feeWaiver.Suspended'];
    assert.deepEqual(await count(number + 6, student.address, names), [QUOTA, 1]);
    for (const api of apis) {
      const { remaining, offences } = await statusAt(api, hash, student.address);
      assert.deepEqual([remaining.transactions, offences], [0, 1]);
    }
  });

  it('stop finalising when one is killed, and resume when it has caught up', async () => {
    await apis[CHARLIE].disconnect();
    await nodes[CHARLIE].kill();
    assert.throws(() => process.kill(nodes[CHARLIE].pid, 0), { code: 'ESRCH' });
    // Charlie cannot have seen this block, let alone voted for it.
    const unseen = (await best(apis[ALICE])) + 2;
    await untilBlock(apis[ALICE], unseen + 4);
    assert.ok((await finalised(apis[ALICE])).number < unseen);

    nodes[CHARLIE] = await startValidator('charlie', folder);
    await link(nodes[CHARLIE], [nodes[ALICE], nodes[BOB]]);
    apis[CHARLIE] = await connect(nodes[CHARLIE].url);
    await agreeOn(await best(apis[ALICE]));
  });

  it('let a new node sync from genesis to the same state', async () => {
    nodes[DAVE] = await startNode({
      chain: 'local',
      role: ['--validator', '--unsafe-force-node-key-generation'],
      args: ['--bootnodes', await peerAddress(nodes[ALICE])],
    });
    apis[DAVE] = await connect(nodes[DAVE].url);
    const hash = await agreeOn((await finalised(apis[ALICE])).number);

    const [ours, theirs] = await Promise.all(
      [apis[ALICE], apis[DAVE]].map(async (api) =>
        (await api.rpc.state.getPairs('0x', hash)).toHex(),
      ),
    );
    assert.ok(ours === theirs, 'the two nodes hold different states');
    assert.equal((await statusAt(apis[DAVE], hash, key('//Student2').address)).offences, 1);
  });

  it("add it by the manual's example, after which it authors and votes", async () => {
    const manual = await readFile(new URL('../docs/network.md', import.meta.url), 'utf8');
    const code = /```js\n(.*?)```/s
      .exec(manual)![1]
      .replace('ws://127.0.0.1:9947', nodes[DAVE].url);
    const options = { cwd: new URL('../scripts', import.meta.url), timeout: 300_000 };
    const args = ['--input-type=module', '--eval', code];
    const { stdout } = await promisify(execFile)(process.execPath, args, options);
    const dave = key('//Dave').address;
    assert.match(stdout, new RegExp(dave));

    const api = apis[ALICE];
    let next = await best(api);
    await until(api, 'a finalised block by Dave', async () => {
      for (const { number } = await finalised(api); next <= number; next++) {
        const header = await api.derive.chain.getHeader(await api.rpc.chain.getBlockHash(next));
        if (header.author?.eq(dave)) return true;
      }
    });
    await agreeOn(next);

    // Finality now takes three of four, so without Charlie it takes Dave's vote.
    await apis.splice(CHARLIE, 1)[0].disconnect();
    await nodes[CHARLIE].stop();
    await agreeOn((await best(api)) + 2);
  });

  it('hand finality over although the change comes during the delay of noteStalled', async () => {
    const api = apis[ALICE];
    // The forced change is pending from the next epoch, and through the start of the one after.
    await sudo(
      api,
      api.tx.validators.removeValidator(key('//Charlie').address),
      api.tx.grandpa.noteStalled(15, (await finalised(api)).number),
    );
    const voters = async () => (await api.call.grandpaApi.grandpaAuthorities()).length;
    await until(api, 'GRANDPA to follow', async () => (await voters()) === 3, 60);
    await agreeOn((await best(api)) + 2);
  });
});
