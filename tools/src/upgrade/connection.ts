/** A connection on which no wait lasts for ever. */
import type { ApiPromise } from '@polkadot/api';
import { connect } from 'tollfree';
import { Failure } from './failure.js';

/** A node that has no new block for this long counts as unreachable, as it does for `tollfree`. */
const STALL_MS = 120_000;

/** Runs `work` on a connection to `url`, and fails as soon as the node is lost or stalls. */
export async function withChain<T>(url: string, work: (api: ApiPromise) => Promise<T>): Promise<T> {
  // The rest of a URL can hold an access token.
  const node = `node at ${new URL(url).origin}`;
  let lose: (message: string) => void = () => {};
  const lost = new Promise<never>((_, reject) => {
    lose = (message) => reject(new Failure('unreachable', message));
  });
  const stalled = (): void => lose(`The ${node} has had no new block for two minutes.`);
  const timer = setTimeout(stalled, STALL_MS);

  const run = async (): Promise<T> => {
    const api = await connect(url).catch(() => {
      throw new Failure('unreachable', `No ${node} answers; give its address with --url.`);
    });
    api.on('disconnected', () => lose(`The ${node} went away.`));
    await api.rpc.chain.subscribeNewHeads(() => void timer.refresh());
    return work(api);
  };
  try {
    return await Promise.race([lost, run()]);
  } finally {
    clearTimeout(timer);
  }
}
