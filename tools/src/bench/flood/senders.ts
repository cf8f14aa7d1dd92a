/** What each flooder sends next. All of it is signed before the flood starts. */
import type { ApiPromise } from '@polkadot/api';
import type { HexString } from '@polkadot/util/types';
import type { Account, Signer } from '../signer.js';
import { type Cast, type Plan, remark } from './cast.js';

/** Transactions signed in advance. Should they run out, further ones are signed on demand. */
export class Stock {
  /** How many were signed on demand. */
  late = 0;
  private taken = 0;
  private readonly signed: HexString[];

  constructor(
    size: number,
    private readonly make: (index: number) => HexString,
  ) {
    this.signed = Array.from({ length: size }, (_, index) => make(index));
  }

  take(): HexString {
    const index = this.taken++;
    if (index < this.signed.length) return this.signed[index];
    this.late++;
    return this.make(index);
  }
}

/** Stocks by number, of which the first `ready` hold `size` transactions each. */
class Shelf {
  private readonly stocks: Stock[];

  constructor(
    ready: number,
    size: number,
    private readonly make: (stock: number, index: number) => HexString,
  ) {
    this.stocks = Array.from({ length: ready }, (_, at) => new Stock(size, (n) => make(at, n)));
  }

  take(at: number): HexString {
    return (this.stocks[at] ??= new Stock(0, (index) => this.make(at, index))).take();
  }

  get late(): number {
    return this.stocks.reduce((total, { late }) => total + late, 0);
  }
}

/** Sends one transaction, and gives the pool's reason if it refuses. */
export type Submit = (transaction: HexString) => Promise<string | undefined>;

/** Somebody who sends again as soon as the node has answered. */
export interface Flooder {
  send(submit: Submit): Promise<void>;
  /** How many transactions it had to sign during the flood. */
  readonly late: number;
}

/** A nonce that the pool refuses is tried again in other bytes, since the first are banned. */
const VARIANTS = 2;

const NONCE_TAKEN = 'Priority is too low';

/** The plan's `stallBlocks`, if it names none. */
const STALL_BLOCKS = 2;

/** No member gets this far, so the pool validates these nonces in full and then refuses them. */
const FAR_NONCE = 1 << 20;

/**
 * A member who keeps as many transactions in the pool as it may, with no gap in its nonces, and in
 * between sends more that the pool has to refuse.
 */
export class Member implements Flooder {
  /** How many of its transactions are in blocks. */
  landed = 0;
  /** How many of them the pool has taken. */
  private accepted = 0;
  private refusedLast = false;
  private stalledFor = 0;

  constructor(
    readonly account: Account,
    private readonly limits: { pending: number; total: number; stallBlocks: number },
    private readonly byNonce: Shelf,
    private readonly excess: Stock,
  ) {}

  /** Notes a new block, which holds so many of its transactions. */
  see(landed: number): void {
    this.landed += landed;
    this.stalledFor = landed > 0 ? 0 : this.stalledFor + 1;
    // A burst can overflow the pool's future queue, and the pool then drops what it had taken.
    if (this.stalledFor === this.limits.stallBlocks) {
      [this.accepted, this.stalledFor] = [this.landed, 0];
    }
  }

  /** Notes that a block with so many of its transactions was retracted. */
  unsee(landed: number): void {
    this.landed -= landed;
  }

  async send(submit: Submit): Promise<void> {
    const { pending, total } = this.limits;
    // A transaction that races with a new block can be refused and still stay in the pool.
    this.accepted = Math.max(this.accepted, this.landed);
    const hasRoom = this.accepted < Math.min(this.landed + pending, total);
    // After a refusal the pool gets a turn to catch up with the block that made the room.
    if (hasRoom && !this.refusedLast) {
      const nonce = this.accepted;
      const refusal = await submit(this.byNonce.take(nonce));
      this.refusedLast = refusal !== undefined && !refusal.startsWith(NONCE_TAKEN);
      if (!this.refusedLast && this.accepted === nonce) this.accepted++;
    } else {
      this.refusedLast = false;
      await submit(this.excess.take());
    }
  }

