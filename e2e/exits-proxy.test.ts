/** Stock clients through a real proxy, relays and exits. Nobody audits, so each proxy pins an exit. */
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect, key, liveLogin, sudo, until } from 'tollfree';
import { curl } from 'tollfree-tools/stage/curl';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, listen, startOrigin, type Handler, type Origin } from 'tollfree-tools/stage/origin';
import { actor, Owner, type Actor, type Line } from 'tollfree-tools/stage/programs';
import { scratchFolder } from 'tollfree-tools/stage/setup';
import {
  EXITS,
  listExits,
  stranger,
  OPEN_EXIT,
  registerAgents,
  RELAY,
  RELAYS,
  startHop,
  startProxy,
  type Hop,
  type RunningProxy,
} from 'tollfree-tools/stage/tunnels';
import { browse } from './support/browser.js';
import { makeCertificate } from './support/certificate.js';
import { stalling } from './support/replies.js';
import { assertBody, assertRefused, METRICS, scrape, through, WAYS } from './support/tunnels.js';

/** Longer than every window and buffer on the way. */
const BODY = randomBytes(8 << 20);

/** Registered agents that are neither bonded nor approved. */
const [CANDIDATE, BONDER] = ['//Candidate', '//Bonder'];

const digest = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

/** Answers with the digest of the request's body. */
const digesting: Handler = (request, response) => {
  const hash = createHash('sha256');
  request.on('data', (piece) => hash.update(piece)).on('end', () => response.end(hash.digest()));
};

