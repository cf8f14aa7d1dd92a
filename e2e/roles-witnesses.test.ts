/** Three real voters and a real newcomer, beside a fourth voter that does what each test says. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import {
  attend,
  commitmentOf,
  connect,
  key,
  proofOf,
  type Seat,
  seatSalt,
  seatsOf,
  sendOk,
  until,
} from 'tollfree';
import { startCheat } from 'tollfree-tools/stage/cheats';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, startOrigin, type Origin } from 'tollfree-tools/stage/origin';
import {
  Actor,
  actor,
  Owner,
  type Program,
  type RunningAgent,
} from 'tollfree-tools/stage/programs';
import { startRelay, type Relay } from 'tollfree-tools/stage/relay';
import { govern, VOTERS } from 'tollfree-tools/stage/setup';
import { CHEATS } from './support/cheats.js';
import { pastEvents, standingOf } from './support/reputation.js';

const BODY = randomBytes(300 * 1024);

interface Quota {
  address: string;
  group: string;
  quota: { transactions: number };
}

describe('witnesses', () => {
  const owner = new Owner();
  let node: DevNode, api: ApiPromise, origin: Origin, relay: Relay, agent: RunningAgent;
  let actors: Actor[], voters: Program[], newcomer: Actor, apprentice: Program, start: Quota;

  before(async () => {
    const { own } = owner;
    node = await own(startNode());
    api = await connect(node.url);
    [origin, relay] = [await own(startOrigin()), await own(startRelay(node))];
    actors = [actor(node, VOTERS[0]), actor(relay, VOTERS[1]), actor(node, VOTERS[2])];
    newcomer = new Actor(node);
    await newcomer.json('key', 'new');
    [agent, voters] = await Promise.all([
      own(actor(relay, '//Agent1').agent()),
      Promise.all(actors.map((it) => own(it.witness()))),
      govern(api, [origin], ['//Client1', '//Client2', '//Client3']),
    ]);

    const refused = await newcomer.run('witness');
    assert.equal(refused.code, 6);
    assert.match(refused.stderr, /tollfree join/);
    await newcomer.json('join');
    start = await newcomer.json<Quota>('quota');
    apprentice = await own(newcomer.witness());
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  const fourth = () => key(VOTERS[3]);

  /** Waits until the fourth voter has this duty in the check on `url`. */
  const duty = (url: string, name: keyof Seat['duty']) =>
    until(api, `the duty to ${name}`, async () =>
      (await seatsOf(api, fourth().address)).find((it) => it.request.url === url && it.duty[name]),
    );

  const credited = async (check: number) =>
    (await pastEvents(api, 'WitnessCredited', { check })).map(({ witness }) => witness).sort();

  const realOnes = () => [...VOTERS.slice(0, 3).map((it) => key(it).address), start.address].sort();

  it('show where they stand', async () => {
    const { bench, graduated, progress, goal } = await apprentice.until({ event: 'standing' });
    assert.deepEqual([bench, graduated], ['newcomers', false]);
    assert.deepEqual(progress, { bytes: 0, epochs: 0, checks: 0, value: '0' });
    assert.deepEqual(goal, { bytes: 262144, epochs: 2, checks: 2, value: '524288' });
    assert.equal((await voters[0].until({ event: 'standing' })).bench, 'voters');
  });

  it('do not share a data folder and a key', async () => {
    const { code, stderr } = await actors[0].run('witness');
    assert.equal(code, 5);
    assert.match(stderr, /another witness with this key/);
  });

  it('outvote a liar, whether it frames an honest agent or covers for a cheat', async () => {
    const cheat = await owner.own(startCheat(api, key('//Agent2'), CHEATS.padding));
    const urls = ['/framed', '/covered'].map((path) => origin.serve(path, file(BODY)));
    const lie = async () => {
      const checks = await Promise.all(urls.map(async (url) => (await duty(url, 'commit')).check));
      await attend(api, fourth(), checks, async () => CHEATS.padding(BODY).sent);
      return checks;
    };
    const [framed, covered, checks] = await Promise.all([
      actor(node, '//Client1').fetch(urls[0], [agent], '--check', 'witnessed'),
      actor(node, '//Client2').fetch(urls[1], [cheat], '--check', 'witnessed'),
      lie(),
    ]);
    assert.deepEqual([framed.verdict, covered.verdict], ['passed', 'tampered']);
    for (const check of checks) {
      const lied = { check, witness: fourth().address, valid: true };
      assert.equal((await pastEvents(api, 'ProofChecked', lied)).length, 1);
      assert.deepEqual(await credited(check), realOnes());
    }
  });

  describe('in a check during which everything goes wrong', () => {
    let check: number, restarted: Program, leaving: Program;

    before(async () => {
      const url = origin.serve('/troubled', file(BODY));
      const trouble = async () => {
        ({ check } = await duty(url, 'commit'));
        // No chunk is picked before the fourth voter commits, so all this precedes the proofs.
        await Promise.all(voters.map((voter) => voter.until({ event: 'committed', check })));
        await Promise.all([voters[0].kill(), voters[2].kill()]);
        relay.cut();
        await Promise.all([voters[1], agent].map((it) => it.until({ event: 'disconnected' })));
        [restarted, leaving] = await Promise.all([
          owner.own(actors[0].witness()),
          owner.own(actor(node, VOTERS[2]).witness('--leave')),
        ]);

        // The fourth voter sends the first one's commitment, and then the first one's proof.
        const salt = seatSalt(check, key(VOTERS[0]).addressRaw);
        await sendOk(api, api.tx.reputation.commit(check, commitmentOf(BODY, salt)), fourth());
        relay.mend();
        const { chunks } = (await duty(url, 'prove')).duty.prove!;
        await sendOk(api, api.tx.reputation.prove(check, proofOf(BODY, salt, chunks)), fourth());
      };
      const fetching = actor(node, '//Client3').fetch(url, [agent], '--check', 'witnessed');
      const [fetched] = await Promise.all([fetching, trouble()]);
      assert.equal(fetched.verdict, 'passed', fetched.stderr);
    });

    it('one that copies another earns nothing', async () => {
      assert.deepEqual(await credited(check), realOnes());
      const faults = await pastEvents(api, 'WitnessPenalised');
      assert.deepEqual(faults, [{ check, witness: fourth().address, fault: 'FalseProof' }]);
      assert.equal((await standingOf(api, VOTERS[3])).witnessScore, 0);
    });

    it('one that was killed after committing proves from its data folder', async () => {
      assert.deepEqual(voters[0].find({ event: 'proved', check }), []);
      await restarted.until({ event: 'proved', check });
      assert.deepEqual(restarted.find({ event: 'downloading' }), []);
    });

    it('one that lost its data folder downloads again, and proves', async () => {
      await leaving.until({ event: 'downloaded', check });
      await leaving.until({ event: 'proved', check });
    });

    it('one that was leaving exits once it owes nothing', async () => {
      assert.equal(await leaving.ended, 0);
      assert.equal(leaving.lines.at(-1)?.event, 'left');
      assert.equal((await standingOf(api, VOTERS[2])).witness.bench, null);
    });

    it('one that lost its node reconnects and proves, and the agent serves again', async () => {
      await voters[1].until({ event: 'proved', check });
      await agent.until({ event: 'reconnected' });
      const url = origin.serve('/afterwards', file(BODY));
      assert.equal((await actor(node, '//Client1').fetch(url, [agent])).code, 0);
    });
  });

  it('graduate from nothing to a larger quota', async () => {
    await apprentice.until({ event: 'standing', graduated: true });
    const now = await newcomer.json<Quota>('quota');
    assert.deepEqual([start.group, now.group], ['newcomers', 'graduates']);
    assert.ok(now.quota.transactions > start.quota.transactions);
    const account = await api.query.system.account(now.address);
    assert.equal((account.toJSON() as { data: { free: number } }).data.free, 0);
  });

  it('keep no download once its seat is done, and stop cleanly', async () => {
    const kept = () => readdirSync(newcomer.dataDir, { recursive: true }).map(String);
    await until(api, 'an empty store', () => !kept().some((name) => /\.(body|seat)$/.test(name)));
    assert.equal(await apprentice.stop(), 0);
  });
});
