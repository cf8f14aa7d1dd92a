import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import {
  connect,
  findEvent,
  key,
  quote,
  REASONS,
  Refused,
  send,
  sendOk,
  status,
  sudo,
  until,
} from 'tollfree';
import { tellStudentStory } from 'tollfree-tools/demo/student-story';
import { startNode } from 'tollfree-tools/stage/node';

let node, api;
before(async () => {
  node = await startNode();
  api = await connect(node.url);
});
after(async () => {
  await api?.disconnect();
  await node?.stop();
});

const remark = (text = 'hello') => api.tx.system.remark(text);
const balance = async ({ address }) => (await api.query.system.account(address)).data.free;
const nonceOf = async ({ address }) => (await api.query.system.account(address)).nonce.toNumber();
const refusedWith = (code) => (error) => error instanceof Refused && error.code === code;

const policy = (transactions) => ({
  quota: { transactions, weight: { refTime: 1e12, proofSize: 1e9 }, bytes: 1e6 },
  window: { Sliding: 300 },
  maxTransaction: { weight: { refTime: 1e10, proofSize: 1e6 }, length: 4096 },
  calls: ['Remark'],
  recipients: 'Anyone',
  penalty: 'None',
  forgiveAfter: 0,
  needsLogin: false,
});

describe('stock polkadot.js against a dev node', { concurrency: true }, () => {
  test("the demo's student is served, suspended and reinstated", () =>
    tellStudentStory(api, () => {}));

  test('seven remarks come out as five free, one failed and one refused', async () => {
    const student = key('//Student2');
    const outcomes = [];
    for (let nonce = 0; nonce < 7; nonce++) {
      outcomes.push(await send(api, remark(), student, { nonce }).catch((error) => error));
    }
    assert.deepEqual(
      outcomes.slice(0, 6).map(({ error, fee }) => [error, fee]),
      [...Array(5).fill([undefined, 0n]), ['system.CallFiltered', 0n]],
    );
    const [who, offences, end] = findEvent(outcomes[5].events, 'feeWaiver.Suspended').data.toJSON();
    assert.deepEqual([who, offences, end], [student.address, 1, outcomes[5].block + 15]);
    assert.ok(refusedWith(REASONS.Suspended)(outcomes[6]));
    assert.ok((await balance(student)).isZero());
  });

  test('a stranger is refused as on a stock chain', () =>
    assert.rejects(send(api, remark(), key('//Stranger')), /Inability to pay some fees/));

  test('a funded non-member pays what was quoted', async () => {
    const bob = key('//Bob');
    const [quoted, before] = [await quote(remark(), bob.address), await balance(bob)];
    const { fee } = await sendOk(api, remark(), bob);
    assert.ok(fee > 0n);
    assert.equal(quoted, fee);
    assert.equal(before.sub(await balance(bob)).toString(), fee.toString());
  });

  test('paymentInfo is 0 inside the quota and the real fee outside it', async () => {
    const student = key('//Student3');
    await sudo(api, api.tx.balances.forceSetBalance(student.address, 10n ** 15n));
    const charged = [];
    for (let number = 0; number < 7; number++) {
      const quoted = await quote(remark(), student.address);
      const { fee } = await sendOk(api, remark(), student);
      assert.equal(quoted, fee);
      charged.push(fee > 0n);
    }
    assert.deepEqual(charged, [false, false, false, false, false, true, true]);
  });

  test('of 200 transactions sent at once, at most 6 are accepted', async () => {
    const student = key('//Student4');
    const signed = await Promise.all(
      Array.from({ length: 200 }, (_, nonce) => remark().signAsync(student, { nonce })),
    );
    const results = await Promise.allSettled(signed.map((transaction) => transaction.send()));
    assert.equal(results.filter(({ status }) => status === 'fulfilled').length, 6);
    await until(api, 'the offence', async () => (await status(api, student.address)).offences > 0);
    assert.equal(await nonceOf(student), 6);
  });

  test('a tip, an immortal era and a call that is not covered each get their code', async () => {
    const student = key('//Student5');
    const wrapped = api.tx.utility.batch([api.tx.utility.asDerivative(0, remark())]);
    await assert.rejects(send(api, remark(), student, { tip: 1 }), refusedWith(REASONS.Tip));
    await assert.rejects(send(api, remark(), student, { era: 0 }), refusedWith(REASONS.Immortal));
    await assert.rejects(send(api, wrapped, student), refusedWith(REASONS.CallNotCovered));

    const payment = async (transaction) =>
      (
        await api.call.feeWaiverApi.payment((await transaction.signAsync(student)).toU8a())
      ).toHuman();
    assert.deepEqual(await payment(wrapped), { Tokens: 'CallNotCovered' });
    assert.equal(await payment(remark()), 'Quota');
  });

  test('the same bytes are refused after removal and re-admission', async () => {
    const student = key('//Student6');
    const transaction = remark();
    await sendOk(api, transaction, student);
    const { remove, admit } = api.tx.feeWaiver;
    await sudo(api, remove(student.address), admit(student.address, 'students'));
    // Asked directly, since the pool would refuse the hash as one that it has seen.
    const best = await api.rpc.chain.getBlockHash();
    const validity = await api.call.taggedTransactionQueue.validateTransaction(
      'External',
      transaction.toU8a(),
      best,
    );
    assert.deepEqual(validity.toHuman(), { Err: { Invalid: 'Stale' } });
    await assert.rejects(transaction.send());
  });

  test('an operator makes a group, and a bad policy gets a named error', async () => {
    const { createGroup, admit } = api.tx.feeWaiver;
    await assert.rejects(sudo(api, createGroup('club', policy(0), 5, null)), /feeWaiver.ZeroQuota/);
    const member = key('//ClubMember');
    await sudo(api, createGroup('club', policy(1), 5, null), admit(member.address, 'club'));
    assert.equal((await sendOk(api, remark(), member)).fee, 0n);
    await assert.rejects(send(api, remark(), member), refusedWith(REASONS.QuotaUsedUp));
  });

  test('blocks are finalised', () =>
    until(api, 'finality', async () => (await api.derive.chain.bestNumberFinalized()).gtn(2)));

  test('the manual explains every code that the chain has', () => {
    const manual = readFileSync(new URL('../docs/fee-waiver.md', import.meta.url), 'utf8');
    const type = api.registry.lookup.types.find(
      ({ type }) => type.path.join('::') === 'pallet_fee_waiver::reason::Reason',
    ).type;
    const codes = type.def.asVariant.variants.map(({ name, index }) => [`${name}`, +index]);
    assert.deepEqual(Object.fromEntries(codes), REASONS);
    for (const [name, code] of codes) assert.ok(manual.includes(`| ${code} | \`${name}\` |`), name);
  });
});

