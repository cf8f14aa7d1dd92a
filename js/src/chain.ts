/** Small helpers over stock `@polkadot/api`: no custom types and no custom extensions. */
import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import type { SignerOptions, SubmittableExtrinsic } from '@polkadot/api/types';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { DispatchError, Event } from '@polkadot/types/interfaces';

export type Transaction = SubmittableExtrinsic<'promise'>;

// polkadot.js prints each refusal by the pool as well as throwing it. Here they are expected.
const printError = console.error;
console.error = (...args: unknown[]): void => {
  if (!/RPC-CORE:.* 101\d: /s.test(args.map(String).join(' '))) printError(...args);
};

/** Connects, and waits for the first block. Once this has settled, `key` works too. */
export async function connect(url: string): Promise<ApiPromise> {
  const provider = new WsProvider(url, false);
  await provider.connect();
  const api = await ApiPromise.create({ provider, noInitWarn: true, throwOnConnect: true });
  await untilBlock(api, 1);
  return api;
}

/** The sr25519 key of a secret URI such as `//Alice`. */
export function key(suri: string): KeyringPair {
  return new Keyring({ type: 'sr25519' }).addFromUri(suri);
}

/** What became of a transaction that reached a block. */
export interface Included {
  block: number;
  events: Event[];
  /** Why the call failed, such as `system.CallFiltered`. Absent if it succeeded. */
  error?: string;
  /** The fee that was charged. */
  fee: bigint;
}

/** The pool refused a transaction. */
export class Refused extends Error {
  /** The number in `Custom error: N`, if the refusal has one. */
  readonly code?: number;

  constructor(message: string) {
    super(message);
    const code = /Custom error: (\d+)/.exec(message)?.[1];
    this.code = code === undefined ? undefined : Number(code);
  }
}

/** The name of an error, such as `system.CallFiltered`. */
export function errorName(api: ApiPromise, error: DispatchError): string {
  if (!error.isModule) return error.toString();
  const { section, name } = api.registry.findMetaError(error.asModule);
  return `${section}.${name}`;
}

/** The first event with a name such as `feeWaiver.Suspended`. */
export function findEvent(events: Event[], name: string): Event | undefined {
  return events.find(({ section, method }) => `${section}.${method}` === name);
}

/** Signs and sends, and waits for a block. Throws `Refused` if the pool refuses or drops it. */
export async function send(
  api: ApiPromise,
  transaction: Transaction,
  signer: KeyringPair,
  options: Partial<SignerOptions> = {},
): Promise<Included> {
  // polkadot.js would take the nonce from the state, which leaves out what is pending.
  const nonce = options.nonce ?? (await api.rpc.system.accountNextIndex(signer.address));
  return new Promise((resolve, reject) => {
    const watching = transaction.signAndSend(signer, { ...options, nonce }, (result) => {
      if (!result.isCompleted) return;
      watching.then((unsubscribe) => unsubscribe(), reject);
      if (result.isError) return reject(new Refused(`The pool reports ${result.status.type}`));
      const { status, dispatchError } = result;
      const events = result.events.map(({ event }) => event);
      const fee = findEvent(events, 'transactionPayment.TransactionFeePaid')?.data[1];
      api.rpc.chain.getHeader(status.isInBlock ? status.asInBlock : status.asFinalized).then(
        (header) =>
          resolve({
            block: header.number.toNumber(),
            events,
            error: dispatchError && errorName(api, dispatchError),
            fee: BigInt(fee?.toString() ?? 0),
          }),
        reject,
      );
    });
    watching.catch((error: Error) =>
      reject(/^101\d:/.test(error.message) ? new Refused(error.message) : error),
    );
  });
}

/** Like `send`, but also throws if the call fails. */
export async function sendOk(...args: Parameters<typeof send>): Promise<Included> {
  const included = await send(...args);
  if (included.error) throw new Error(`The call failed with ${included.error}`);
  return included;
}

const sudoTurns = new WeakMap<ApiPromise, Promise<unknown>>();

/** Runs calls as root through `//Alice`, all or none. Concurrent callers take turns. */
export function sudo(api: ApiPromise, ...calls: Transaction[]): Promise<Included> {
  const run = async (): Promise<Included> => {
    const wrapped = api.tx.sudo.sudo(api.tx.utility.batchAll(calls));
    const included = await sendOk(api, wrapped, key('//Alice'));
    const result = findEvent(included.events, 'sudo.Sudid')?.data[0] as unknown as {
      isErr: boolean;
      asErr: DispatchError;
    };
    if (result.isErr) throw new Error(`The call failed with ${errorName(api, result.asErr)}`);
    return included;
  };
  const turn = (sudoTurns.get(api) ?? Promise.resolve()).then(run, run);
  sudoTurns.set(api, turn);
  return turn;
}

/**
 * Calls `probe` for the best block and each later one, in order, until it returns something.
 * Throws after `maxBlocks` blocks, or when the node goes away.
 */
export async function until<T>(
  api: ApiPromise,
  what: string,
  probe: (block: number) => Promise<T | undefined | false> | T | undefined | false,
  maxBlocks = 100,
): Promise<T> {
  let best = (await api.rpc.chain.getHeader()).number.toNumber();
  const first = best;
  let wake = (): void => {};
  const onDisconnect = (): void => wake();
  api.on('disconnected', onDisconnect);
  const unsubscribe = await api.rpc.chain.subscribeNewHeads((header) => {
    best = Math.max(best, header.number.toNumber());
    wake();
  });
  try {
    for (let block = first; block <= first + maxBlocks; block++) {
      while (block > best) {
        if (!api.isConnected) throw new Error(`The node went away while waiting for ${what}`);
        await new Promise<void>((resolve) => (wake = resolve));
      }
      const found = await probe(block);
      if (found !== undefined && found !== false) return found;
    }
    throw new Error(`Waited ${maxBlocks} blocks for ${what}`);
  } finally {
    api.off('disconnected', onDisconnect);
    if (api.isConnected) unsubscribe();
  }
}

/** Waits until the best block has at least this number. */
export async function untilBlock(api: ApiPromise, number: number): Promise<void> {
  await until(api, `block ${number}`, (block) => block >= number, number);
}

/** The events of the block with this number. */
export async function eventsAt(api: ApiPromise, block: number): Promise<Event[]> {
  const at = await api.at(await api.rpc.chain.getBlockHash(block));
  const records = (await at.query.system.events()) as unknown as { event: Event }[];
  return Array.from(records, ({ event }) => event);
}

/** Waits for an event with a name such as `reputation.Verdict`, from the best block on. */
export function untilEvent(
  api: ApiPromise,
  name: string,
  matches: (event: Event) => boolean = () => true,
  maxBlocks?: number,
): Promise<Event> {
  const probe = async (block: number): Promise<Event | undefined> =>
    (await eventsAt(api, block)).find((event) => findEvent([event], name) && matches(event));
  return until(api, name, probe, maxBlocks);
}
