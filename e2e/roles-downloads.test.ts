/** An honest agent, real witnesses, and every kind of reply that an origin can give. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect, key } from 'tollfree';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { type Handler, type Origin, startOrigin } from 'tollfree-tools/stage/origin';
import { actor, Owner, Program, type RunningAgent } from 'tollfree-tools/stage/programs';
import { govern, scratchFolder, startVoters } from 'tollfree-tools/stage/setup';
import { makeCertificate } from './support/certificate.js';
import * as reply from './support/replies.js';
import { pastEvents, standingOf } from './support/reputation.js';

const CHUNK = 2048;
const LIMIT = 1 << 20;
const BODY = randomBytes(10_000);

/** Origins that fail, by the name that the failure should get. */
const FAILURES: Record<string, Handler> = {
  redirect: reply.redirecting,
  compressed: reply.compressed(BODY),
  short_body: reply.short(BODY),
  stalled: reply.stalling(BODY),
  too_large: reply.file(randomBytes(LIMIT + 1)),
  status: reply.notFound,
};

/** The failures that may be a witness's own. Any other shows that the origin has no such body. */
const OWN_FAILURES = ['short_body', 'stalled'];

const SIZES = [0, CHUNK - 1, CHUNK, CHUNK + 1, LIMIT];

describe('an honest agent', { concurrency: true }, () => {
  const owner = new Owner();
  const folder = scratchFolder();
  const certificate = makeCertificate(folder);
  // A chain bounds the open checks of one client and of one origin, so the cases are spread out.
  const clients = ['//Sizes', '//Forms', '//Failures1', '//Failures2', '//Shifting', '//Slow'];
  let node: DevNode, api: ApiPromise, agent: RunningAgent, unlucky: RunningAgent;
  let sound: Origin, secure: Origin, broken: Origin;
  let witnesses: Program[];

  before(async () => {
    const { own } = owner;
    node = await own(startNode());
    api = await connect(node.url);
    [sound, broken] = [await own(startOrigin()), await own(startOrigin())];
    secure = await own(startOrigin(0, certificate));
    const flags = ['--max-bytes', '1MiB', '--ca-file', certificate.caFile, '--max-stall', '10'];
    [agent, unlucky, witnesses] = await Promise.all([
      own(actor(node, '//Agent1').agent(...flags, '--max-requests', '32')),
      own(actor(node, '//Agent2').agent()),
      startVoters(node, own, ...flags),
      govern(api, [sound, secure, broken], clients),
    ]);
    // Gives the agent of the inconclusive checks a score to lose.
    const url = sound.serve('/agreed', reply.file(BODY));
    await actor(node, '//Forms').fetch(url, [agent, unlucky], '--check', 'duplicate');
    await assertUnharmed(null);
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  async function assertPasses(client: string, url: string, body: Buffer, ...flags: string[]) {
    const output = join(folder, randomBytes(8).toString('hex'));
    const all = ['--check', 'witnessed', '--output', output, ...flags];
    const fetched = await actor(node, client).fetch(url, [agent], ...all);
    assert.deepEqual([fetched.code, fetched.verdict], [0, 'passed'], fetched.stderr);
    assert.equal(fetched.receipts[0].billed, body.length);
    assert.ok(readFileSync(output).equals(body));
    const credited = await pastEvents(api, 'WitnessCredited', { check: fetched.receipts[0].check });
    assert.equal(credited.length, 4);
    assert.equal((await standingOf(api, '//Agent1')).agent?.status, 'Vetted');
  }

  async function assertUnharmed(check: number | null) {
    const { agent, agentScore } = await standingOf(api, '//Agent2');
    // Ten points for one agreement, less the decay since.
    assert.ok(agentScore === 10 || agentScore === 9, `${agentScore}`);
    assert.equal(agent?.status, 'Unvetted');
    assert.deepEqual(await pastEvents(api, 'WitnessPenalised', { check }), []);
  }

  // One more than a client may have open, so one of these has to wait for room.
  for (const size of SIZES) {
    it(`passes with a file of ${size} bytes`, async () => {
      const body = randomBytes(size);
      await assertPasses('//Sizes', sound.serve(`/${size}`, reply.file(body)), body);
    });
  }

  it('passes with a byte range', async () => {
    const url = sound.serve('/range', reply.file(BODY));
    await assertPasses('//Forms', url, BODY.subarray(1000, 6001), '--range', '1000-6000');
  });

  it('passes with a chunked reply', () =>
    assertPasses('//Forms', sound.serve('/chunked', reply.chunked(BODY)), BODY));

  it('passes over HTTPS', () =>
    assertPasses('//Forms', secure.serve('/file', reply.file(BODY)), BODY));

  it('refuses a certificate that it has no reason to trust', async () => {
    const url = secure.serve('/untrusted', reply.file(BODY));
    const { code, error } = await actor(node, '//Forms').fetch(url, [unlucky]);
    assert.deepEqual([code, error?.cause], [11, 'connection']);
    assert.match(error?.message ?? '', /certificate/);
    assert.equal(secure.hits('/untrusted'), 0);
  });

  Object.entries(FAILURES).forEach(([cause, failure], index) => {
    const client = `//Failures${1 + (index % 2)}`;

    it(`names ${cause} to the client, which keeps its old file and opens no check`, async () => {
      const output = join(folder, cause, 'file');
      mkdirSync(join(folder, cause));
      writeFileSync(output, 'old');
      const flags = ['--check', 'witnessed', '--output', output];
      const url = broken.serve(`/always/${cause}`, failure);
      const fetched = await actor(node, client).fetch(url, [agent], ...flags);
      assert.deepEqual([fetched.code, fetched.error?.cause], [11, cause], fetched.stderr);
      assert.deepEqual([fetched.verdict, fetched.receipts], [null, []]);
      assert.equal(readFileSync(output, 'utf8'), 'old');
      assert.deepEqual(readdirSync(join(folder, cause)), ['file']);
      assert.equal(broken.hits(`/always/${cause}`), 1);
    });

    it(`loses nothing when witnesses meet ${cause}, because they abstain`, async () => {
      const url = broken.serve(`/later/${cause}`, reply.inTurn(reply.file(BODY), failure));
      const [output, disputed] = [join(folder, `later ${cause}`), !OWN_FAILURES.includes(cause)];
      const flags = ['--check', 'witnessed', '--output', output];
      const fetched = await actor(node, client).fetch(url, [unlucky], ...flags);
      assert.deepEqual(
        [fetched.verdict, fetched.code, fetched.error?.cause, existsSync(output)],
        ['inconclusive', ...(disputed ? [11, 'body_not_found', false] : [0, undefined, true])],
        fetched.stderr,
      );
      for (const witness of witnesses) {
        const line = await witness.until({ event: 'abstained', check: fetched.receipts[0].check! });
        assert.deepEqual([line.cause, line.disputed], [cause, disputed]);
      }
      await assertUnharmed(fetched.receipts[0].check);
    });
  });

  it('loses nothing, nor does anyone, when an origin gives everyone other bytes', async () => {
    const url = broken.serve('/shifting', reply.shifting);
    const flags = ['--check', 'witnessed', '--reopen'];
    const fetched = await actor(node, '//Shifting').fetch(url, [unlucky], ...flags);
    assert.deepEqual(
      [fetched.code, fetched.error?.cause, fetched.verdict],
      [11, 'body_not_found', 'inconclusive'],
      fetched.stderr,
    );
    const client = key('//Shifting').address;
    const [first, second] = await pastEvents(api, 'CheckOpened', { client });
    assert.deepEqual([second.reopens, second.check], [first.check, fetched.receipts[0].check]);
    assert.equal((await pastEvents(api, 'ProofChecked', { check: first.check })).length, 4);
    await assertUnharmed(fetched.receipts[0].check);
  });

  it('loses nothing when witnesses run out of time, and neither do they', async () => {
    const url = broken.serve('/slow', reply.inTurn(reply.file(BODY), reply.dripping));
    const fetched = await actor(node, '//Slow').fetch(url, [unlucky], '--check', 'witnessed');
    assert.deepEqual([fetched.code, fetched.verdict], [0, 'inconclusive'], fetched.stderr);
    for (const witness of witnesses) {
      const line = await witness.until({ event: 'abstained', check: fetched.receipts[0].check! });
      assert.equal(line.cause, 'deadline');
    }
    await assertUnharmed(fetched.receipts[0].check);
  });

  it('leaves no part of a file with a client that is stopped', async () => {
    const place = join(folder, 'stopped');
    mkdirSync(place);
    const url = `${sound.url}/endless`;
    const requested = new Promise<void>((resolve) =>
      sound.serve('/endless', (request, response) => {
        reply.dripping(request, response);
        resolve();
      }),
    );
    const command = ['fetch', url, '--via', agent.url, '--output', join(place, 'file')];
    const client = await owner.own(new Program(actor(node, '//Forms').args(...command)));
    await Promise.race([requested, client.ended]);
    assert.equal(readdirSync(place).length, 1);
    assert.equal(await client.stop(), 1);
    assert.deepEqual(readdirSync(place), []);
  });

  it('names a range that the origin ignored', async () => {
    const url = sound.serve('/whole', reply.chunked(BODY));
    const { code, error } = await actor(node, '//Forms').fetch(url, [agent], '--range', '0-9');
    assert.deepEqual([code, error?.cause], [11, 'range_ignored']);
  });

  it('is not asked at all for a check that the chain would refuse', async () => {
    const unlisted = await owner.own(startOrigin());
    const cases = [
      [unlisted, '/file', 'unknown_origin'],
      [sound, '/file?version=2', 'uncheckable_url'],
    ] as const;
    for (const [origin, path, cause] of cases) {
      const url = origin.serve(path, reply.file(BODY));
      const { code, error } = await actor(node, '//Forms').fetch(
        url,
        [agent],
        '--check',
        'witnessed',
      );
      assert.deepEqual([code, error?.cause, origin.hits(path)], [2, cause, 0]);
    }
  });

  it('serves any URL to a client with no account, who publishes nothing', async () => {
    const [url, output] = [sound.serve('/private?q=1', reply.file(BODY)), join(folder, 'private')];
    const { code, verdict } = await actor(node, '//Nobody').fetch(url, [agent], '--output', output);
    assert.deepEqual([code, verdict], [0, null]);
    assert.ok(readFileSync(output).equals(BODY));
    const status = await (await fetch(`${agent.url}/v1/status`)).json();
    assert.equal(status.agent, key('//Agent1').address);
    assert.ok(status.bytes >= BODY.length);
  });

  it('is refused a loopback origin without --allow-private', async () => {
    const args = actor(node, '//Agent1').args('agent', '--listen', '127.0.0.1:0');
    const strict = await owner.own(new Program(args));
    const via = { url: (await strict.until({ event: 'listening' })).url as string };
    const [url, output] = [sound.serve('/guarded', reply.file(BODY)), join(folder, 'guarded')];
    const { code, error } = await actor(node, '//Forms').fetch(url, [via], '--output', output);
    assert.deepEqual([code, error?.cause, sound.hits('/guarded')], [11, 'private_address', 0]);
    assert.ok(!existsSync(output));
    assert.equal(await strict.stop(), 0);
  });

  it("ignores the environment's proxy, which would go around its guard", async () => {
    const proxy = await owner.own(startOrigin());
    const command = ['agent', '--listen', '127.0.0.1:0', '--allow-private'];
    const env = { HTTP_PROXY: proxy.url, ALL_PROXY: proxy.url };
    const direct = await owner.own(new Program(actor(node, '//Agent1').args(...command), env));
    const via = { url: (await direct.until({ event: 'listening' })).url as string };
    const url = sound.serve('/direct', reply.file(BODY));
    const { code } = await actor(node, '//Forms').fetch(url, [via]);
    assert.deepEqual([code, sound.hits('/direct'), proxy.hits(url)], [0, 1, 0]);
  });
});
