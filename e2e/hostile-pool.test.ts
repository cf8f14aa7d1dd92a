/** One node with bans on, against senders who do not cooperate. */
import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { key, REASONS, send, sendOk, status, sudo, until } from 'tollfree';
import { accounts, signerFor } from 'tollfree-tools/bench/signer';
import {
  admit,
  administer,
  createGroup,
  fund,
  spaceOf,
  startStage,
} from 'tollfree-tools/bench/stage';
import { peerAddress } from 'tollfree-tools/network/nodes';
import { startNode } from 'tollfree-tools/stage/node';
import { Owner } from 'tollfree-tools/stage/programs';
import { Wire } from 'tollfree-tools/bench/wire';

const TOKEN = 10n ** 12n;

const owner = new Owner();
after(() => owner.stop());
const stage = await startStage(owner.own);
const { api, wire } = stage;
const sign = await signerFor(api);

const remark = (length = 0) => api.tx.system.remark(`0x${'00'.repeat(length)}`);
const nonceOf = async (id: string) => Number(await api.call.accountNonceApi.accountNonce(id));
const endow = (id: string, amount: bigint) =>
  sudo(api, api.tx.balances.forceSetBalance(id, amount));

describe('side by side', { concurrency: true }, () => {
  it('what no block can hold is refused, and its followers run out of balance', async () => {
    const [squatter] = accounts(1);
    await endow(squatter.id, TOKEN);
    const { max } = api.consts.system.blockLength.toJSON() as { max: { normal: number } };
    const giants = [remark(max.normal - 150), api.tx.system.setCode(`0x${'00'.repeat(4_300_000)}`)];
    for (const { method } of giants) {
      assert.match((await wire.submit(sign(squatter, 0, method.toU8a()))) ?? '', /exhaust/);
    }
    const far = sign(squatter, 100_000, remark().method.toU8a());
    assert.match((await wire.submit(far)) ?? '', /Inability to pay/);
  });

  it('twenty transfers of a member that can pay all land, and one that cannot is still limited', async () => {
    const [member, poor] = [key('//Witness2'), key('//Witness1')];
    await endow(member.address, 100n * TOKEN);
    const transfer = () => api.tx.balances.transferKeepAlive(key('//Bob').address, TOKEN);
    const landed = await Promise.all(
      Array.from({ length: 20 }, (_, nonce) => sendOk(api, transfer(), member, { nonce })),
    );
    assert.equal(landed.filter(({ fee }) => fee === 0n).length, 20);
    await assert.rejects(send(api, remark(), poor, { nonce: 6 }), { code: REASONS.TooManyPending });
  });

  it("an emptied account's nonce outlives it, so its transactions cannot run again", async () => {
    const payer = key('//Emptied');
    await endow(payer.address, TOKEN);
    await sendOk(api, api.tx.balances.transferAll(key('//Bob').address, false), payer);
    await sudo(api, api.tx.feeWaiver.admit(payer.address, 'students'));
    await assert.rejects(send(api, remark(), payer, { nonce: 0 }), /outdated/);
    assert.equal((await status(api, payer.address)).remaining.transactions, 5);
  });

  it('a follower syncs without GRANDPA', async () => {
    const args = ['--no-grandpa', '--bootnodes', await peerAddress(stage.node)];
    const follower = await owner.own(startNode({ chain: 'dev', role: [], args }));
    const [head, best] = [
      await (await owner.own(Wire.open(follower.url))).follow(),
      stage.head.number,
    ];
    await until(api, 'the follower to sync', () => head.number > best, 30);
  });
});

it('a block holds 600 free transfers, and a paid one behind their backlog', async () => {
  const [members, [payer]] = [accounts(400), accounts(1)];
  const transfer = api.tx.balances.transferKeepAlive(key('//Bob').address, 1_000_000);
  const each = await spaceOf(api, transfer);
  await administer(api, [
    createGroup(api, 'crowd', { places: 400, transactions: 6, each, window: { Sliding: 300 } }),
    ...admit(api, 'crowd', members),
    ...fund(api, [...members, payer]),
  ]);
  const call = transfer.method.toU8a();
  const rounds = [0, 1, 2, 3, 4, 5].map((nonce) => members.map((it) => sign(it, nonce, call)));
  const first = stage.head.number;
  for (const round of rounds) await Promise.all(round.map((it) => wire.submitOk(it)));
  // The last of these rank below every free transaction.
  for (let nonce = 0; nonce < 20; nonce++) await wire.submitOk(sign(payer, nonce, call));

  const last = await until(api, 'all to land', async (block) => {
    const landed = await Promise.all([payer, ...members].map(({ id }) => nonceOf(id)));
    return landed.reduce((sum, it) => sum + it) === 20 + 2400 && Math.max(block, stage.head.number);
  });
  const sizes: number[] = [];
  for (let block = first; block <= last; block++) sizes.push((await wire.body(block)).length - 1);
  assert.ok(Math.max(...sizes) >= 600, `the blocks held ${sizes}`);
});
