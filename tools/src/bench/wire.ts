/** A connection that passes raw bytes, so that a load leaves the processor to the node. */
import { EventEmitter, once } from 'node:events';
import { WsProvider } from '@polkadot/api';
import type { HexString } from '@polkadot/util/types';

export interface RawBlock {
  hash: HexString;
  number: number;
  parent: HexString;
  body: HexString[];
}

export class Wire {
  private constructor(private readonly provider: WsProvider) {}

  static async open(url: string): Promise<Wire> {
    const provider = new WsProvider(url, false);
    await provider.connect();
    await provider.isReady;
    return new Wire(provider);
  }

  /** Gives the pool's reason if it refuses the transaction. Any other failure throws. */
  async submit(transaction: HexString): Promise<string | undefined> {
    try {
      await this.provider.send('author_submitExtrinsic', [transaction]);
      return undefined;
    } catch (error) {
      const refusal = /^10\d\d: (.*)/s.exec((error as Error).message);
      if (!refusal) throw error;
      // Without the priorities, equal reasons read the same.
      return refusal[1].replace(/: \(\d+ vs \d+\).*/s, '');
    }
  }

  /** Like `submit`, but a refusal throws too. */
  async submitOk(transaction: HexString): Promise<void> {
    const refusal = await this.submit(transaction);
    if (refusal) throw new Error(`The pool refused a transaction: ${refusal}`);
  }

  /** The extrinsics of the block with this number. */
  async body(block: number): Promise<HexString[]> {
    return (await this.block(await this.provider.send('chain_getBlockHash', [block]))).body;
  }

  bestHash(): Promise<HexString> {
    return this.provider.send('chain_getBlockHash', []);
  }

  async block(hash: HexString): Promise<RawBlock> {
    const { header, extrinsics } = (await this.provider.send('chain_getBlock', [hash])).block;
    return { hash, number: Number(header.number), parent: header.parentHash, body: extrinsics };
  }

  /** The stored values of these keys after the block with this number, still encoded. */
  async storage(block: number, keys: string[]): Promise<HexString[]> {
    const hash = await this.provider.send('chain_getBlockHash', [block]);
    return Promise.all(keys.map((key) => this.provider.send('state_getStorage', [key, hash])));
  }

  /** Starts to follow the best block. */
  async follow(): Promise<Head> {
    const head = new Head();
    this.provider.on('disconnected', () => head.fail(new Error('The node went away')));
    await this.provider.subscribe('chain_newHead', 'chain_subscribeNewHead', [], (error, header) =>
      error ? head.fail(error) : head.advance(Number(header.number)),
    );
    await head.reach(0);
    return head;
  }

  stop(): Promise<void> {
    return this.provider.disconnect();
  }
}

/** The number of the best block, as the node last announced it. */
export class Head {
  number = -1;
  private failure?: Error;
  private readonly changes = new EventEmitter().setMaxListeners(0);

  /** Waits until the best block has at least this number. */
  async reach(block: number): Promise<void> {
    while (this.number < block) {
      if (this.failure) throw this.failure;
      await once(this.changes, 'change');
    }
  }

  advance(block: number): void {
    this.number = Math.max(this.number, block);
    this.changes.emit('change');
  }

  fail(error: Error): void {
    this.failure = error;
    this.changes.emit('change');
  }
}
