/** What `tollfree fetch` refuses, and what an agent can gain from checks that clients choose. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { it } from 'node:test';
import { issueReceipt, openChecks, send, untilVerdict } from 'tollfree';
import { behindTrueReceipt, CHEATS } from '../support/cheats.js';
import { assertKept, assertRefused, type Court, WITNESSED } from '../support/court.js';
import { file, inTurn, notFound, short } from '../support/replies.js';
import { pastBlocks, pastEvents } from '../support/reputation.js';

const BODY = randomBytes(5000);

const truthful = (body: Uint8Array) => ({ sent: body });

export function signers(court: Court): void {
  it('is refused once caught, by the client and by the chain', async () => {
    const [caught, accomplice] = [court.party(), court.party()];
    const url = court.origin.serve('/caught', file(BODY));
    const via = [await caught.cheating(CHEATS.padding), await accomplice.cheating(CHEATS.padding)];
    assert.equal((await caught.check(url, [via[0]])).verdict, 'tampered');

    const victim = accomplice;
    assertRefused(await victim.fetch(url, [via[0]]), [12, 'caught_agent', null]);
    const agreeing = await victim.fetch(url, via, '--check', 'duplicate');
    assertRefused(agreeing, [12, 'caught_agent', null]);

    const { api } = court;
    const [worthless, second] = await Promise.all(
      [caught, accomplice].map(({ agent }) =>
        issueReceipt(api, agent, victim.client, { url, range: null }, BODY),
      ),
    );
    const { openCheck, openDuplicateCheck, queueCheck } = api.tx.reputation;
    const calls = [
      openCheck(worthless),
      openDuplicateCheck(second, worthless),
      queueCheck(worthless, null, 'Free'),
    ];
    const nonce = (await api.rpc.system.accountNextIndex(victim.client.address)).toNumber();
    const sending = calls.map((it, at) => send(api, it, victim.client, { nonce: nonce + at }));
    for (const { error } of await Promise.all(sending)) {
      assert.equal(error, 'reputation.AgentCaught');
    }
    assert.deepEqual(await accomplice.standing(), ['Unvetted', 0]);
  });

  it('must be the one that --agent names for its --via', async () => {
    const [first, second] = [court.party(), court.party()];
    const url = court.origin.serve('/pinned', file(BODY));
    const via = [await first.cheating(truthful), await second.cheating(truthful)];
    const [one, two] = [first, second].map(({ agent }) => ['--agent', agent.address]);
    assertRefused(await first.fetch(url, [via[0]], ...two), [12, 'wrong_agent', null]);
    assertRefused(await first.fetch(url, via, ...two, ...one), [12, 'wrong_agent', null]);
    assertKept(await first.fetch(url, [via[0]], ...one), null, BODY);
    assertKept(await first.fetch(url, via, ...one, ...two), null, BODY);
    const tooFew = await first.fetch(url, via, ...one);
    assert.deepEqual([tooFew.code, via[1].orders.length], [2, 2]);
  });
}

export function ranges(court: Court): void {
  const [range, overlong] = [['--range', '0-99'], randomBytes(300_001)];

  it('is rejected at once, with no transaction', async () => {
    const [party, url] = [court.party(), court.origin.serve('/overlong/quiet', file(BODY))];
    const outcome = await party.fetch(url, [await party.inventing(overlong)], ...range);
    assertRefused(outcome, [12, 'overlong', null]);
    assert.deepEqual(await party.opened(), []);
  });

  for (const body of [overlong, overlong.subarray(0, 101)]) {
    it(`convicts without witnesses and burns the deposit: ${body.length} for 100`, async () => {
      const [party, { api }, path] = [court.party(), court, `/overlong/${body.length}`];
      const funds = async () => {
        const { data } = await api.query.system.account(party.agent.address);
        return { free: data.free.toBigInt(), held: data.reserved.toBigInt() };
      };
      const [before, url] = [await funds(), court.origin.serve(path, file(BODY))];
      const outcome = await party.check(url, [await party.inventing(body)], ...WITNESSED, ...range);
      assertRefused(outcome, [12, 'overlong', 'tampered']);

      const { check } = outcome.receipts[0];
      const [opened] = await pastBlocks(api, 'CheckOpened', { check });
      assert.deepEqual(await pastBlocks(api, 'VerdictReached', { check }), [opened]);
      assert.deepEqual(await pastEvents(api, 'SeatsDrawn', { check }), []);
      assert.deepEqual(await party.standing(), ['Caught', 0]);
      const agent = party.agent.address;
      assert.deepEqual(await pastEvents(api, 'DepositForfeited', { agent }), [
        { agent, amount: Number(before.held) },
      ]);
      assert.deepEqual(await funds(), { free: before.free, held: 0n });
    });
  }

  it("is no fault in an honest agent's 404", async () => {
    const [party, url] = [court.party(), court.origin.serve('/overlong/missing', notFound)];
    const outcome = await party.fetch(url, [await party.honest()], ...WITNESSED, '--range', '0-0');
    assertRefused(outcome, [11, 'status', null]);
    assert.deepEqual(await party.opened(), []);
  });
}

export function gains(court: Court): void {
  it("one passed check's points at most, from four clients of its own", async () => {
    const { api } = court;
    const keys = Array.from({ length: 4 }, () => court.party());
    const request = { url: court.origin.serve('/own', file(BODY)), range: { first: 0, last: 0 } };
    const verdicts = keys.map(({ client }) =>
      court.withRoom(async () => {
        // It runs no server, and only signs.
        const receipt = await issueReceipt(
          api,
          keys[0].agent,
          client,
          request,
          BODY.subarray(0, 1),
        );
        const [check] = await openChecks(api, client, [receipt]);
        return (await untilVerdict(api, check)).verdict;
      }),
    );
    assert.deepEqual(await Promise.all(verdicts), Array(4).fill('Passed'));
    const [, score] = await keys[0].standing();
    assert.ok(score >= 95 && score <= 100, `Its score is ${score}.`);
  });

  it('nothing from a true receipt that came with a false body', async () => {
    const [party, url] = [court.party(), court.origin.serve('/hidden', file(BODY))];
    const agent = await party.cheating(behindTrueReceipt(CHEATS.changing));
    assertRefused(await party.check(url, [agent]), [12, 'body_mismatch', 'passed']);
    assert.deepEqual(await party.standing(), ['Unvetted', 0]);
    assert.equal((await party.opened())[0].cause, 'Decoy');
  });
}

export function requiredPasses(court: Court): void {
  it('opens a check by itself, and keeps the file that passes', async () => {
    const [party, url] = [court.party(), court.origin.serve('/required/sound', file(BODY))];
    assertKept(await party.check(url, [await party.honest()], '--require-passed'), 'passed', BODY);
  });

  it('keeps no file when the witnesses fail by themselves', async () => {
    const url = court.origin.serve('/required/short', inTurn(file(BODY), short(BODY)));
    const party = court.party();
    const outcome = await party.check(url, [await party.honest()], '--require-passed');
    assertRefused(outcome, [11, 'not_passed', 'inconclusive']);
    const { check } = outcome.receipts[0];
    assert.deepEqual(await pastEvents(court.api, 'BodyNotFound', { check }), []);
    for (const { cause, disputed } of await court.answers(check)) {
      assert.deepEqual([cause, disputed], ['short_body', false]);
    }
  });

  it('does not take the word of two agents that agree', async () => {
    const pair = [court.party(), court.party()];
    const url = court.origin.serve('/required/agreed', file(BODY));
    const via = await Promise.all(pair.map((it) => it.cheating(CHEATS.padding)));
    const flags = ['--check', 'duplicate', '--require-passed'];
    // Each receipt may get a check of its own.
    const outcome = await court.withRoom(() => pair[0].check(url, via, ...flags));
    assertRefused(outcome, [12, 'tampered', 'tampered']);
    for (const party of pair) assert.deepEqual(await party.standing(), ['Caught', 0]);
  });
}
