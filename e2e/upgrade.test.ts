/** A busy chain on the first release's runtime is upgraded, and all that was under way carries on. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiPromise } from '@polkadot/api';
import { stringToHex } from '@polkadot/util';
import {
  connect,
  findEvent,
  key,
  liveLogin,
  login,
  type Login,
  logout,
  REASONS,
  REFUSAL,
  Refused,
  send,
  sendOk,
  solve,
  status,
  type Status,
  sudo,
  until,
} from 'tollfree';
import { Release } from 'tollfree-tools/release/folder';
import { CAST, configure } from 'tollfree-tools/release/scene';
import { binary, startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, startOrigin, type Handler, type Origin } from 'tollfree-tools/stage/origin';
import { actor, Owner, type Fetched, type Program } from 'tollfree-tools/stage/programs';
import { govern, scratchFolder, startVoters, VOTERS } from 'tollfree-tools/stage/setup';
import {
  EXITS,
  listExits,
  OPEN_EXIT,
  registerAgents,
  RELAY,
  RELAYS,
  startHop,
  startProxy,
} from 'tollfree-tools/stage/tunnels';
import { inTurn } from './support/replies.js';
import { pastEvents } from './support/reputation.js';
import { assertBody, through } from './support/tunnels.js';
import { NEXT, NEXT_VERSION, padded, run, upgrader } from './support/upgrades.js';

const BODY = randomBytes(50 * 1024);

/** Seconds that outlast this test however slow the machine is. */
const LONG = 900;

const refusedWith = (code: number) => (error: unknown) =>
  error instanceof Refused && error.code === code;

/** An origin's answer that waits for `release`. */
function heldAnswer(): { handler: Handler; release: () => void } {
  let release = (): void => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  return { handler: (...exchange) => void released.then(() => file(BODY)(...exchange)), release };
}

