/** Takes from the state what is needed to read a block later, when the node may have pruned it. */
import type { HexString } from '@polkadot/util/types';
import type { Stage } from '../stage.js';

/** A block's events, its slot, its fee multiplier and the room that its seats lent, still encoded. */
export type Outcome = HexString[];

export function outcomeOf({ api: { query }, wire }: Stage, block: number): Promise<Outcome> {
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
