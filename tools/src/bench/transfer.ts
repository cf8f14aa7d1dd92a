/** Times a node that puts free transfers in a block, against the same transfers paid. */
import type { HexString } from '@polkadot/util/types';
import { eventsAt, findEvent } from 'tollfree';
import { withCleanup } from '../stage/programs.js';
import { type Finding, printFindings, say } from './report.js';
import { type Account, accounts, signerFor } from './signer.js';
import {
  administer,
  admit,
  buildTime,
  createGroup,
  fit,
  fund,
  land,
  spaceOf,
  type Stage,
  startStage,
} from './stage.js';
import { median, quantile, sum } from './stats.js';

const TARGET = 1;

/** A multiple of three, so that each kind goes first equally often. */
const ROUNDS = 36;

/** A usage log keeps this many blocks apart. After that it is full, which costs the most. */
const LOG_ENTRIES = 10;

const WINDOW_BLOCKS = 10_000;
const AMOUNT = 10n ** 12n;
const KINDS = ['paid', 'fixed', 'sliding'] as const;
type Kind = (typeof KINDS)[number];

/** Throws unless the blocks hold so many transfers, each with a fee or each without. */
async function verify(stage: Stage, blocks: number[], size: number, kind: Kind): Promise<void> {
  const events = (await Promise.all(blocks.map((block) => eventsAt(stage.api, block)))).flat();
  const seen = (name: string): number => events.filter((it) => findEvent([it], name)).length;
  const [transfers, fees] = ['balances.Transfer', 'transactionPayment.TransactionFeePaid'].map(
    seen,
  );
  if (transfers !== size || fees !== (kind === 'paid' ? size : 0)) {
    throw new Error(`Of ${size} ${kind} transfers, ${transfers} ran and ${fees} paid a fee`);
  }
}

/** Sets the senders up with full logs, and signs each kind's transfers for each round. */
async function prepare(stage: Stage): Promise<Record<Kind, HexString[][]>> {
  const { api, room } = stage;
  const transfer = (to: Account): Uint8Array =>
    api.tx.balances.transferKeepAlive(to.id, AMOUNT).method.toU8a();
  const remark = api.tx.system.remark('');
  const each = await spaceOf(api, api.tx.balances.transferKeepAlive(accounts(1)[0].id, AMOUNT));
  // Both groups fill their logs in the same blocks.
  const size = Math.min(fit(each, room), fit(await spaceOf(api, remark), room) >> 1);

  const [paid, fixed, sliding, recipients] = Array.from({ length: 4 }, () => accounts(size));
  const group = { places: size, transactions: LOG_ENTRIES + ROUNDS, each };
  say(`Setting up ${size} senders of each kind, and filling their usage logs`);
  await administer(api, [
    createGroup(api, 'fixed', { ...group, window: { Fixed: WINDOW_BLOCKS } }),
    createGroup(api, 'sliding', { ...group, window: { Sliding: WINDOW_BLOCKS } }),
    ...admit(api, 'fixed', fixed),
    ...admit(api, 'sliding', sliding),
    ...fund(api, [...paid, ...fixed, ...sliding, ...recipients]),
  ]);

  const sign = await signerFor(api);
  const calls = recipients.map(transfer);
  const rounds = (senders: Account[], firstNonce: number): HexString[][] =>
    Array.from({ length: ROUNDS }, (_, round) =>
      senders.map((sender, at) => sign(sender, firstNonce + round, calls[at])),
    );
  const signed = {
    paid: rounds(paid, 0),
    fixed: rounds(fixed, LOG_ENTRIES),
    sliding: rounds(sliding, LOG_ENTRIES),
  };
  const filler = remark.method.toU8a();
  for (let nonce = 0; nonce < LOG_ENTRIES; nonce++) {
    await land(
      stage,
      [...fixed, ...sliding].map((member) => sign(member, nonce, filler)),
    );
  }
  return signed;
}

async function measure(stage: Stage): Promise<Finding[]> {
  const { head } = stage;
  const signed = await prepare(stage);
  const size = signed.paid[0].length;

  say(`Timing ${ROUNDS} rounds of one block for each kind`);
  const taken: Record<Kind, number[][]> = { paid: [], fixed: [], sliding: [] };
  const emptyBlocks: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    if (round % KINDS.length === 0) {
      const next = head.number + 1;
      emptyBlocks.push(next);
      await head.reach(next);
    }
    for (const turn of KINDS.keys()) {
      const kind = KINDS[(round + turn) % KINDS.length];
      taken[kind].push(await land(stage, signed[kind][round]));
    }
  }
  for (const kind of KINDS) {
    for (const blocks of taken[kind]) await verify(stage, blocks, size, kind);
  }

  const built = (block: number): number => buildTime(stage, block);
  const empty = median(emptyBlocks.map(built));
  const micros = (kind: Kind): number[] =>
    taken[kind].map((blocks) => (1000 * sum(blocks.map((block) => built(block) - empty))) / size);
  const paid = micros('paid');
  return (['fixed', 'sliding'] as const).map((kind) => {
    const free = micros(kind);
    const ratios = free.map((time, round) => time / paid[round]);
    const [low, high] = [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2));
    const times = `${median(free).toFixed(0)} µs against ${median(paid).toFixed(0)} µs`;
    return {
      what: `A free transfer in a ${kind} window, against a paid one: ≤ ${TARGET.toFixed(1)}`,
      figure: `${median(ratios).toFixed(2)} (quartiles ${low} to ${high}); ${times}, ${size} a block`,
      held: median(ratios) <= TARGET,
    };
  });
}

/** Runs the benchmark, prints it, and says whether it met its target. */
export function benchTransfer(): Promise<boolean> {
  return withCleanup(async (own) => printFindings('Target', await measure(await startStage(own))));
}
