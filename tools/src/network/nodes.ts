/** Starts the nodes of the chain `local` on loopback, and introduces them to each other. */
import { join } from 'node:path';
import { type DevNode, type NodeOptions, startNode } from '../stage/node.js';

/** The validators in the chain's genesis. */
export const VALIDATORS = ['alice', 'bob', 'charlie'] as const;

async function rpc<T>({ url }: DevNode, method: string, ...params: unknown[]): Promise<T> {
  const response = await fetch(url.replace('ws:', 'http:'), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
  });
  const { result, error } = (await response.json()) as { result: T; error?: { message: string } };
  if (error) throw new Error(`${url} refused ${method}: ${error.message}`);
  return result;
}

/** The address at which other nodes reach this one, as `--bootnodes` takes it. */
export async function peerAddress(node: DevNode): Promise<string> {
  const addresses = await rpc<string[]>(node, 'system_localListenAddresses');
  if (addresses.length !== 1 || !addresses[0].startsWith('/ip4/127.0.0.1/')) {
    throw new Error(`${node.url} should listen on loopback alone, not on [${addresses.join()}]`);
  }
  return addresses[0];
}

/** Has `node` keep a connection to each of `peers`. */
export async function link(node: DevNode, peers: DevNode[]): Promise<void> {
  for (const peer of peers) await rpc(node, 'system_addReservedPeer', await peerAddress(peer));
}

/** The arguments for a node that has no peers but these, so that `unlink` can part it from them. */
export async function onlyWith(peers: DevNode[]): Promise<string[]> {
  // With a place to spare, a node keeps a peer that is no longer reserved.
  const noPlaces = ['in-peers', 'out-peers', 'in-peers-light'].map((flag) => `--${flag}=0`);
  const addresses = await Promise.all(peers.map(peerAddress));
  return ['--reserved-only', ...noPlaces, ...addresses.map((it) => `--reserved-nodes=${it}`)];
}

/** Parts a node that was started with `onlyWith(peers)` from them, until `link`. */
export async function unlink(node: DevNode, peers: DevNode[]): Promise<void> {
  for (const peer of peers) {
    await rpc(node, 'system_removeReservedPeer', await rpc(peer, 'system_localPeerId'));
  }
}

/** Starts one of `VALIDATORS`, with no peers yet. Its data is in a subfolder of `folder`. */
export function startValidator(
  name: (typeof VALIDATORS)[number],
  folder: string,
  options: NodeOptions = {},
): Promise<DevNode> {
  // A validator makes its network key only when told to. A later start finds it in the folder.
  const role = [`--${name}`, '--unsafe-force-node-key-generation'];
  return startNode({ ...options, chain: 'local', basePath: join(folder, name), role });
}

/** Starts and links all of `VALIDATORS`, or none. Their RPC ports count up from `options.port`. */
export async function startNetwork(folder: string, options: NodeOptions = {}): Promise<DevNode[]> {
  const starts = VALIDATORS.map((name, at) =>
    startValidator(name, folder, { ...options, port: options.port && options.port + at }),
  );
  try {
    const nodes = await Promise.all(starts);
    for (const [at, node] of nodes.entries()) await link(node, nodes.slice(0, at));
    return nodes;
  } catch (error) {
    await Promise.allSettled(starts.map(async (start) => (await start).stop()));
    throw error;
  }
}
