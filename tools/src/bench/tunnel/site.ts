/** The origin of the benchmark, as light as it can be, since it shares the cores. */
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';

export const MIB = 2 ** 20;

const CHUNK = Buffer.alloc(MIB, 'tollfree');

export interface Site {
  port: number;
  /** The requests that it is serving. */
  open(): number;
  /** The bytes that it has handed to the system. */
  written(): number;
  stop(): Promise<void>;
}

/** Writes `length` bytes as fast as `socket` takes them, and then ends it. */
function pour(socket: Socket, length: number, onWritten: (bytes: number) => void): void {
  if (length === 0) return void socket.end();
  const piece = CHUNK.subarray(0, Math.min(length, MIB));
  socket.write(piece, (error) => {
    if (error) return;
    onWritten(piece.length);
    pour(socket, length - piece.length, onWritten);
  });
}

/** Answers `GET /N` with N bytes. Of any other request it reads only the start. */
export async function startSite(): Promise<Site> {
  const sockets = new Set<Socket>();
  let written = 0;
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => {}).once('close', () => sockets.delete(socket));
    socket.once('data', (request) => {
      sockets.add(socket);
      const length = /^GET \/(\d+) /.exec(request.toString('latin1', 0, 40))?.[1];
      if (!length) return void socket.pause();
      socket.write(`HTTP/1.1 200 OK\r\nContent-Length: ${length}\r\nConnection: close\r\n\r\n`);
      pour(socket, Number(length), (bytes) => (written += bytes));
    });
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }).unref(), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    open: () => sockets.size,
    written: () => written,
    stop: async () => {
      sockets.forEach((socket) => socket.destroy());
      await once(server.close(), 'close');
    },
  };
}
