/** Floods two of three validators, parts one of them for a while, and sends probes to the third. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { HexString } from '@polkadot/util/types';
import { finalised, untilFinalBlock } from '../../network/finality.js';
import { primaries } from '../../network/forks.js';
import { link, onlyWith, startValidator, unlink, type VALIDATORS } from '../../network/nodes.js';
import type { DevNode } from '../../stage/node.js';
import type { Own } from '../../stage/programs.js';
import { scratchFolder } from '../../stage/setup.js';
import { assemble, type Cast, PATIENCE, type Plan, type Sizes } from '../flood/cast.js';
import { type Chain, readChain } from '../flood/record.js';
import { arm, armProbes, type Member } from '../flood/senders.js';
import {
  bySender,
  HONEST_INTERVAL_MS,
  PAID_INTERVAL_MS,
  type Probe,
  type Tally,
  Traffic,
} from '../flood/traffic.js';
import { say } from '../report.js';
import { Account, signerFor } from '../signer.js';
import { openWires, type Stage, stageOn } from '../stage.js';
import { count } from '../stats.js';
import type { RawBlock } from '../wire.js';
import { Follower, type Move } from './follower.js';
import { Squatter, SQUATTER_BALANCE } from './squatter.js';

/** An eighth of the default, since three nodes on two cores each validate all that is sent. */
const POOL_PLACES = 1024;

/** The heavy members may have more pending than a pool has places. */
const SIZES: Sizes = {
  heavy: 300,
  offenders: 50,
  honest: 400,
  payers: 50,
  strangers: 0,
  guessers: 0,
};

/** With such remarks, about 160 fill the members' room. A member gets into every other block. */
const PLAN: Plan = {
  members: SIZES.heavy,
  strangers: 0,
  blocks: 100,
  remarkBytes: 6000,
  spare: 0,
  stallBlocks: 8,
};

/** How often each sends, at most. The heavy members offer about twice what a block holds. */
const INTERVAL_MS = { heavy: 1800, offender: 1000, squatter: 40 };

/** The flood's blocks with full pools before the fork, the least of the fork, and those after it. */
const BLOCKS = { before: 20, fork: 3, after: 30 };

const POLL_MS = 200;

/** What the pool says when it has no place for a transaction. */
export const NO_PLACE = 'Immediately Dropped';

/** One of the nodes that the members flood. */
export interface Flooded extends Tally {
  /** The third node's best blocks during which this pool had no place for a transaction. */
  fullAt: Set<number>;
}

/** All that is known of a run. Blocks are those of the finalised chain. */
export interface Gossip extends Chain {
  cast: Cast;
  squatters: Squatter[];
  flooded: Flooded[];
  paid: Probe[];
  honest: Probe[];
  /** The first block by which both pools had been full, and the last of the flood. */
  full: number;
  last: number;
  /** The third node's best blocks when the first was parted from it, and when it was let back. */
  parted: number;
  rejoined: number;
  /** The longest run of blocks that the first node gave up after that. */
  retracted: RawBlock[];
  /** By how many blocks the third node's finality trailed each of its best blocks, at the most. */
  lags: Map<number, number>;
  /** The hash of the last block, as each node finalised it. */
  finalHashes: string[];
}

/** A node, what is sent to it, and what its senders know of its chain. */
class Side {
  members: Member[] = [];
  /** The longest run of blocks that it has given up. */
  retracted: RawBlock[] = [];

  private constructor(
    readonly stage: Stage,
    readonly traffic: Traffic,
    readonly follower: Follower,
  ) {}

  static async open(stage: Stage, base: HexString, own: Own): Promise<Side> {
    const traffic = await own(new Traffic(stage, await openWires(stage.node, own)));
    return new Side(stage, traffic, new Follower(stage.wire, await stage.wire.block(base)));
  }

  async catchUp(): Promise<void> {
    this.traffic.check();
    const { retracted, enacted }: Move = await this.follower.catchUp();
    if (retracted.length > this.retracted.length) this.retracted = retracted;
    for (const { body } of retracted) {
      this.traffic.see(body);
      const landed = bySender(body);
      for (const member of this.members) member.unsee(landed.get(member.account.id) ?? 0);
    }
    for (const { body, number } of enacted) {
      this.traffic.see(body, number);
      const landed = bySender(body);
      for (const member of this.members) member.see(landed.get(member.account.id) ?? 0);
    }
  }

  /** How many transactions its pool has had no place for. */
  get turnedAway(): number {
    const reasons = [...this.traffic.tally.reasons];
    return reasons.find(([reason]) => reason.startsWith(NO_PLACE))?.[1] ?? 0;
  }
}

/** Starts three validators, of which the first can be parted from the others. */
async function startStages(own: Own): Promise<Stage[]> {
  const folder = scratchFolder();
  const start = (name: (typeof VALIDATORS)[number], more: string[] = []): Promise<DevNode> => {
    // Without peers, a validator authors only if it is forced to.
    const args = ['--force-authoring', '--pool-limit', `${POOL_PLACES}`, ...more];
    return own(startValidator(name, folder, { args, lifetimeMinutes: 20 }));
  };
  const others = await Promise.all([start('bob'), start('charlie')]);
  await link(others[0], [others[1]]);
  const nodes = [await start('alice', await onlyWith(others)), ...others];
  const stages = await Promise.all(nodes.map((node) => stageOn(node, own)));
  await Promise.all(stages.map(({ api }) => untilFinalBlock(api, 1)));
  return stages;
}