  get late(): number {
    return this.byNonce.late + this.excess.late;
  }
}

export interface Flooders {
  heavy: Member[];
  offenders: Member[];
  junk: Flooder[];
}

/** Bad puzzles move on to a newer anchor this often, in blocks, so that none is just too old. */
const ANCHOR_STEP = 20;

/** Remembers what `make` gave, since polkadot.js takes longer to encode a call than we to sign. */
function cached(make: (index: number) => Uint8Array): (index: number) => Uint8Array {
  const made: Uint8Array[] = [];
  return (index) => (made[index] ??= make(index));
}

/** Signs for every flooder. `best` gives the number of the best block. */
export async function arm(
  api: ApiPromise,
  sign: Signer,
  plan: Plan,
  cast: Cast,
  best: () => number,
): Promise<Flooders> {
  const small = cached((variant) => remark(api, 4, variant).method.toU8a());
  const large = cached((variant) => remark(api, plan.remarkBytes, variant).method.toU8a());
  const guess = cached((anchor) => api.tx.loginGate.enrol({ anchor, counter: 0 }).method.toU8a());

  const member = (who: Account, call: typeof small, expected: number, total: number): Member =>
    new Member(
      who,
      { pending: cast.maxPending, total, stallBlocks: plan.stallBlocks ?? STALL_BLOCKS },
      new Shelf(expected, VARIANTS, (nonce, variant) => sign(who, nonce, call(variant))),
      new Stock(plan.spare, (index) => sign(who, FAR_NONCE + index, small(0))),
    );
  const stranger = (who: Account): Flooder => {
    const stock = new Stock(plan.spare, (variant) => sign(who, 0, small(variant)));
    return {
      send: async (submit) => void (await submit(stock.take())),
      get late() {
        return stock.late;
      },
    };
  };
  const guesser = (who: Account): Flooder => {
    const [first, steps] = [best(), Math.ceil(plan.blocks / ANCHOR_STEP) + 2];
    const shelf = new Shelf(steps, Math.ceil(plan.spare / (steps - 2)), (step, counter) => {
      const call = Buffer.from(guess(first + step * ANCHOR_STEP));
      call.writeBigUInt64LE(BigInt(counter), call.length - 8);
      return sign(who, 0, call);
    });
    return {
      send: async (submit) =>
        void (await submit(shelf.take(Math.floor((best() - first) / ANCHOR_STEP)))),
      get late() {
        return shelf.late;
      },
    };
  };

  const offence = cast.studentQuota + 1;
  return {
    heavy: await each(cast.heavy, (who) => member(who, large, cast.heavyShare, Infinity)),
    offenders: await each(cast.offenders, (who) => member(who, small, offence, offence)),
    junk: [...(await each(cast.strangers, stranger)), ...(await each(cast.guessers, guesser))],
  };
}

/** Signs for those who do not flood: transfers for the payers, and a remark for each honest member. */
export function armProbes(
  api: ApiPromise,
  sign: Signer,
  { blocks }: Plan,
  { payers, honest }: Cast,
): { paid: Stock; honest: HexString[] } {
  const hello = remark(api, 4).method.toU8a();
  const transfer = api.tx.balances.transferKeepAlive(payers[0].id, 1).method.toU8a();
  const paid = new Stock(20 * blocks, (index) =>
    sign(payers[index % payers.length], Math.floor(index / payers.length), transfer),
  );
  return { paid, honest: honest.map((member) => sign(member, 0, hello)) };
}

/** Like `map`, but lets the connections be served in between. */
async function each<T>(keys: Account[], make: (who: Account) => T): Promise<T[]> {
  const made: T[] = [];
  for (const who of keys) made.push(await new Promise((done) => setImmediate(done, make(who))));
  return made;
}
