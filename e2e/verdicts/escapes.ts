/** A cheat lies only where witnesses cannot convict, or where finding the lie would cost them dear. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { it } from 'node:test';
import { until } from 'tollfree';
import type { Cheat } from 'tollfree-tools/stage/cheats';
import type { Handler } from 'tollfree-tools/stage/origin';
import { LONG_AGO } from 'tollfree-tools/stage/web-servers';
import { CHEATS } from '../support/cheats.js';
import {
  assertCommitted,
  assertKept,
  assertNotFound,
  assertRefused,
  type Court,
  WITNESSED,
} from '../support/court.js';
import * as reply from '../support/replies.js';
import { pastEvents } from '../support/reputation.js';

const BODY = randomBytes(5000);
const [MIB, GIB] = [2 ** 20, 2 ** 30];
const MINUTE = 60_000;

const saying = (name: string, value: string): Handler =>
  reply.withHeaders({ [name]: value }, reply.file(BODY));

const modifiedIn =
  (offset: number): Handler =>
  (...exchange) =>
    saying('last-modified', new Date(Date.now() + offset).toUTCString())(...exchange);

const datedChunks = reply.withHeaders(
  { 'last-modified': LONG_AGO.toUTCString() },
  reply.chunked(BODY),
);

/** Each sign of change, alone. The cheat changes one byte unless another is given. */
const SIGNS: Record<string, { handler: Handler; path?: string; cheat?: Cheat }> = {
  'a recent date': { handler: modifiedIn(-14 * MINUTE) },
  'a date in the future': { handler: modifiedIn(60 * MINUTE) },
  'a date that is none': { handler: saying('last-modified', 'yesterday') },
  'no-store': { handler: saying('cache-control', 'max-age=0, No-Store') },
  private: { handler: saying('cache-control', 'private') },
  'a cookie': { handler: saying('set-cookie', 'visitor=1') },
  'a Vary beyond the encoding': { handler: saying('vary', 'Accept-Encoding, User-Agent') },
  'a path that ends in a slash': { handler: reply.file(BODY), path: '/signs/' },
  'HTML with no date': { handler: saying('content-type', 'text/html; charset=utf-8') },
  'neither a length nor a validator': { handler: reply.chunked(BODY) },
  'a cut in a reply with no length': { handler: datedChunks, cheat: CHEATS.cutting },
};

/** Replies that no honest agent signs as a success, by the cause that witnesses give. */
const OTHER_REPLIES: Record<string, [handler: Handler, ...flags: string[]]> = {
  status: [reply.notFound],
  redirect: [reply.redirecting],
  compressed: [reply.compressed(BODY)],
  too_large: [reply.generated(3 * GIB)],
  unframed: [reply.unframed(BODY)],
  range_ignored: [reply.chunked(BODY), '--range', `0-${BODY.length - 1}`],
};

export function signsOfChange(court: Court): void {
  Object.entries(SIGNS).forEach(([sign, { handler, path, cheat = CHEATS.changing }], index) => {
    it(`is not convicted, but gains no points and places no file: ${sign}`, async () => {
      const [party, url] = [court.party(), court.origin.serve(path ?? `/signs/${index}`, handler)];
      const outcome = await party.check(url, [await party.cheating(cheat)]);
      await assertNotFound(court, party, outcome);
      await assertCommitted(court, outcome, 'changing');
      const doubts = await pastEvents(court.api, 'Doubted', { check: outcome.receipts[0].check });
      assert.equal(doubts.length, court.voters.length);
    });
  });

  it('is convicted of a changed byte in a dated reply with no length', async () => {
    const [party, url] = [court.party(), court.origin.serve('/signs/dated', datedChunks)];
    const outcome = await party.check(url, [await party.cheating(CHEATS.changing)]);
    assertRefused(outcome, [12, 'tampered', 'tampered']);
  });

  it('does not keep an honest agent from passing there', async () => {
    const [party, url] = [court.party(), court.origin.serve('/signs/true', modifiedIn(0))];
    const outcome = await party.check(url, [await party.honest()]);
    assertKept(outcome, 'passed', BODY);
    await assertCommitted(court, outcome, 'changing');
  });
}

export function inventions(court: Court): void {
  it('is convicted of one byte for 2 GiB, of which witnesses read little', async () => {
    const sent: number[] = [];
    const handler = reply.generated(2 * GIB, (bytes) => sent.push(bytes));
    const [party, url] = [court.party(), court.origin.serve('/huge', handler)];
    // The byte is the file's true first one.
    const outcome = await party.check(url, [await party.inventing(Buffer.alloc(1))]);
    await until(court.api, 'every download to end', () => sent.length >= court.voters.length);
    // The origin also counts what the system has buffered, which is some megabytes on loopback.
    assert.ok(Math.max(...sent) < reply.MOST_GENERATED / 2, `The origin sent ${sent.join(', ')}.`);
    assert.equal(sent.length, court.voters.length);
    assertRefused(outcome, [12, 'tampered', 'tampered']);
    for (const voter of court.voters) {
      const line = await voter.until({ event: 'downloaded', check: outcome.receipts[0].check! });
      assert.equal(line.bytes, 1 + MIB);
    }
  });

  for (const [cause, [handler, ...flags]] of Object.entries(OTHER_REPLIES)) {
    it(`places no file where witnesses meet ${cause}`, async () => {
      const [party, url] = [court.party(), court.origin.serve(`/invented/${cause}`, handler)];
      const outcome = await party.check(url, [await party.inventing(BODY)], ...WITNESSED, ...flags);
      await assertNotFound(court, party, outcome);
      for (const line of await court.answers(outcome.receipts[0].check)) {
        assert.deepEqual([line.event, line.cause, line.disputed], ['abstained', cause, true]);
      }
    });
  }
}