export async function runGossip(own: Own): Promise<Gossip> {
  say(`Starting three validators, and admitting ${count(SIZES.heavy + SIZES.offenders)} flooders`);
  const stages = await startStages(own);
  const { api, head } = stages[2];
  const squatter = new Account();
  const endow = api.tx.balances.forceSetBalance(squatter.id, SQUATTER_BALANCE);
  const cast = await assemble(stages[2], PLAN, SIZES, [endow]);
  const [base] = await Promise.all(stages.map((it) => untilFinalBlock(it.api, head.number + 1)));

  say('Signing');
  const sign = await signerFor(api, base.hash);
  const probes = armProbes(api, sign, PLAN, cast);
  const { heavy, offenders } = await arm(api, sign, PLAN, cast, () => head.number);
  const sides = await Promise.all(stages.map((it) => Side.open(it, base.hash as HexString, own)));
  const [alice, bob, charlie] = sides;
  const targets = [alice, bob];
  const halves = targets.map((_, side) => heavy.filter((_, at) => at % 2 === side));
  [alice.members, bob.members] = [halves[0], [...halves[1], ...offenders]];

  const [paid, honest, lags] = [[] as Probe[], [] as Probe[], new Map<number, number>()];
  const fullAt = targets.map(() => new Set<number>());
  let turnedAway = targets.map(() => 0);
  /** Follows all three chains until `done`. Says whether that took at most `PATIENCE` blocks. */
  const follow = async (done: () => boolean | Promise<boolean>): Promise<boolean> => {
    for (const limit = head.number + PATIENCE; head.number <= limit; await sleep(POLL_MS)) {
      await Promise.all([head.reach(head.number), ...sides.map((side) => side.catchUp())]);
      const best = head.number;
      lags.set(best, Math.max(lags.get(best) ?? 0, best - (await finalised(api)).number));
      targets.forEach((side, at) => side.turnedAway > turnedAway[at] && fullAt[at].add(best));
      turnedAway = targets.map((side) => side.turnedAway);
      if (await done()) return true;
    }
    return false;
  };
  const until = async (what: string, done: () => boolean | Promise<boolean>): Promise<void> => {
    if (!(await follow(done))) throw new Error(`Waited ${PATIENCE} blocks for ${what}`);
  };
  const pass = (blocks: number, end = head.number + blocks): Promise<boolean> =>
    follow(() => head.number >= end);

  // An unpaid offence ranks last, so none would land once the others keep the lane full.
  say('The squatter starts, and the students send to both nodes until each has offended');
  let probing = true;
  const squatters = targets.map(() => new Squatter(api, sign, squatter, POOL_PLACES));
  for (const [at, { traffic }] of targets.entries()) {
    traffic.flood([squatters[at]], INTERVAL_MS.squatter);
    traffic.flood(offenders, INTERVAL_MS.offender);
  }
  charlie.traffic.probe(paid, PAID_INTERVAL_MS, () => (probing ? probes.paid.take() : undefined));
  await until('the offences', () => offenders.every(({ landed }) => landed > cast.studentQuota));

  say('All members flood, until both pools are full');
  targets.forEach(({ traffic }, at) => traffic.flood(halves[at], INTERVAL_MS.heavy));
  // Until a flooder has used some quota, nothing tells it from an honest member.
  await until('every flooder to land', () => heavy.every(({ landed }) => landed > 0));
  charlie.traffic.probe(honest, HONEST_INTERVAL_MS, () =>
    probing ? probes.honest.pop() : undefined,
  );
  await until('full pools', () => fullAt.every(({ size }) => size > 0));
  const full = head.number;
  await pass(BLOCKS.before);

  say('The first node is parted from the others, until their fork is the heavier');
  const [others, { number: shared }] = [[bob.stage.node, charlie.stage.node], await finalised(api)];
  await unlink(alice.stage.node, others);
  const parted = head.number;
  await until('the heavier fork', async () => {
    const hers = alice.follower.best.number;
    if (hers < parted + BLOCKS.fork || head.number <= hers) return false;
    // Between forks of one weight the longer wins, so this lead outlasts a primary slot of hers.
    return (await primaries(api, shared)) > (await primaries(alice.stage.api, shared));
  });
  alice.retracted = [];
  await link(alice.stage.node, others);
  const rejoined = head.number;

  say(`It is back, and the flood goes on for ${BLOCKS.after} blocks`);
  await pass(BLOCKS.after);
  probing = false;
  // Nobody is helped by the flood's end: it lasts until all that it delays has landed.
  await follow(() => charlie.traffic.probesLanded);
  const last = head.number;
  await Promise.all(sides.map(({ traffic }) => traffic.stop()));

  say('Reading the finalised blocks');
  const finalHashes = await Promise.all(
    stages.map(async (stage) => {
      await untilFinalBlock(stage.api, last);
      return (await stage.api.rpc.chain.getBlockHash(last)).toHex();
    }),
  );
  await charlie.catchUp();
  return {
    ...(await readChain(charlie.stage, { first: base.number + 1, last })),
    ...{ cast, squatters, paid, honest, full, last, parted, rejoined, lags, finalHashes },
    flooded: targets.map(({ traffic }, at) => ({ ...traffic.tally, fullAt: fullAt[at] })),
    retracted: alice.retracted,
  };
}
