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

type Fields = Record<string, unknown>;

async function pastRecords(api: ApiPromise, name: string, wanted: Fields) {
  const blocks = history.get(api) ?? [];
  history.set(api, blocks);
  const best = (await api.rpc.chain.getHeader()).number.toNumber();
  while (blocks.length < best) blocks.push(eventsAt(api, blocks.length + 1));
  const fieldsOf = ({ data }: Event): Fields =>
    Object.fromEntries(data.map((it, at) => [data.names?.[at], it.toJSON()]));
  return (await Promise.all(blocks))
    .flatMap((events, at) =>
      events
        .filter((event) => findEvent([event], `reputation.${name}`))
        .map((event) => ({ block: at + 1, fields: fieldsOf(event) })),
    )
    .filter(({ fields }) => Object.entries(wanted).every(([it, value]) => fields[it] === value));
}

/** The fields of every event so far with a name such as `CheckOpened` and with these `fields`. */
export async function pastEvents(
  api: ApiPromise,
  name: string,
  fields: Fields = {},
): Promise<Fields[]> {
  return (await pastRecords(api, name, fields)).map((record) => record.fields);
}

/** The block of each of those events. */
export async function pastBlocks(
  api: ApiPromise,
  name: string,
  fields: Fields = {},
): Promise<number[]> {
  return (await pastRecords(api, name, fields)).map(({ block }) => block);
}
