/** Runs a flood, and notes what cannot be read from the chain afterwards. */
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HexString } from '@polkadot/util/types';
import { file, startOrigin } from '../../stage/origin.js';
import { actor, type Own } from '../../stage/programs.js';
import { startVoters } from '../../stage/setup.js';
import { senderOf, signerFor } from '../signer.js';
import type { Stage } from '../stage.js';
import { sum } from '../stats.js';
import { Wire } from '../wire.js';
import { assemble, type Cast, CLIENT, PATIENCE, type Plan, remark } from './cast.js';
import { arm, type Flooder, type Flooders, Stock } from './senders.js';

/** Each flooder has one request under way, on one of this many connections. */
const CONNECTIONS = 8;

/** Neither divides a slot, so that transactions arrive at every moment of one. */
const PAID_INTERVAL_MS = 190;
const HONEST_INTERVAL_MS = 1030;

const CHECKED_FILE_BYTES = 200 * 1024;

/** A transaction from somebody who is not flooding. */
export interface Probe {
  /** The best block when it was sent. */
  sent: number;
  /** The block that holds it, if one does. */
  landed?: number;
  refusal?: string;
}

/** A block's events, its slot, its fee multiplier and the room that its seats lent, still encoded. */
export type Outcome = HexString[];

export interface Trace {
  cast: Cast;
  /** The first block of the run. In the blocks before `full`, the offenders flood alone. */
  first: number;
  /** The first block for which all the members sent. */
  full: number;
  last: number;
  paid: Probe[];
  honest: Probe[];
  /** How many transactions the pool refused while each block was the next, by its number. */
  refused: Map<number, number>;
  /** How often the pool gave each reason. */
  reasons: Map<string, number>;
  /** The node's memory after each block, in MiB. */
  memory: Map<number, number>;
  /** Each block's, from the one before `first`. The node prunes them before a long flood ends. */
  outcomes: Map<number, Outcome>;
  /** How many transactions the flooders sent, and how many of them were not signed in advance. */
  sent: number;
  late: number;
}

/** Leaves out the pages of mapped files, such as the database's, which the kernel can take back. */
function heapMiB(pid: number): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(/RssAnon:\s+(\d+) kB/.exec(status)?.[1]) / 1024;
}

function outcomeOf({ api: { query }, wire }: Stage, block: number): Promise<Outcome> {
  const { system, babe, transactionPayment, feeWaiver } = query;
  const items = [
    system.events,
    babe.currentSlot,
    transactionPayment.nextFeeMultiplier,
    feeWaiver.lent,
  ];
  return wire.storage(
    block,
    items.map((item) => item.key()),
  );
}

function tally<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** The traffic of one run, and the blocks that it leads to. */
class Traffic {
  readonly trace: Trace;
  private running = true;
  private failure?: Error;
  private readonly tasks: Promise<void>[] = [];
  private readonly waiting = new Map<HexString, Probe>();
  private readonly members;

  constructor(
    private readonly stage: Stage,
    private readonly wires: Wire[],
    cast: Cast,
    { heavy, offenders }: Flooders,
  ) {
    const last = stage.head.number;
    this.members = new Map([...heavy, ...offenders].map((it) => [it.account.id, it]));
    this.trace = {
      ...{ cast, first: last + 1, full: last + 1, last, paid: [], honest: [], sent: 0, late: 0 },
      ...{ refused: new Map(), reasons: new Map(), memory: new Map(), outcomes: new Map() },
    };
  }

  /** Runs `task` beside the flood. If it fails, so does the flood. */
  spawn(task: Promise<unknown>): Promise<void> {
    return task.then(
      () => {},
      (error: Error) => void (this.failure ??= error),
    );
  }

  flood(flooders: Flooder[]): void {
    const { trace, stage } = this;
    const loop = async (flooder: Flooder, wire: Wire): Promise<void> => {
      const submit = async (transaction: HexString): Promise<string | undefined> => {
        const refusal = await wire.submit(transaction);
        trace.sent++;
        if (refusal === undefined) return undefined;
        tally(trace.refused, stage.head.number + 1);
        tally(trace.reasons, refusal);
        return refusal;
      };
      while (this.running) await flooder.send(submit);
    };
    for (const [at, flooder] of flooders.entries()) {
      this.tasks.push(this.spawn(loop(flooder, this.wires[at % this.wires.length])));
    }
  }

