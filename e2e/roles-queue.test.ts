/** A jammer holds every open check with an origin that drips, while victims want theirs. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import { issueReceipt, key, send, sendOk, until } from 'tollfree';
import { VOTERS } from 'tollfree-tools/stage/setup';
import { CHEATS } from './support/cheats.js';
import {
  assertKept,
  assertRefused,
  Court,
  MAX_OPEN,
  type Outcome,
  type Party,
  WITNESSED,
} from './support/court.js';
import { dripping, file } from './support/replies.js';
import { pastBlocks, pastEvents, standingOf } from './support/reputation.js';

const BODY = randomBytes(5000);

/** The receipts that an agent's share of the queue takes for nothing. */
const FREE_SHARE = 4;

describe('while every check is taken', { concurrency: true }, () => {
  const court = new Court();
  let jammer: Party, url: string;

  /** True receipts, which `party` writes for itself. */
  const receipts = ({ agent, client }: Party, url: string, length: number) =>
    Promise.all(
      Array.from({ length }, () =>
        issueReceipt(court.api, agent, client, { url, range: null }, BODY),
      ),
    );

  const untilEvents = (name: string, fields: Record<string, unknown>, count = 1) =>
    until(court.api, name, async () => (await pastEvents(court.api, name, fields)).length >= count);

  before(async () => {
    await court.open({ parties: 7 });
    const { api, origin } = court;
    [jammer, url] = [court.party(), origin.serve('/file', file(BODY))];
    // In one block, so that all have the same deadline.
    const jam = await receipts(jammer, origin.serve('/dripping', dripping), MAX_OPEN);
    const calls = jam.map((receipt) => api.tx.reputation.openCheck(receipt));
    await sendOk(api, api.tx.utility.batchAll(calls), jammer.client);
  });

  after(() => court.close());

  /** Asserts that the receipt waited, that `fetch` said so, and that it opened in its turn. */
  async function assertQueued({ client }: Party, { receipts, stderr }: Outcome): Promise<void> {
    const [{ api }, [{ queued, check }]] = [court, receipts];
    assert.equal(queued, true);
    assert.match(stderr, /Checks are full, so the receipt waits in the queue: \S/);
    assert.equal((await pastEvents(api, 'ReceiptQueued', { client: client.address })).length, 1);
    const [left] = await pastBlocks(api, 'ReceiptDequeued', { client: client.address, check });
    const ends = await pastBlocks(api, 'VerdictReached', { client: jammer.client.address });
    // A block opens one check from the queue.
    const turns = await pastBlocks(api, 'ReceiptDequeued');
    const latest = ends.at(-1)! + 2 + turns.filter((block) => block < left).length;
    assert.ok(left >= ends[0] && left <= latest, `${left} is not by ${ends.join(', ')}.`);
  }

  /** A cheat that has filled its share of the queue with true receipts. */
  async function startBurier() {
    const [party, { api }] = [court.party(), court];
    const calls = (await receipts(party, url, FREE_SHARE + 1)).map((receipt) =>
      api.tx.reputation.queueCheck(receipt, null, 'Free'),
    );
    await sendOk(api, api.tx.utility.batchAll(calls.slice(1)), party.client);
    assert.match((await send(api, calls[0], party.client)).error ?? '', /^reputation\./);
    return party.cheating(CHEATS.padding);
  }

  const heldFrom = async ({ client }: Party) =>
    (await court.api.query.system.account(client.address)).data.reserved.toBigInt();

  it('a witness that owes 16 abstentions can be paused for 3.5 s, and misses none', async () => {
    const [{ api, voters }, witness] = [court, key(VOTERS[0]).address];
    // It has begun to give up, so it has the least time left.
    await untilEvents('Abstained', { witness });
    await voters[0].pause(3500);
    await untilEvents('VerdictReached', { client: jammer.client.address }, MAX_OPEN);
    assert.deepEqual(await pastEvents(api, 'WitnessPenalised'), []);
    assert.equal((await pastEvents(api, 'Abstained', { witness })).length, MAX_OPEN);
    assert.equal((await standingOf(api, VOTERS[0])).witness.strikes, 0);
    // No quorum proved a body, so the jammer cannot unseat anyone this way.
    assert.deepEqual(await pastEvents(api, 'WitnessIdled'), []);
  });

  it("a victim's receipt waits in the queue, and convicts", async () => {
    const party = court.party();
    const outcome = await party.fetch(url, [await party.cheating(CHEATS.padding)], ...WITNESSED);
    assertRefused(outcome, [12, 'tampered', 'tampered']);
    await assertQueued(party, outcome);
  });

  it("an honest agent's receipt waits in the queue, and passes", async () => {
    const party = court.party();
    const outcome = await party.fetch(url, [await party.honest()], ...WITNESSED);
    assertKept(outcome, 'passed', BODY);
    await assertQueued(party, outcome);
  });

  it('a share that its cheat has filled is entered with a puzzle', async () => {
    const victim = court.party();
    const fetching = victim.fetch(url, [await startBurier()], ...WITNESSED);
    await Promise.race([fetching, untilEvents('ReceiptQueued', { client: victim.client.address })]);
    assert.equal(await heldFrom(victim), 0n);
    assertRefused(await fetching, [12, 'tampered', 'tampered']);
    await assertQueued(victim, await fetching);
  });

  it('or with a deposit, which comes back', async () => {
    const victim = court.party();
    const fetching = victim.fetch(url, [await startBurier()], ...WITNESSED, '--queue-deposit');
    await Promise.race([fetching, untilEvents('ReceiptQueued', { client: victim.client.address })]);
    assert.ok((await heldFrom(victim)) > 0n);
    assertRefused(await fetching, [12, 'tampered', 'tampered']);
    await assertQueued(victim, await fetching);
    assert.equal(await heldFrom(victim), 0n);
  });
});