test('a full lane delays free transactions, drops none, and lets paid ones by', async () => {
  const LENGTH = 200_000;
  const members = [1, 2, 3, 4, 5].map((number) => key(`//Flooder${number}`));
  const weight = { refTime: 1e12, proofSize: 1e9 };
  const bulky = {
    ...policy(6),
    quota: { transactions: 6, weight, bytes: 1e7 },
    maxTransaction: { weight, length: 1e6 },
    penalty: { Fixed: 100 },
    forgiveAfter: 100,
  };
  const { createGroup, admit } = api.tx.feeWaiver;
  const admissions = members.map(({ address }) => admit(address, 'bulky'));
  const { block: start } = await sudo(api, createGroup('bulky', bulky, 5, null), ...admissions);

  const flood = await Promise.all(
    members.flatMap((member) =>
      [0, 1, 2, 3, 4, 5].map((nonce) => remark('x'.repeat(LENGTH)).signAsync(member, { nonce })),
    ),
  );
  await Promise.all(flood.map((transaction) => transaction.send()));
  const paid = await sendOk(api, remark(), key('//Bob'));
  const end = await until(api, 'the flood to pass', async (block) => {
    const at = await api.at(await api.rpc.chain.getBlockHash(block));
    const accounts = await at.query.system.account.multi(members.map(({ address }) => address));
    return accounts.every(({ nonce }) => nonce.eq(6)) && block;
  });

  const { laneShare, seatRoom, puzzleRoom } = api.consts.feeWaiver;
  const lane = (api.consts.system.blockLength.max.normal * laneShare) / 1e9;
  const room = lane - seatRoom.get('length') - puzzleRoom.get('length');
  const taken = [];
  for (let block = start + 1; block <= end; block++) {
    const at = await api.at(await api.rpc.chain.getBlockHash(block));
    taken.push((await at.query.feeWaiver.laneUsed()).members.get('length').toNumber());
  }
  assert.ok(Math.max(...taken) <= room && Math.max(...taken) > room - LENGTH - 200, `${taken}`);
  assert.ok(paid.block < end);
  for (const { address } of members) {
    const { remaining, offences } = await status(api, address);
    assert.deepEqual([remaining.transactions, offences], [0, 0]);
  }
});
