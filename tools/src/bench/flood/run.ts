/** Runs a flood, and notes what cannot be read from the chain afterwards. */
import { randomBytes } from 'node:crypto';
import { key } from 'tollfree';
import { file, startOrigin } from '../../stage/origin.js';
import { actor, type Own } from '../../stage/programs.js';
import { startVoters } from '../../stage/setup.js';
import { signerFor } from '../signer.js';
import { heapMiB, openWires, type Stage } from '../stage.js';
import { sum } from '../stats.js';
import { assemble, type Cast, PATIENCE, type Plan, sizesOf } from './cast.js';
import { type Outcome, outcomeOf } from './outcome.js';
import { arm, armProbes } from './senders.js';
import {
  bySender,
  HONEST_INTERVAL_MS,
  PAID_INTERVAL_MS,
  type Probe,
  type Tally,
  Traffic,
} from './traffic.js';

/** The member who opens the witnessed check, with a free transaction. */
const CLIENT = '//FloodClient';

const CHECKED_FILE_BYTES = 200 * 1024;

export interface Trace extends Tally {
  cast: Cast;
  /** The first block of the run. In the blocks before `full`, the offenders flood alone. */
  first: number;
  /** The first block for which all the members sent. */
  full: number;
  last: number;
  paid: Probe[];
  honest: Probe[];
  /** The node's memory after each block, in MiB. */
  memory: Map<number, number>;
  /** Each block's, from the one before `first`. The node prunes them before a long flood ends. */
  outcomes: Map<number, Outcome>;
  /** How many of the flooders' transactions were not signed in advance. */
  late: number;
}

/** Sets a flood up on the stage, and runs it. `say` is told how it goes. */
export async function runFlood(
  stage: Stage,
  plan: Plan,
  own: Own,
  say: (line: string) => void,
): Promise<Trace> {
  const { api, node, head } = stage;
  say(`Admitting ${plan.members} flooders, and starting an agent and four witnesses`);
  const origin = await own(startOrigin());
  const url = origin.serve('/file', file(randomBytes(CHECKED_FILE_BYTES)));
  const [cast, agent] = await Promise.all([
    assemble(stage, plan, sizesOf(plan), [
      api.tx.reputation.addOrigin(origin.url),
      api.tx.feeWaiver.admit(key(CLIENT).address, 'graduates'),
    ]),
    own(actor(node, '//Agent1').agent()),
    startVoters(node, own),
  ]);

  say('Signing');
  const sign = await signerFor(api);
  const { paid, honest } = armProbes(api, sign, plan, cast);
  const flooders = await arm(api, sign, plan, cast, () => head.number);
  const { heavy, offenders, junk } = flooders;

  const traffic = await own(new Traffic(stage, await openWires(node, own)));
  const last = head.number;
  const trace: Omit<Trace, keyof Tally | 'late'> = {
    ...{ cast, first: last + 1, full: last + 1, last, paid: [], honest: [], memory: new Map() },
    outcomes: new Map([[last, await outcomeOf(stage, last)]]),
  };
  /** Follows the chain until `done`, or up to block `limit`. */
  const until = async (done: () => boolean, limit = trace.last + PATIENCE): Promise<void> => {
    while (!done() && trace.last < limit) {
      const block = trace.last + 1;
      await head.reach(block);
      traffic.check();
      trace.memory.set(block, heapMiB(node));
      const body = await stage.wire.body(block);
      traffic.see(body, block);
      const landed = bySender(body);
      for (const member of [...heavy, ...offenders]) member.see(landed.get(member.account.id) ?? 0);
      trace.outcomes.set(block, await outcomeOf(stage, block));
      trace.last = block;
    }
  };
  let end = Infinity;

  // An unpaid offence ranks last, so none would land once the others keep the lane full.
  say('The offenders and the strangers flood, until every offender has offended');
  traffic.flood([...offenders, ...junk]);
  traffic.probe(trace.paid, PAID_INTERVAL_MS, () => (head.number < end ? paid.take() : undefined));
  await until(() => offenders.every(({ landed }) => landed > cast.studentQuota));

  say(`All ${plan.members} members flood, for ${plan.blocks} blocks`);
  traffic.flood(heavy);
  trace.full = head.number + 1;
  end = head.number + plan.blocks;
  await until(() => [...heavy, ...offenders].every(({ landed }) => landed > 0));

  // One honest member at least is heard, however late that was.
  end = Math.max(end, head.number + 1);
  traffic.probe(trace.honest, HONEST_INTERVAL_MS, () =>
    head.number < end ? honest.pop() : undefined,
  );
  let checked = false;
  const check = actor(node, CLIENT).fetch(url, [agent], '--check', 'witnessed');
  void traffic.spawn(check.finally(() => (checked = true)));

  // Nobody is helped by the flood's end: it lasts until all that it delays has landed.
  await until(() => trace.last >= end && checked && traffic.probesLanded, end + PATIENCE);
  await traffic.stop();
  const late = paid.late + sum([...heavy, ...offenders, ...junk].map(({ late }) => late));
  return { ...trace, ...traffic.tally, late };
}
