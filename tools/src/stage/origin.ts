/** A loopback web server for agents and witnesses to fetch from. */
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { isIPv6, type AddressInfo } from 'node:net';

export type Handler = (request: http.IncomingMessage, response: http.ServerResponse) => void;

export interface Server {
  /** Scheme, host and port. */
  url: string;
  port: number;
  stop(): Promise<void>;
}

export interface Certificate {
  key: Buffer;
  cert: Buffer;
  /** The file with the authority's certificate, for `--ca-file`. */
  caFile: string;
}

/** Listens on loopback, by default on a free port. The server never keeps the process alive. */
export async function listen(
  handler: Handler,
  port = 0,
  tls?: Certificate,
  host: '127.0.0.1' | '::1' = '127.0.0.1',
): Promise<Server> {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  await once(server.listen(port, host).unref(), 'listening');
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `${tls ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${bound}`,
    port: bound,
    stop: async () => {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

export interface Origin extends Server {
  /** Serves `handler` at `path`, and gives the URL. */
  serve(path: string, handler: Handler): string;
  /** How many requests `path` has had. */
  hits(path: string): number;
}

/** Starts an origin that answers 404 until it is given something to serve. */
export async function startOrigin(port = 0, tls?: Certificate): Promise<Origin> {
  const handlers = new Map<string, Handler>();
  const hits = new Map<string, number>();
  const route: Handler = (request, response) => {
    const path = request.url ?? '/';
    hits.set(path, (hits.get(path) ?? 0) + 1);
    (handlers.get(path) ?? notFound)(request, response);
  };
  const server = await listen(route, port, tls);
  return {
    ...server,
    serve: (path, handler) => (handlers.set(path, handler), server.url + path),
    hits: (path) => hits.get(path) ?? 0,
  };
}

export const notFound: Handler = (_, response) => response.writeHead(404).end('Not found');

/** Serves `body`, or the byte range that is asked for. */
export function file(body: Uint8Array): Handler {
  return (request, response) => {
    const range = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
    if (!range) return response.writeHead(200, { 'content-length': body.length }).end(body);
    const [first, last] = [Number(range[1]), Math.min(Number(range[2]), body.length - 1)];
    if (first > last) return response.writeHead(416).end();
    const headers = {
      'content-length': last - first + 1,
      'content-range': `bytes ${first}-${last}/${body.length}`,
    };
    response.writeHead(206, headers).end(body.subarray(first, last + 1));
  };
}
