/** An account with one token, which tries to hold a pool's places and pay nothing. */
import type { ApiPromise } from '@polkadot/api';
import { remark } from '../flood/cast.js';
import type { Flooder, Submit } from '../flood/senders.js';
import type { Account, Signer } from '../signer.js';

export const SQUATTER_BALANCE = 10n ** 12n;

/** With its signature, such a remark is within a block's limit and leaves no room for a header. */
const UNDER_LIMIT = 150;

/** Sends a remark that no block can hold, then short ones that wait behind it, and starts again. */
export class Squatter implements Flooder {
  readonly late = 0;
  /** What the pool said to each long remark: its reason, or nothing if it took it. */
  readonly answers: (string | undefined)[] = [];
  sent = 0;
  private short: Uint8Array = new Uint8Array();

  /** A round has as many transactions as the pool has `places`. */
  constructor(
    private readonly api: ApiPromise,
    private readonly sign: Signer,
    readonly account: Account,
    private readonly places: number,
  ) {}

  async send(submit: Submit): Promise<void> {
    const { api, sign, account, places } = this;
    const [round, nonce] = [Math.floor(this.sent / places), this.sent++ % places];
    if (nonce > 0) return void (await submit(sign(account, nonce, this.short)));

    const { max } = api.consts.system.blockLength.toJSON() as { max: { normal: number } };
    const long = remark(api, max.normal - UNDER_LIMIT, round).method.toU8a();
    this.short = remark(api, 4, round).method.toU8a();
    this.answers.push(await submit(sign(account, 0, long)));
  }
}
