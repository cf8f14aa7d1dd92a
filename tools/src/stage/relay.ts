/** A loopback relay in front of a node, for cutting one program's connection. */
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import type { DevNode } from './node.js';

export interface Relay {
  /** Stands in for the node's address. */
  url: string;
  /** Drops every connection, and each new one until `mend`. */
  cut(): void;
  mend(): void;
  stop(): Promise<void>;
}

export async function startRelay(node: DevNode): Promise<Relay> {
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer((socket) => {
    if (isCut) return void socket.destroy();
    sockets.add(socket);
    const upstream = connect(Number(new URL(node.url).port), '127.0.0.1');
    pipeline(socket, upstream, socket, () => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const cut = (): void => {
    isCut = true;
    sockets.forEach((socket) => socket.destroy());
  };
  return {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut,
    mend: () => (isCut = false),
    stop: async () => {
      cut();
      await once(server.close(), 'close');
    },
  };
}