describe('an upgrade of a busy chain', () => {
  const [during, afterwards] = [heldAnswer(), heldAnswer()];
  const owner = new Owner();
  const folder = scratchFolder();
  let node: DevNode, api: ApiPromise, origin: Origin, agent: Program & { url: string };
  let voters: Program[], fetching: Promise<Fetched>, check: number;
  let partWay: Status, suspended: Status, live: Login | undefined;

  const { member, offender, visitor } = CAST;
  const remark = (suri: string) => send(api, api.tx.system.remark('hello'), key(suri));
  const statusOf = (suri: string) => status(api, key(suri).address);
  const linesOf = (event: string) => voters.flatMap((it) => it.find({ event, check }));

  /** Two witnesses commit. The origin keeps the other two waiting, and so the check open. */
  async function openCheck(): Promise<void> {
    const [toAgent, toWitness] = [file(BODY), file(BODY)];
    const answers = [toAgent, toWitness, toWitness, during.handler, afterwards.handler];
    const url = origin.serve('/page', inTurn(...answers));
    fetching = actor(node, '//Client1').fetch(url, [agent], '--check', 'witnessed');
    fetching.catch(() => {});
    check = (await voters[0].until({ event: 'downloading' })).check!;
    await until(api, 'two commitments', () => linesOf('committed').length === 2);
  }

  /** Lets a third witness answer once the upgrade is in the pool, which nothing announces. */
  async function answerBehind(upgrading: Promise<unknown>): Promise<void> {
    const nonce = async () => Number(await api.rpc.system.accountNextIndex(key('//Alice').address));
    const first = await nonce();
    const ended = upgrading.then(() => true);
    while ((await nonce()) === first) if (await Promise.race([ended, sleep(50, false)])) break;
    during.release();
  }

  before(async () => {
    const { own } = owner;
    const chain = new Release(1).writeChainSpec(join(folder, 'released.json'));
    node = await own(startNode({ chain }));
    [api, origin] = [await connect(node.url), await own(startOrigin())];
    assert.equal(api.runtimeVersion.specVersion.toNumber(), 1);
    [agent, voters] = await Promise.all([
      own(actor(node, '//Agent1').agent()),
      startVoters(node, own, '--max-stall', `${LONG}`, '--max-time', `${LONG}`),
      govern(api, [origin], ['//Client1']),
      configure(api),
    ]);
    const twice = (suri: string) => remark(suri).then(() => remark(suri));
    await Promise.all([openCheck(), twice(member), twice(offender), login(api, key(visitor))]);

    [partWay, suspended] = [await statusOf(member), await statusOf(offender)];
    live = await liveLogin(api, key(visitor).address);
    assert.equal(partWay.remaining.transactions, 1);
    assert.ok(suspended.suspendedUntil);
    assert.ok(live);
    await until(api, 'all that to be final', async () => {
      const final = await api.rpc.chain.getHeader(await api.rpc.chain.getFinalizedHead());
      return final.number.toNumber() >= partWay.block;
    });

    const saved = await upgrader(node.url, folder)('--save-state', 'busy.json');
    assert.equal(saved.code, 0, saved.stderr);
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  it('is tried on the live state, enacted and awaited by scripts/upgrade', async () => {
    writeFileSync(join(folder, 'sudo.key'), '//Alice\n', { mode: 0o600 });
    // The file fills its block, so the witness's answer is left in the pool with a void signature.
    const { max } = api.consts.system.blockLength.toJSON() as { max: { normal: number } };
    writeFileSync(join(folder, 'next.wasm'), padded(max.normal));
    const flags = ['--try', 'next.wasm', '--key-file', 'sudo.key'];
    const upgrading = upgrader(node.url, folder)('next.wasm', ...flags);
    const [{ code, stdout, stderr }] = await Promise.all([upgrading, answerBehind(upgrading)]);
    assert.equal(code, 0, stderr);
    assert.match(stderr, /every pallet's invariants hold/);
    assert.match(stdout, new RegExp(`^tollfree runs version ${NEXT_VERSION}`));

    // polkadot.js loses a chain's own runtime APIs when the runtime changes under it.
    await api.disconnect();
    api = await connect(node.url);
    assert.equal(api.runtimeVersion.specVersion.toNumber(), NEXT_VERSION);
  });

  describe('afterwards', { concurrency: true }, () => {
    it('a member has the rest of its quota, and no more', async () => {
      const { remaining, nextRefill } = await statusOf(member);
      assert.deepEqual([remaining, nextRefill], [partWay.remaining, partWay.nextRefill]);
      const last = await remark(member);
      assert.deepEqual([last.error, last.fee], [undefined, 0n]);
      assert.ok(findEvent((await remark(member)).events, 'feeWaiver.Suspended'));
    });

    it('a suspension has the same end, and holds', async () => {
      const { suspendedUntil, offences } = await statusOf(offender);
      assert.deepEqual([suspendedUntil, offences], [suspended.suspendedUntil, 1]);
      await assert.rejects(remark(offender), refusedWith(REASONS.Suspended));
    });

    it('a login is live, keeps a second one out, and can be ended', async () => {
      const account = key(visitor);
      assert.deepEqual(await liveLogin(api, account.address), live);
      const solution = await solve(api, 'Login', account.address);
      const second = api.tx.loginGate.login(randomBytes(32), solution);
      await assert.rejects(sendOk(api, second, account), refusedWith(REFUSAL.LoginLive));
      assert.equal((await logout(api, account)).fee, 0n);
      assert.equal(await liveLogin(api, account.address), undefined);
    });

    it('the running witnesses commit and prove, and the waiting client gets its verdict', async () => {
      await until(api, 'the overtaken commitment', () => linesOf('committed').length === 3);
      assert.deepEqual(linesOf('proved'), []);
      afterwards.release();
      const { verdict, stderr } = await fetching;
      assert.equal(verdict, 'passed', stderr);
      await Promise.all(voters.map((voter) => voter.until({ event: 'proved', check })));
      assert.deepEqual(linesOf('failed'), []);
      const credited = await pastEvents(api, 'WitnessCredited', { check });
      assert.deepEqual(
        credited.map(({ witness }) => witness).sort(),
        VOTERS.map((suri) => key(suri).address).sort(),
      );
    });

    it('the pool refuses a pass for a call that the base filter stops, until it is lifted', async () => {
      // Only this Wasm's filter reads the key.
      const [paused, newcomer] = [stringToHex(':paused:LoginGate:enrol'), key(CAST.newcomer)];
      await sudo(api, api.tx.system.setStorage([[paused, '0x01']]));
      const enrolment = api.tx.loginGate.enrol(await solve(api, 'Enrol', newcomer.address));
      await assert.rejects(send(api, enrolment, newcomer), /call is not expected/);

      await sudo(api, api.tx.system.killStorage([paused]));
      assert.equal((await sendOk(api, enrolment, newcomer)).fee, 0n);
    });

    it('the running agent serves', async () => {
      const url = origin.serve('/later', file(BODY));
      const { code, stderr } = await actor(node, '//Client1').fetch(url, [agent]);
      assert.equal(code, 0, stderr);
    });

    it('the new directory lists a relay and an exit, and a proxy goes through them', async () => {
      const { own } = owner;
      await Promise.all([
        registerAgents(api, [RELAYS[0], EXITS[0]]),
        sudo(api, api.tx.exits.approveRelay(key(RELAYS[0]).address, true)),
      ]);
      const [exit] = await Promise.all([
        own(startHop(actor(node, EXITS[0]), ...OPEN_EXIT)),
        own(startHop(actor(node, RELAYS[0]), ...RELAY)),
      ]);
      assert.deepEqual(
        (await listExits(node)).map(({ address, ranked }) => [address, ranked]),
        [[exit.address, false]],
      );
      const flags = ['--allow-private', '--exit', exit.address];
      const proxy = await own(startProxy(actor(node, '//Student8'), ...flags));
      assertBody(await through(proxy, origin.serve('/tunnelled', file(BODY))), BODY);
    });

    it("try-runtime names each pallet's broken invariant in a copy of the busy state", async () => {
      const spec = JSON.parse(readFileSync(join(folder, 'busy.json'), 'utf8'));
      const { feeWaiver, loginGate, reputation } = api.query;
      for (const entry of [feeWaiver.overrides, loginGate.expiries, reputation.cases]) {
        const { top } = spec.genesis.raw;
        const victim = Object.keys(top).find((it) => it.startsWith(entry.keyPrefix()));
        assert.ok(victim, `the busy state has nothing in ${entry.creator.meta.name}`);
        delete top[victim];
      }
      writeFileSync(join(folder, 'corrupt.json'), JSON.stringify(spec));

      const args = ['runtime', 'try', NEXT, '--chain', 'corrupt.json'];
      const { code, stderr } = await run(binary('tollfree-node'), args, folder);
      assert.equal(code, 1);
      assert.match(stderr, /FeeWaiver.*an override flag is wrong/);
      assert.match(stderr, /LoginGate.*a login would never be pruned/);
      assert.match(stderr, /Reputation.*a check's case is left over/);
    });
  });
});
