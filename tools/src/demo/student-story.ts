/** The demo's first part: a student without tokens uses a quota, and then abuses it. */
import assert from 'node:assert/strict';
import type { ApiPromise } from '@polkadot/api';
import { findEvent, key, quote, REASONS, Refused, send, sendOk, status, until } from 'tollfree';

/** Tells the story with `//Student1`, and throws if the chain does not do as told. */
export async function tellStudentStory(
  api: ApiPromise,
  say: (line: string) => void,
): Promise<void> {
  const student = key('//Student1');
  const remark = api.tx.system.remark('homework');
  const account = (await api.query.system.account(student.address)).toJSON() as {
    data: { free: number };
  };
  const { remaining } = await status(api, student.address);
  say(`Student1 has ${account.data.free} tokens and ${remaining.transactions} free transactions.`);
  say(`The wallet quotes a fee of ${await quote(remark, student.address)}.`);

  for (let number = 1; number <= 5; number++) {
    const { block, fee } = await sendOk(api, remark, student);
    assert.equal(fee, 0n);
    say(`Remark ${number} ran in block ${block} for a fee of ${fee}.`);
  }
  say(`The quota is used up: the wallet now quotes ${await quote(remark, student.address)}.`);

  const offence = await send(api, remark, student);
  assert.ok(findEvent(offence.events, 'feeWaiver.Suspended'));
  const { suspendedUntil } = await status(api, student.address);
  say(`Remark 6 is the offence. It failed in block ${offence.block} with ${offence.error}.`);
  say(`The chain has suspended Student1 until block ${suspendedUntil}.`);

  const refusal: unknown = await send(api, remark, student).catch((error: unknown) => error);
  assert.ok(refusal instanceof Refused && refusal.code === REASONS.Suspended);
  say(`Remark 7 is refused by the pool with code ${refusal.code} (Suspended), and takes no space.`);

  say('Waiting for the suspension to end. That needs no transaction.');
  const reinstated = await until(api, 'reinstatement', async () => {
    const now = await status(api, student.address);
    return now.suspendedUntil === null && now;
  });
  assert.equal(reinstated.remaining.transactions, 0);
  say(
    `Student1 is reinstated for block ${reinstated.block}, with ${reinstated.offences} offence ` +
      `on record and ${reinstated.remaining.transactions} free transactions: offending refills ` +
      `nothing. The first comes back with the window, in block ${reinstated.nextRefill}.`,
  );
}
