/** Four real voters audit five exits, and a proxy goes by what they found. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect, eventsAt, findEvent, until } from 'tollfree';
import { curl } from 'tollfree-tools/stage/curl';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, startOrigin, type Origin } from 'tollfree-tools/stage/origin';
import { actor, Owner, type Actor, type Program } from 'tollfree-tools/stage/programs';
import { govern, startVoters } from 'tollfree-tools/stage/setup';
import {
  auditing,
  BLOCKS_TO_RANK,
  EXITS,
  stranger,
  OPEN_EXIT,
  registerAgents,
  RELAY,
  RELAYS,
  startAlteringExit,
  startHop,
  startProxy,
  startSlowExit,
  untilRanked,
  type ExitEntry,
  type Hop,
  type RunningProxy,
} from 'tollfree-tools/stage/tunnels';
import { assertBody, METRICS, scrape, through, WAYS } from './support/tunnels.js';

/** The voters' file, whose path is easy to find in a block. */
const [BODY, PATH] = [randomBytes(256 << 10), `/${randomBytes(8).toString('hex')}`];

/** The slow exit's line, in bytes a second. */
const SLOW = 100_000;

/** Long enough to be altered, and short enough for the slow exit. */
const PAGE = randomBytes(4096);

const [DEAD, SELECTIVE] = ['//Dead', '//Selective'];

