/** Waits for finalised blocks. With several validators, any other block may yet be replaced. */
import type { ApiPromise } from '@polkadot/api';
import type { ApiDecoration } from '@polkadot/api/types';
import { until } from 'tollfree';

export interface Finalised {
  number: number;
  hash: string;
}

/** The latest finalised block. */
export async function finalised(api: ApiPromise): Promise<Finalised> {
  const hash = await api.rpc.chain.getFinalizedHead();
  return { number: (await api.rpc.chain.getHeader(hash)).number.toNumber(), hash: hash.toHex() };
}

/** Waits for a finalised block in whose state `holds` is true. */
export function untilFinal(
  api: ApiPromise,
  what: string,
  holds: (state: ApiDecoration<'promise'>, number: number) => Promise<boolean> | boolean,
): Promise<Finalised> {
  const probe = async (): Promise<Finalised | false> => {
    const block = await finalised(api);
    return (await holds(await api.at(block.hash), block.number)) && block;
  };
  // A node that is catching up passes many blocks before it hears of their finality.
  return until(api, what, probe, 500);
}

/** Waits until the block with this number is finalised. */
export function untilFinalBlock(api: ApiPromise, number: number): Promise<Finalised> {
  return untilFinal(api, `block ${number} to be finalised`, (_, latest) => latest >= number);
}