  /** Sends what `next` gives at a steady pace, whether or not the node has answered. */
  probe(into: Probe[], intervalMs: number, next: () => HexString | undefined): void {
    const send = async (transaction: HexString): Promise<void> => {
      const probe: Probe = { sent: this.stage.head.number };
      into.push(probe);
      this.waiting.set(transaction, probe);
      probe.refusal = await this.stage.wire.submit(transaction);
      if (probe.refusal) this.waiting.delete(transaction);
    };
    const loop = async (): Promise<void> => {
      for (let it; this.running && (it = next()); await sleep(intervalMs)) {
        this.tasks.push(this.spawn(send(it)));
      }
    };
    this.tasks.push(this.spawn(loop()));
  }

  get probesLanded(): boolean {
    return this.waiting.size === 0;
  }

  /** Follows the chain until `done`, or up to block `limit`. Says whether it was `done`. */
  async until(done: () => boolean, limit = this.trace.last + PATIENCE): Promise<boolean> {
    const { trace, stage } = this;
    while (!done() && trace.last < limit) {
      const block = trace.last + 1;
      await stage.head.reach(block);
      if (this.failure) throw this.failure;
      trace.memory.set(block, heapMiB(stage.node.pid));
      const bySender = new Map<HexString | undefined, number>();
      for (const transaction of await stage.wire.body(block)) {
        tally(bySender, senderOf(transaction));
        const probe = this.waiting.get(transaction);
        if (probe) probe.landed = block;
        this.waiting.delete(transaction);
      }
      for (const [id, member] of this.members) member.see(bySender.get(id) ?? 0);
      trace.outcomes.set(block, await outcomeOf(stage, block));
      trace.last = block;
    }
    return done();
  }

  async stop(): Promise<void> {
    this.running = false;
    await Promise.all(this.tasks);
  }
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
    assemble(stage, plan, origin.url),
    own(actor(node, '//Agent1').agent()),
    startVoters(node, own),
  ]);

  say('Signing');
  const sign = await signerFor(api);
  const hello = remark(api, 4).method.toU8a();
  const honest = cast.honest.map((member) => sign(member, 0, hello));
  const { payers } = cast;
  const transfer = api.tx.balances.transferKeepAlive(payers[0].id, 1).method.toU8a();
  const paid = new Stock(20 * plan.blocks, (index) =>
    sign(payers[index % payers.length], Math.floor(index / payers.length), transfer),
  );
  const flooders = await arm(api, sign, plan, cast, () => head.number);
  const { heavy, offenders, junk } = flooders;

  const wires = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => own(Wire.open(node.url))),
  );
  const traffic = await own(new Traffic(stage, wires, cast, flooders));
  const { trace } = traffic;
  trace.outcomes.set(trace.last, await outcomeOf(stage, trace.last));
  let end = Infinity;

  // An unpaid offence ranks last, so none would land once the others keep the lane full.
  say('The offenders and the strangers flood, until every offender has offended');
  traffic.flood([...offenders, ...junk]);
  traffic.probe(trace.paid, PAID_INTERVAL_MS, () => (head.number < end ? paid.take() : undefined));
  await traffic.until(() => offenders.every(({ landed }) => landed > cast.studentQuota));

  say(`All ${plan.members} members flood, for ${plan.blocks} blocks`);
  traffic.flood(heavy);
  trace.full = head.number + 1;
  end = head.number + plan.blocks;
  await traffic.until(() => [...heavy, ...offenders].every(({ landed }) => landed > 0));

  // One honest member at least is heard, however late that was.
  end = Math.max(end, head.number + 1);
  traffic.probe(trace.honest, HONEST_INTERVAL_MS, () =>
    head.number < end ? honest.pop() : undefined,
  );
  let checked = false;
  const check = actor(node, CLIENT).fetch(url, [agent], '--check', 'witnessed');
  void traffic.spawn(check.finally(() => (checked = true)));

  // Nobody is helped by the flood's end: it lasts until all that it delays has landed.
  await traffic.until(() => trace.last >= end && checked && traffic.probesLanded, end + PATIENCE);
  await traffic.stop();
  trace.late = paid.late + sum([...heavy, ...offenders, ...junk].map(({ late }) => late));
  return trace;
}