describe('audits', () => {
  const owner = new Owner();
  const { own } = owner;
  let node: DevNode, api: ApiPromise, user: Actor, voters: Program[];
  /** The chain lists the first for checks, the voters audit with the second, a user visits the third. */
  let listed: Origin, audited: Origin, visited: Origin;
  let honest: Hop, slow: Hop, altering: Hop, dead: Hop, selective: Hop;
  let proxy: RunningProxy, entries: ExitEntry[], startedAt: number;

  const bestBlock = async () => (await api.rpc.chain.getHeader()).number.toNumber();
  const entryOf = ({ address }: Hop) => entries.find((it) => it.address === address)!;

  before(async () => {
    node = await own(startNode());
    api = await connect(node.url);
    [listed, audited, visited] = await Promise.all([0, 0, 0].map(() => own(startOrigin())));
    const registered = registerAgents(api, [DEAD, SELECTIVE]);
    [user, honest, slow, altering, dead, selective] = await Promise.all([
      stranger(node),
      own(startHop(actor(node, EXITS[0]), ...OPEN_EXIT, ...METRICS)),
      startSlowExit(actor(node, EXITS[1]), own, SLOW, ...METRICS),
      own(startAlteringExit(node, EXITS[2])),
      own(registered.then(() => startHop(actor(node, DEAD), ...OPEN_EXIT))),
      own(registered.then(() => startAlteringExit(node, SELECTIVE, listed))),
      ...RELAYS.map((suri) => own(startHop(actor(node, suri), ...RELAY))),
      govern(api, [listed], []),
    ]);
    await dead.kill();
    startedAt = await bestBlock();
    voters = await startVoters(node, own, ...auditing(audited.serve(PATH, file(BODY))), ...METRICS);
    proxy = await own(startProxy(user, '--allow-private'));
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  it('have to find out an exit that is faithful to the listed origin alone', async () => {
    const flags = ['--allow-private', '--exit', selective.address];
    const pinned = await own(startProxy(actor(node, '//Student1'), ...flags));
    assertBody(await through(pinned, listed.serve('/page', file(PAGE))), PAGE);
    const { body } = await through(pinned, audited.serve('/page', file(PAGE)));
    assert.equal(body.length, PAGE.length);
    assert.ok(!body.equals(PAGE));
    await pinned.stop();
  });

  it("rank every exit within 90 blocks of the voters' start", async (test) => {
    entries = await untilRanked(node, api, [honest, slow, altering, dead, selective]);
    const blocks = (await bestBlock()) - startedAt;
    test.diagnostic(`That took ${blocks} blocks.`);
    assert.ok(blocks <= BLOCKS_TO_RANK);
  });

  it('put the honest exit above the slow one, and leave both drawable', () => {
    const [first, second] = entries;
    assert.deepEqual([first.address, second.address], [honest.address, slow.address]);
    assert.ok(first.score > second.score && second.score > 0);
    assert.ok(first.speed > second.speed && second.speed < 1.1 * SLOW);
    for (const it of [first, second]) assert.deepEqual([it.drawable, it.success], [true, 1]);
  });

  it('leave the altering, the dead and the selective exit undrawable', () => {
    for (const exit of [altering, dead, selective]) {
      const { score, drawable, success } = entryOf(exit);
      assert.deepEqual({ score, drawable, success }, { score: 0, drawable: false, success: 0 });
    }
  });

  it('are told by the voters as they go', () => {
    const outcomes = ({ address }: Hop) =>
      new Set(
        voters.flatMap((it) =>
          it.find({ event: 'audited', exit: address }).map((line) => line.outcome),
        ),
      );
    for (const exit of [honest, slow]) assert.deepEqual(outcomes(exit), new Set(['success']));
    for (const exit of [altering, dead, selective]) {
      assert.deepEqual(outcomes(exit), new Set(['failure']));
    }
  });

  it('make more than one connection on some paths', async () => {
    // Each further connection has a chance of two in three, so this waits for very few audits.
    const hasMore = async () => {
      const { exit_connections_total: connections } = await scrape(honest);
      const told = voters.flatMap((it) => it.find({ event: 'audited', exit: honest.address }));
      // Two paths for each audit that is told, and for each that is under way.
      return connections > 2 * (told.length + voters.length);
    };
    await until(api, 'a second connection on a path', hasMore, BLOCKS_TO_RANK);
  });

  it("are counted in the voters' metrics, and their log has no URL", async () => {
    const voter = await Promise.race(
      voters.map((it) => it.until({ event: 'audit_reported' }).then(() => it)),
    );
    const counts = await scrape(voter);
    assert.ok(counts['audits_total{outcome="success"}'] >= 2);
    assert.ok(counts['audits_total{outcome="failure"}'] >= 3);
    assert.ok(counts.reports_total >= 1);
    assert.ok(!JSON.stringify(voter.lines).includes(PATH));
  });

  it('show in the table of `tollfree exits`', async () => {
    const { stdout } = await user.run('exits');
    assert.match(stdout, /score.*success.*speed.*samples/i);
    assert.match(stdout, new RegExp(`${honest.address}[^]*${slow.address}[^]*${dead.address}`));
  });

  it("show in the agents' reputation", async () => {
    type Ranking = { entries: { address: string; score: number }[] };
    // The pallet passes on one exit's score in each block.
    const ranking = await until(
      api,
      'both scores',
      async () => {
        const scored = (await user.json<Ranking>('ranking')).entries.filter(
          ({ score }) => score > 0,
        );
        return scored.length >= 2 && scored;
      },
      20,
    );
    assert.deepEqual(
      ranking.map(({ address }) => address),
      [honest.address, slow.address],
    );
    assert.ok(ranking[0].score > ranking[1].score);
  });

  it('are recorded in blocks, none of which has the URL', async () => {
    const best = await bestBlock();
    const recorded = new Set<string>();
    for (let number = 1; number <= best; number++) {
      const { block } = await api.rpc.chain.getBlock(await api.rpc.chain.getBlockHash(number));
      const events = await eventsAt(api, number);
      const bytes = Buffer.concat([block, ...events].map((it) => it.toU8a()));
      for (const part of [PATH, new URL(audited.url).host]) assert.ok(!bytes.includes(part));
      for (const { data } of events.filter((it) => findEvent([it], 'exits.Audited'))) {
        recorded.add(data[data.names!.indexOf('exit')].toString());
      }
    }
    assert.deepEqual(recorded, new Set(entries.map(({ address }) => address)));
  });

  describe('a proxy that has been running since before the ranking', () => {
    const page = () => visited.serve('/page', file(PAGE));

    before(async () => {
      // From here on the standings stay as they are, and the exits serve the proxy alone.
      assert.deepEqual(await Promise.all(voters.map((voter) => voter.stop())), [0, 0, 0, 0]);
      await until(api, 'the proxy to learn of it', () =>
        proxy.find({ event: 'directory' }).some(({ exits }) => (exits as string[]).length === 2),
      );
    });

    it('draws only the honest and the slow exit', async () => {
      for (let turn = 0; turn < 40; turn++) assertBody(await through(proxy, page()), PAGE);
      const considered = proxy.lines.flatMap(({ exit, exits }) => exits ?? exit ?? []);
      assert.deepEqual(new Set(considered), new Set([honest.address, slow.address]));
      for (const cheat of [altering, selective]) {
        assert.deepEqual(cheat.find({ destination: new URL(visited.url).host }), []);
      }
    });

    let left: Hop;

    it('takes the other exit for the next connection when one is killed', async () => {
      const served = async () => (await scrape(honest)).exit_connections_total;
      const earlier = await served();
      assertBody(await through(proxy, page()), PAGE);
      const [used, other] = (await served()) > earlier ? [honest, slow] : [slow, honest];
      left = other;
      await used.kill();
      for (let turn = 0; turn < 5; turn++) assertBody(await through(proxy, page()), PAGE);
    });

    it('fails when both are, rather than take a cheat or go directly', async () => {
      await left.kill();
      const hits = visited.hits('/page');
      for (const flagsFor of Object.values(WAYS)) {
        assert.notEqual((await curl(...flagsFor(proxy.address), '--fail', page())).code, 0);
      }
      assert.equal(visited.hits('/page'), hits);
    });
  });
});
