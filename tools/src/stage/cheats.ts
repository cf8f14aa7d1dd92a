/**
 * Agents that cheat, for the tests and the demo. They are written from the manual's wire format, so
 * they also show that the manual is right.
 */
import type { IncomingHttpHeaders } from 'node:http';
import { json } from 'node:stream/consumers';
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import { stringToU8a, u8aConcat, u8aToHex } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { decodeAddress } from '@polkadot/util-crypto';
import { type Content, contentOf, receiptPayload, signReceipt } from 'tollfree';
import { listen, type Server } from './origin.js';

/** Makes of a body what to send, and what to sign for if that is something else. */
export type Cheat = (body: Uint8Array) => { sent: Uint8Array; signed?: Content };

/** Adds one byte. */
export const padding: Cheat = (body) => ({ sent: u8aConcat(body, [0]) });

export interface Order {
  client: string;
  url: string;
  range: [number, number] | null;
  nonce: HexString;
}

export interface CheatingAgent extends Server {
  /** All that it has seen of each order. */
  orders: { headers: IncomingHttpHeaders; order: Order }[];
}

const [DATA, RECEIPT] = [0, 1];

/** What comes before a receipt's fields in the signed payload. */
const CONTEXT = stringToU8a('tollfree/receipt/v1');

function frame(kind: number, payload: Uint8Array): Uint8Array {
  const head = Buffer.from([kind, 0, 0, 0, 0]);
  head.writeUInt32BE(payload.length, 1);
  return u8aConcat(head, payload);
}

/** Starts an agent that signs with `agent`. It fetches only whole files, and only from loopback. */
export function startCheat(
  api: ApiPromise,
  agent: KeyringPair,
  cheat: Cheat,
): Promise<CheatingAgent> {
  return startSigner(api, agent, async ({ url, range }) => {
    if (range || new URL(url).hostname !== '127.0.0.1') throw new Error('the order is refused');
    const response = await fetch(url, { redirect: 'error' });
    return { status: response.status, ...cheat(new Uint8Array(await response.arrayBuffer())) };
  });
}

/** Starts an agent that fetches nothing, and answers every order with `sent` as a success. */
export function startInventor(
  api: ApiPromise,
  agent: KeyringPair,
  sent: Uint8Array,
): Promise<CheatingAgent> {
  return startSigner(api, agent, ({ range }) =>
    Promise.resolve({ status: range ? 206 : 200, sent }),
  );
}

async function startSigner(
  api: ApiPromise,
  agent: KeyringPair,
  respond: (order: Order) => Promise<ReturnType<Cheat> & { status: number }>,
): Promise<CheatingAgent> {
  const answer = async (order: Order): Promise<Uint8Array> => {
    const { client, url, range, nonce } = order;
    const { status, sent, signed } = await respond(order);
    const { receipt, signature } = signReceipt(agent, {
      chain: api.genesisHash.toHex(),
      agent: u8aToHex(agent.addressRaw),
      client: u8aToHex(decodeAddress(client)),
      request: { url, range: range && { first: range[0], last: range[1] } },
      status,
      content: signed ?? contentOf(sent),
      block: (await api.rpc.chain.getHeader()).number.toNumber(),
      nonce,
    });
    const fields = receiptPayload(receipt).subarray(CONTEXT.length);
    return u8aConcat(frame(DATA, sent), frame(RECEIPT, u8aConcat(fields, signature)));
  };

  const orders: CheatingAgent['orders'] = [];
  const server = await listen(async (request, response) => {
    try {
      const order = (await json(request)) as Order;
      orders.push({ headers: request.headers, order });
      response.end(await answer(order));
    } catch (error) {
      const failure = { code: 'internal', message: (error as Error).message };
      response.writeHead(502).end(JSON.stringify(failure));
    }
  });
  return { ...server, orders };
}
