/** Copies a live chain's state into a raw chain spec, which `tollfree-node runtime` reads. */
import { open, rm } from 'node:fs/promises';
import type { ApiPromise } from '@polkadot/api';
import { stringToHex } from '@polkadot/util';
import { Failure, ioCause } from './failure.js';

/** The most keys that a node lists at once. */
const PAGE = 1000;

/** The roots of child tries, which no pallet here has and a chain spec must not list. */
const CHILD_ROOTS = stringToHex(':child_storage:');

type Keys = (api: ApiPromise, block: string) => AsyncGenerator<string[]> | Generator<string[]>;

/** Every key. */
export const wholeState: Keys = async function* (api, block) {
  let page: string[] = [];
  do {
    page = (await api.rpc('state_getKeysPaged', '0x', PAGE, page.at(-1), block)) as string[];
    yield page.filter((key) => !key.startsWith(CHILD_ROOTS));
  } while (page.length === PAGE);
};

/** The pallets' single values: their settings, without the maps that grow with the users. */
export const settings: Keys = function* (api) {
  const pallets = Object.entries(api.query).filter(([name]) => name !== 'substrate');
  const entries = pallets.flatMap(([, pallet]) => Object.values(pallet));
  yield entries.filter((entry) => entry.creator.meta.type.isPlain).map((entry) => entry.key());
};

/** Writes these `keys` of the finalised block to a new file, and gives that block's number. */
export async function saveState(api: ApiPromise, keys: Keys, path: string): Promise<number> {
  const block = (await api.rpc.chain.getFinalizedHead()).toHex();
  const number = (await api.rpc.chain.getHeader(block)).number.toNumber();
  const file = await open(path, 'wx').catch((error: unknown) => {
    throw new Failure('usage', `Cannot create ${path} (${ioCause(error)}); name a new file.`);
  });
  try {
    const head = `"name":"The state of block ${number}","id":"state","bootNodes":[]`;
    await file.appendFile(`{${head},"genesis":{"raw":{"childrenDefault":{},"top":{`);
    let separator = '';
    for await (const page of keys(api, block)) {
      const answer = await api.rpc('state_queryStorageAt', page, block);
      const found = (answer as { changes: [string, string | null][] }[])
        .flatMap(({ changes }) => changes)
        .filter(([, value]) => value !== null);
      if (found.length === 0) continue;
      await file.appendFile(separator + found.map(([key, it]) => `\n"${key}":"${it}"`).join());
      separator = ',';
    }
    await file.appendFile('\n}}}}\n');
    return number;
  } catch (error) {
    await rm(path);
    throw error;
  } finally {
    await file.close();
  }
}
