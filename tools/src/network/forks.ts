/** Tells which of two forks will win. */
import type { ApiPromise } from '@polkadot/api';

const PRIMARY_CLAIM = 1;

/** BABE prefers the chain with more blocks in primary slots. This counts those after `since`. */
export async function primaries(api: ApiPromise, since = 0): Promise<number> {
  let [header, count] = [await api.rpc.chain.getHeader(), 0];
  while (header.number.toNumber() > since) {
    const claim = header.digest.logs.find((log) => log.isPreRuntime)?.asPreRuntime[1];
    if (claim?.[0] === PRIMARY_CLAIM) count++;
    header = await api.rpc.chain.getHeader(header.parentHash);
  }
  return count;
}