describe('the proxy', () => {
  const owner = new Owner();
  const { own } = owner;
  const folder = scratchFolder();
  const [certificate, upload] = [makeCertificate(folder), join(folder, 'upload')];
  let node: DevNode, api: ApiPromise, origin: Origin, secure: Origin, site: Origin;
  let relays: Hop[];
  /** `narrow` serves only the port of `site`. */
  let exits: Record<'open' | 'narrow', Hop>;
  let proxies: Record<keyof typeof exits, RunningProxy>;

  const proxyOf = (who: Actor, ...flags: string[]) => own(startProxy(who, ...flags));
  const student = (number: number) => actor(node, `//Student${number}`);
  const start = (suri: string, ...flags: string[]) =>
    own(startHop(actor(node, suri), ...flags, ...METRICS));

  const untilRelays = (count: number) =>
    until(
      api,
      `${count} relays`,
      () => proxies.open.find({ event: 'directory' }).at(-1)?.relays === count,
    );

  before(async () => {
    writeFileSync(upload, BODY);
    node = await own(startNode());
    api = await connect(node.url);
    [origin, secure, site] = await Promise.all(
      [startOrigin(), startOrigin(0, certificate), startOrigin()].map(own),
    );
    const [open, narrow, started] = await Promise.all([
      start(EXITS[0], ...OPEN_EXIT),
      start(EXITS[1], '--ports', `${site.port}`, '--allow-private'),
      Promise.all(RELAYS.map((suri) => start(suri, ...RELAY))),
      registerAgents(api, [CANDIDATE, BONDER]),
    ]);
    [exits, relays] = [{ open, narrow }, started];
    const pinning = ({ address }: Hop) => ['--exit', address, '--allow-private', ...METRICS];
    const both = await Promise.all([
      proxyOf(await stranger(node), ...pinning(open)),
      proxyOf(student(1), ...pinning(narrow)),
    ]);
    proxies = { open: both[0], narrow: both[1] };
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  describe('with every hop up', { concurrency: true }, () => {
    for (const [way, flagsFor] of Object.entries(WAYS)) {
      describe(`carries curl by ${way}`, () => {
        const run = (...args: string[]) => curl(...flagsFor(proxies.open.address), ...args);

        it('to an IPv4 address', async () => {
          assertBody(await run(origin.serve('/file', file(BODY))), BODY);
        });

        it('to an IPv6 address', async () => {
          const { url } = await own(listen(file(BODY), 0, undefined, '::1'));
          assertBody(await run(url), BODY);
        });

        it('to a name', async () => {
          origin.serve('/host', (request, response) => response.end(request.headers.host));
          const host = `localhost:${origin.port}`;
          assertBody(await run(`http://${host}/host`), Buffer.from(host));
        });

        it("to the origin's own certificate", async () => {
          const url = secure.serve('/file', file(BODY));
          assertBody(await run('--cacert', certificate.caFile, url), BODY);
        });

        it('with an upload, of known length, in chunks and over HTTPS', async () => {
          const [plain, tls] = [origin, secure].map((it) => it.serve('/upload', digesting));
          for (const flags of [
            [plain],
            [plain, '--header', 'Transfer-Encoding: chunked'],
            [tls, '--cacert', certificate.caFile],
          ]) {
            assertBody(await run('--upload-file', upload, ...flags), digest(BODY));
          }
        });
      });
    }

    describe('through an exit that serves one port', { concurrency: 1 }, () => {
      for (const scheme of ['socks5', 'http']) {
        it(`lets Chromium load a page and run its script, by ${scheme}`, async () => {
          const words = randomBytes(50_000).toString('hex');
          const typed = (type: string, text: string): Handler => {
            return (_, response) => response.writeHead(200, { 'content-type': type }).end(text);
          };
          site.serve('/script', typed('text/javascript', `document.body.append('${words}')`));
          const url = site.serve('/', typed('text/html', '<body><script src="script"></script>'));

          const earlier = await scrape(exits.narrow);
          const page = await browse(url, `${scheme}://${proxies.narrow.address}`);
          assert.ok(page.includes(words), page.slice(0, 500));
          const later = await scrape(exits.narrow);
          const rise = (series: string) => later[series] - earlier[series];
          assert.ok(rise('exit_connections_total') > 0);
          assert.ok(rise('exit_bytes_total{direction="down"}') > words.length);
          // The browser asked the proxy for nothing else.
          assert.deepEqual(proxies.narrow.find({ event: 'refused' }), []);
        });
      }

      it('refuses another port', async () => {
        const url = origin.serve('/other-port', file(BODY));
        const refusal = { status: 403, at: 'proxy', cause: 'port_not_served' };
        await assertRefused(proxies.narrow, url, refusal);
        assert.equal(origin.hits('/other-port'), 0);
      });
    });

    it('has no exit or relay announce an address that names no machine', async () => {
      const words = ['agent', '--tunnel', '127.0.0.1:0', '--announce'];
      for (const flags of [['0.0.0.0:1'], ['[::]:1', ...RELAY]]) {
        const { code, stderr } = await actor(node, EXITS[2]).run(...words, ...flags);
        assert.equal(code, 2, stderr);
        assert.match(stderr, /names no machine.*--announce/);
      }
    });

    it('dials no relay that announces a private address', async () => {
      const url = origin.serve('/private-relay', file(BODY));
      const refusal = { status: 403, at: 'relay', cause: 'private_address' };
      await assertRefused(await proxyOf(student(2), '--exit', exits.open.address), url, refusal);
      assert.equal(origin.hits('/private-relay'), 0);
    });

    it('takes no exit that is unranked, unless it is pinned', async () => {
      assert.deepEqual(
        (await listExits(node)).map(({ ranked, drawable }) => [ranked, drawable]),
        Object.values(exits).map(() => [false, false]),
      );
      const proxy = await proxyOf(student(3), '--allow-private');
      const url = origin.serve('/unranked', file(BODY));
      await assertRefused(proxy, url, { status: 503, at: 'proxy', cause: 'no_exit' });
      assert.equal(origin.hits('/unranked'), 0);
    });

    it('has joined and logged in by itself', async () => {
      const [{ account }] = proxies.open.find({ event: 'listening' });
      const { expires_at } = await proxies.open.until({ event: 'logged_in' });
      assert.equal((await liveLogin(api, account as string))?.expiresAt, expires_at);
    });
  });

  it('is counted in the metrics of every role', async () => {
    const read = () => Promise.all([proxies.open, exits.open, ...relays].map(scrape));
    const earlier = await read();
    assertBody(await through(proxies.open, origin.serve('/counted', file(BODY))), BODY);
    const later = await read();
    const [proxy, exit, ...others] = later.map(
      (now, at) => (series: string) => now[series] - earlier[at][series],
    );
    assert.deepEqual([proxy('connections_total'), exit('exit_connections_total')], [1, 1]);
    assert.ok(proxy('bytes_total{direction="down"}') > BODY.length);
    assert.ok(exit('exit_bytes_total{direction="down"}') > BODY.length);
    assert.ok(others[0]('relay_bytes_total') + others[1]('relay_bytes_total') > BODY.length);
    assert.ok(later[0]['counts_total{outcome="verified"}'] > 0);
    assert.equal(later[0]['counts_total{outcome="overstated"}'], 0);
    assert.ok(later.every((it) => it.node_up === 1));
  });

  describe('when a relay is killed', () => {
    const url = () => origin.serve('/after', file(BODY));

    it('takes the other for the next connection', async () => {
      const bytes = () =>
        Promise.all(relays.map(async (it) => (await scrape(it)).relay_bytes_total));
      const earlier = await bytes();
      assertBody(await through(proxies.open, url()), BODY);
      const used = (await bytes()).findIndex((it, at) => it - earlier[at] > BODY.length);
      assert.notEqual(used, -1);
      await relays.splice(used, 1)[0].kill();
      assertBody(await through(proxies.open, url()), BODY);
    });

    it('fails with none left, and sends nothing directly', async () => {
      await relays.pop()?.kill();
      const hits = origin.hits('/after');
      for (const flagsFor of Object.values(WAYS)) {
        assert.notEqual((await curl(...flagsFor(proxies.open.address), '--fail', url())).code, 0);
      }
      assert.equal(origin.hits('/after'), hits);
    });
  });

  describe('a relay', () => {
    const assertTurnedDown = async (suri: string) => {
      const words = ['agent', '--tunnel', '127.0.0.1:0', ...RELAY];
      const { code, stderr } = await actor(node, suri).run(...words);
      assert.equal(code, 6, stderr);
      assert.match(stderr, /bond.*approv/);
    };
    const root = () => actor(node, '//Alice');

    it('cannot start unless it is bonded or approved', async () => {
      await Promise.all([CANDIDATE, BONDER].map(assertTurnedDown));
      const { code } = await actor(node, CANDIDATE).run('relay', 'approve', key(CANDIDATE).address);
      assert.equal(code, 6);
    });

    /** The other relays are dead, so a connection has to take this one. */
    async function assertServes(suri: string, right: object, withdraw: () => Promise<unknown>) {
      const relay = await start(suri, ...RELAY);
      const { entries } = await root().json<{ entries: Line[] }>('relay', 'list');
      assert.deepEqual(
        entries.find(({ address }) => address === relay.address),
        { address: relay.address, announced: relay.tunnel, ...right },
      );
      const proxy = proxies.open;
      await untilRelays(RELAYS.length + 1);
      const url = origin.serve('/relayed', file(BODY));
      assertBody(await through(proxy, url), BODY);
      await proxy.until({ event: 'path_opened', relay: relay.address });

      await withdraw();
      await untilRelays(RELAYS.length);
      assert.notEqual((await through(proxy, url)).code, 0);
      await assertTurnedDown(suri);
    }

    it('serves from its approval until that is revoked', async () => {
      const { address } = key(CANDIDATE);
      await root().json('relay', 'approve', address);
      const revoke = () => root().json('relay', 'revoke', address);
      await assertServes(CANDIDATE, { approved: true, bonded: false }, revoke);
    });

    it('serves from its bond until that is given up', async () => {
      const bonder = actor(node, BONDER);
      await bonder.json('relay', 'bond');
      const unbond = () => bonder.json('relay', 'unbond');
      await assertServes(BONDER, { approved: false, bonded: true }, unbond);
    });
  });

  it('stops at SIGTERM with a connection open, as do its relay and its exit', async () => {
    await sudo(api, api.tx.exits.approveRelay(key('//Agent1').address, true));
    const relay = await start('//Agent1', ...RELAY);
    await untilRelays(RELAYS.length + 1);
    const proxy = proxies.open;
    const arrival = new EventTarget();
    const url = origin.serve('/stalled', (request, response) => {
      stalling(BODY)(request, response);
      arrival.dispatchEvent(new Event('request'));
    });
    const download = through(proxy, url);
    await Promise.race([once(arrival, 'request'), download]);
    assert.equal(origin.hits('/stalled'), 1);

    const codes = await Promise.all([exits.open, relay, proxy].map((it) => it.stop()));
    assert.deepEqual(codes, [0, 0, 0]);
    assert.notEqual((await download).code, 0);
  });

  it('is refused a private exit by a relay, and a private site by an exit', async () => {
    const [exit, guarded] = await Promise.all([
      start(EXITS[2], '--ports', 'any'),
      start(RELAYS[0], '--relay'),
    ]);
    const url = origin.serve('/private', file(BODY));
    const proxy = await proxyOf(student(4), '--exit', exit.address, '--allow-private');
    await through(proxy, url);
    const cause = 'private_address';
    await proxy.until({ event: 'path_failed', relay: guarded.address, at: 'exit', cause });
    assert.equal((await scrape(exit)).exit_paths, 0);

    await Promise.all([guarded.stop(), proxy.stop()]);
    await start(RELAYS[1], ...RELAY);
    const again = await proxyOf(student(5), '--exit', exit.address, '--allow-private');
    for (const named of [url, url.replace('127.0.0.1', 'localhost')]) {
      await assertRefused(again, named, { status: 403, at: 'destination', cause });
    }
    assert.equal(origin.hits('/private'), 0);
  });
});
