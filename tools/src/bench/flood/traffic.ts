/** Keeps senders sending, and counts what the pools answer. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { HexString } from '@polkadot/util/types';
import { senderOf } from '../signer.js';
import type { Stage } from '../stage.js';
import type { Wire } from '../wire.js';
import type { Flooder } from './senders.js';

/** Neither divides a slot, so that transactions arrive at every moment of one. */
export const PAID_INTERVAL_MS = 190;
export const HONEST_INTERVAL_MS = 1030;

/** A transaction from somebody who is not flooding. */
export interface Probe {
  /** The best block when it was sent. */
  sent: number;
  /** The block that holds it, if one does. */
  landed?: number;
  refusal?: string;
}

/** What the flooders sent. */
export interface Tally {
  sent: number;
  /** How many transactions the pool refused while each block was the next, by its number. */
  refused: Map<number, number>;
  /** How often the pool gave each reason. */
  reasons: Map<string, number>;
}

function add<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** How many of a block's transactions each account sent. */
export function bySender(body: HexString[]): Map<HexString | undefined, number> {
  const counts = new Map<HexString | undefined, number>();
  for (const transaction of body) add(counts, senderOf(transaction));
  return counts;
}

/** All that is sent to one node. */
export class Traffic {
  readonly tally: Tally = { sent: 0, refused: new Map(), reasons: new Map() };
  private running = true;
  private failure?: Error;
  private readonly tasks: Promise<void>[] = [];
  private readonly probes = new Map<HexString, Probe>();

  /** Each flooder has one request under way, on one of `wires`. */
  constructor(
    private readonly stage: Pick<Stage, 'wire' | 'head'>,
    private readonly wires: Wire[],
  ) {}

  /** Runs `task` beside the flood. If it fails, so does the next `check`. */
  spawn(task: Promise<unknown>): Promise<void> {
    return task.then(
      () => {},
      (error: Error) => void (this.failure ??= error),
    );
  }

  check(): void {
    if (this.failure) throw this.failure;
  }

  /** Each of `flooders` sends again once the node has answered, and at most once in `intervalMs`. */
  flood(flooders: Flooder[], intervalMs = 0): void {
    const { tally, stage } = this;
    const loop = async (flooder: Flooder, at: number): Promise<void> => {
      const submit = async (transaction: HexString): Promise<string | undefined> => {
        const refusal = await this.wires[at % this.wires.length].submit(transaction);
        tally.sent++;
        if (refusal === undefined) return undefined;
        add(tally.refused, stage.head.number + 1);
        add(tally.reasons, refusal);
        return refusal;
      };
      if (intervalMs > 0) await sleep((intervalMs * at) / flooders.length);
      while (this.running) {
        await Promise.all([flooder.send(submit), intervalMs > 0 && sleep(intervalMs)]);
      }
    };
    this.tasks.push(...flooders.map((flooder, at) => this.spawn(loop(flooder, at))));
  }

  /** Sends what `next` gives at a steady pace, whether or not the node has answered. */
  probe(into: Probe[], intervalMs: number, next: () => HexString | undefined): void {
    const send = async (transaction: HexString): Promise<void> => {
      const probe: Probe = { sent: this.stage.head.number };
      into.push(probe);
      this.probes.set(transaction, probe);
      probe.refusal = await this.stage.wire.submit(transaction);
    };
    const loop = async (): Promise<void> => {
      for (let it; this.running && (it = next()); await sleep(intervalMs)) {
        this.tasks.push(this.spawn(send(it)));
      }
    };
    this.tasks.push(this.spawn(loop()));
  }

  /** Notes the block that holds the probes in `body`, or with no `block` that none does. */
  see(body: HexString[], block?: number): void {
    for (const transaction of body) {
      const probe = this.probes.get(transaction);
      if (probe) probe.landed = block;
    }
  }

  /** Whether every probe that the pool took is in a block. */
  get probesLanded(): boolean {
    return [...this.probes.values()].every(({ landed, refusal }) => landed ?? refusal);
  }

  async stop(): Promise<void> {
    this.running = false;
    await Promise.all(this.tasks);
  }
}
