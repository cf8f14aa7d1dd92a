/** Follows one node's best chain, through its forks. */
import type { RawBlock, Wire } from '../wire.js';

/** How the best chain changed. Both lists start with their oldest block. */
export interface Move {
  retracted: RawBlock[];
  enacted: RawBlock[];
}

export class Follower {
  private readonly chain: RawBlock[];

  /** `base` must be finalised. */
  constructor(
    private readonly wire: Wire,
    private readonly base: RawBlock,
  ) {
    this.chain = [base];
  }

  get best(): RawBlock {
    return this.chain[this.chain.length - 1];
  }

  /** Moves on to the node's best block. */
  async catchUp(): Promise<Move> {
    const enacted: RawBlock[] = [];
    for (let hash = await this.wire.bestHash(); ; hash = enacted[0].parent) {
      const shared = this.chain.findIndex((block) => block.hash === hash);
      if (shared >= 0)
        return { retracted: this.chain.splice(shared + 1, Infinity, ...enacted), enacted };
      enacted.unshift(await this.wire.block(hash));
      if (enacted[0].number <= this.base.number) throw new Error('A finalised block was retracted');
    }
  }
}
