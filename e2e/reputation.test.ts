import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { compactAddLength, compactToU8a, hexToU8a, u8aConcat, u8aToHex } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { blake2AsHex } from '@polkadot/util-crypto';
import {
  attend,
  commitmentOf,
  connect,
  issueReceipt,
  key,
  openChecks,
  proofOf,
  ranking,
  receiptPayload,
  sampledChunks,
  seatSalt,
  send,
  sudo,
  untilVerdict,
} from 'tollfree';
import { type DevNode, startNode } from 'tollfree-tools/stage/node';
import { tellBandwidthStory } from './support/bandwidth-story.js';

describe('the vectors shared with the pallet', () => {
  const file = new URL('../pallets/reputation/tests/vectors.json', import.meta.url);
  const vectors = JSON.parse(readFileSync(file, 'utf8'));
  const list = (items: (Uint8Array | HexString)[]) =>
    u8aConcat(compactToU8a(items.length), ...items);

  it('give the same roots, chunks and proofs', () => {
    const salt = seatSalt(vectors.check, vectors.witness);
    assert.equal(u8aToHex(salt), vectors.salt);
    for (const { length, root, seatRoot, chunks, proofHash } of vectors.bodies) {
      const body = Uint8Array.from({ length }, (_, at) => at % 251);
      assert.deepEqual(commitmentOf(body, salt), { content: { length, root }, seatRoot });
      assert.deepEqual(sampledChunks(hexToU8a(vectors.seed), salt, length), chunks);
      const openings = proofOf(body, salt, chunks).map(({ chunk, contentPath, seatPath }) =>
        u8aConcat(compactAddLength(hexToU8a(chunk)), list(contentPath), list(seatPath)),
      );
      assert.equal(blake2AsHex(list(openings)), proofHash);
    }
  });

  it('give the same signed payloads', () => {
    for (const { receipt, payload } of vectors.receipts) {
      assert.equal(u8aToHex(receiptPayload(receipt)), payload);
    }
  });
});

describe('bandwidth checks on a node', () => {
  let node: DevNode;
  let api: ApiPromise;

  before(async () => {
    node = await startNode();
    api = await connect(node.url);
  });

  after(async () => {
    await api?.disconnect();
    await node?.stop();
  });

  it('pass an honest receipt, catch a padded one and move the rankings', async () => {
    assert.deepEqual(await ranking(api, 'Agent'), []);
    await tellBandwidthStory(api, () => {}, 0);
    assert.deepEqual(await ranking(api, 'Agent', 1), [
      { account: key('//Agent1').address, score: 100, status: 'Vetted' },
      { account: key('//Agent2').address, score: 0, status: 'Caught' },
    ]);
    assert.deepEqual(await ranking(api, 'Client'), [
      { account: key('//Bob').address, score: 40, status: null },
    ]);
    const witnesses = await ranking(api, 'Witness', 3);
    assert.deepEqual(
      witnesses.map(({ score }) => score),
      [100, 100, 100, 100],
    );
  });

  it('outvote one liar, count a receipt once and refuse an answer without a seat', async () => {
    const [bob, agent] = ['//Bob', '//Agent1'].map(key);
    // Nothing is fetched here: each witness is handed its body.
    const request = { url: 'https://files.example/a', range: { first: 10, last: 4106 } };
    const [body, lie] = [1, 2].map((byte) => new Uint8Array(4097).fill(byte));
    await sudo(api, api.tx.reputation.addOrigin('https://files.example'));
    const receipt = await issueReceipt(api, agent, bob, request, body);
    const [check] = await openChecks(api, bob, [receipt]);

    const [verdict, again] = await Promise.all([
      untilVerdict(api, check),
      send(api, api.tx.reputation.openCheck(receipt), bob),
      ...[lie, body, body, body].map((held, at) =>
        attend(api, key(`//Witness${at + 1}`), [check], () => Promise.resolve(held)),
      ),
    ]);
    assert.deepEqual(verdict, {
      check,
      agent: agent.address,
      client: bob.address,
      cause: 'Witnessed',
      verdict: 'Passed',
      bytes: 4097,
      provenBytes: 4097,
    });
    assert.equal(again.error, 'reputation.ReceiptUsed');
    assert.equal((await ranking(api, 'Witness')).at(-1)?.account, key('//Witness1').address);
    await assert.rejects(send(api, api.tx.reputation.abstain(check), bob), { code: 128 });
  });
});
