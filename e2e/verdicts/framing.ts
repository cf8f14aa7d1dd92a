/** A client takes an honest agent's receipt for a resource that then changes, and has it checked. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { it } from 'node:test';
import { until } from 'tollfree';
import { listen, type Server, startOrigin } from 'tollfree-tools/stage/origin';
import { LONG_AGO } from 'tollfree-tools/stage/web-servers';
import {
  assertCommitted,
  assertKept,
  assertNotFound,
  assertRefused,
  type Court,
  WITNESSED,
} from '../support/court.js';
import { file, inTurn, unframed, withHeaders } from '../support/replies.js';
import { SERVERS, type Sites, SLOW_RATE } from './sites.js';

const BODY = randomBytes(20_000);

/** What happens before an order reaches the agent, once its reply has begun, and once it is whole. */
type Moments = Partial<Record<'before' | 'during' | 'after', () => unknown>>;

/** Stands between a client and `agent`, and holds the reply back until all `moments` are over. */
function startTap(agent: { url: string }, moments: Moments): Promise<Server> {
  return listen(async (request, response) => {
    try {
      const body = await buffer(request);
      await moments.before?.();
      const headers = { 'content-type': 'application/json' };
      const reply = await fetch(agent.url + request.url, { method: 'POST', headers, body });
      await moments.during?.();
      const frames = Buffer.from(await reply.arrayBuffer());
      await moments.after?.();
      const passed = [...reply.headers].filter(([name]) => name !== 'transfer-encoding');
      response.writeHead(reply.status, Object.fromEntries(passed)).end(frames);
    } catch (error) {
      response.writeHead(502).end(JSON.stringify({ code: 'internal', message: `${error}` }));
    }
  });
}

export function framing(court: Court, sites: () => Sites): void {
  async function assertNotFramed(url: string, moments: Moments) {
    const party = court.party();
    const tap = await court.own(startTap(await party.honest(), moments));
    const outcome = await party.check(url, [tap]);
    await assertNotFound(court, party, outcome);
    await assertCommitted(court, outcome, 'changing');
    return outcome;
  }

  for (const name of SERVERS) {
    it(`with a directory listing of ${name} that changed`, async () => {
      const site = sites()[name];
      site.put('/listed/first.bin', BODY);
      const after = () => site.put('/listed/second.bin', BODY);
      const { receipts } = await assertNotFramed(`${site.url}/listed/`, { after });
      assert.equal(typeof receipts[0].sign, 'string');
    });

    it(`with a file that ${name} replaced during a slow download`, async () => {
      const site = sites()[name];
      const url = site.put('/slow/file.bin', randomBytes(3 * SLOW_RATE));
      const during = () => site.put('/slow/file.bin', randomBytes(3 * SLOW_RATE), new Date());
      const { receipts } = await assertNotFramed(url, { during });
      // The agent's own reply was of the old file, and gave no warning.
      assert.equal(receipts[0].sign, null);
    });

    const validators = { 'last-modified': LONG_AGO.toUTCString(), etag: '"first"' };
    for (const [kind, headers] of Object.entries({ bare: {}, dated: validators })) {
      it(`with a ${kind} reply whose upstream died halfway behind ${name}`, async () => {
        const path = `/proxied/${name}-${kind}.bin`;
        const replies = inTurn(unframed(BODY.subarray(0, BODY.length / 2)), unframed(BODY));
        sites().upstream.serve(path, withHeaders(headers, replies));
        const { receipts } = await assertNotFramed(sites()[name].url + path, {});
        assert.equal(receipts[0].billed, BODY.length / 2);
      });
    }
  }

  it('with a status page that nginx puts together', async () => {
    const { nginx } = sites();
    nginx.put('/status/time.txt', '12:00');
    const url = nginx.put('/status/page.shtml', '<p>It is <!--# include file="time.txt" -->.');
    await assertNotFramed(url, { after: () => nginx.put('/status/time.txt', '12:01') });
  });

  it("with the bytes of the clock on Apache's status page", async () => {
    const url = `${sites().status.url}/server-status`;
    // The minutes and the tens of seconds, on which witnesses agree and which soon change.
    const clock = async () =>
      /(?<=Current Time: .* \d\d:)\d\d:\d/.exec(await (await fetch(url)).text())!;
    const after = async () => {
      const [signed] = await clock();
      await until(court.api, 'the clock to move', async () => (await clock())[0] !== signed);
    };
    const [party, { index }] = [court.party(), await clock()];
    const tap = await court.own(startTap(await party.honest(), { after }));
    const outcome = await party.check(url, [tap], ...WITNESSED, '--range', `${index}-${index + 3}`);
    await assertNotFound(court, party, outcome);
    await assertCommitted(court, outcome, 'changing');
  });

  it('with a duplicate check across a change', async () => {
    const [early, late, { nginx }] = [court.party(), court.party(), sites()];
    const [url, next] = [nginx.put('/replaced.bin', BODY), randomBytes(BODY.length)];
    let replaced = (): void => {};
    const replacement = new Promise<void>((resolve) => (replaced = resolve));
    const after = () => (nginx.put('/replaced.bin', next, new Date()), replaced());
    const taps = [
      await court.own(startTap(await early.honest(), { after })),
      await court.own(startTap(await late.honest(), { before: () => replacement })),
    ];
    const { receipts, kept } = await early.check(url, taps, '--check', 'duplicate');
    assert.deepEqual(
      receipts.map(({ verdict }) => verdict),
      ['inconclusive', 'passed'],
    );
    assert.deepEqual(await early.standing(), ['Unvetted', 0]);
    assert.ok(kept?.equals(next));
  });

  const personal = [
    ['set-cookie', 'visitor=1'],
    ['cache-control', 'private'],
    ['cache-control', 'no-store'],
  ];
  for (const [name, value] of personal) {
    const reply = withHeaders({ [name]: value }, file(randomBytes(BODY.length)));

    it(`with a reply that says "${name}: ${value}" to the agent alone`, async () => {
      const party = court.party();
      const [agent, unlisted] = await Promise.all([party.honest(), court.own(startOrigin())]);
      const url = court.origin.serve(`/personal/${value}`, inTurn(reply, file(BODY)));
      const outcome = await party.check(url, [agent]);
      assertRefused(outcome, [11, 'unstable', null]);
      assert.deepEqual([outcome.receipts, await party.opened()], [[], []]);

      // No check can name another origin, so there the agent has nothing to fear.
      const elsewhere = unlisted.serve('/personal', withHeaders({ [name]: value }, file(BODY)));
      assertKept(await party.fetch(elsewhere, [agent]), null, BODY);
    });
  }
}
