/** What the tests read back from the reputation pallet. */
import type { ApiPromise } from '@polkadot/api';
import type { Event } from '@polkadot/types/interfaces';
import { eventsAt, findEvent, key } from 'tollfree';

export interface Standing {
  agentScore: number;
  clientScore: number;
  witnessScore: number;
  agent: { status: 'Unvetted' | 'Vetted' | 'Caught' } | null;
  witness: { bench: string | null; strikes: number };
}

/** What the reputation pallet knows of the account with this secret URI. */
export async function standingOf(api: ApiPromise, suri: string): Promise<Standing> {
  const standing = await api.call.reputationApi.standing(key(suri).address);
  return standing.toJSON() as unknown as Standing;
}

const history = new WeakMap<ApiPromise, Promise<Event[]>[]>();

/** The fields of every event so far with a name such as `CheckOpened` and with these `fields`. */
export async function pastEvents(
  api: ApiPromise,
  name: string,
  fields: Record<string, unknown> = {},
): Promise<Record<string, unknown>[]> {
  const blocks = history.get(api) ?? [];
  history.set(api, blocks);
  const best = (await api.rpc.chain.getHeader()).number.toNumber();
  while (blocks.length < best) blocks.push(eventsAt(api, blocks.length + 1));
  return (await Promise.all(blocks))
    .flat()
    .filter((event) => findEvent([event], `reputation.${name}`))
    .map(({ data }) => Object.fromEntries(data.map((it, at) => [data.names?.[at], it.toJSON()])))
    .filter((event) => Object.entries(fields).every(([field, value]) => event[field] === value));
}
