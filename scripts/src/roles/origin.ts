/** A loopback web server for agents and witnesses to fetch from, and ways for it to misbehave. */
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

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
export async function listen(handler: Handler, port = 0, tls?: Certificate): Promise<Server> {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  await once(server.listen(port, '127.0.0.1').unref(), 'listening');
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${bound}`,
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

/** Makes an authority in `folder`, and a certificate from it for 127.0.0.1. */
export function makeCertificate(folder: string): Certificate {
  const issue = (name: string, ...args: string[]): unknown =>
    execFileSync(
      'openssl',
      [
        ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'],
        ...['-days', '2', '-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`],
        ...args,
      ],
      { cwd: folder, stdio: 'pipe' },
    );
  issue('ca');
  issue(
    'origin',
    ...['-CA', 'ca.pem', '-CAkey', 'ca.key'],
    ...['-addext', 'subjectAltName=IP:127.0.0.1', '-addext', 'basicConstraints=CA:FALSE'],
  );
  return {
    key: readFileSync(join(folder, 'origin.key')),
    cert: readFileSync(join(folder, 'origin.pem')),
    caFile: join(folder, 'ca.pem'),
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

/** Serves all of `body` without announcing its length, whatever range is asked for. */
export function chunked(body: Uint8Array): Handler {
  return (_, response) => {
    for (let at = 0; at < body.length; at += 1000) response.write(body.subarray(at, at + 1000));
    response.end();
  };
}

/** Gives every requester other bytes. */
export const shifting: Handler = (request, response) => file(randomBytes(5000))(request, response);

/** Redirects to the path that was asked for. */
export const redirecting: Handler = (request, response) =>
  response.writeHead(302, { location: request.url }).end();

/** Compresses `body`, whatever the request says. */
export function compressed(body: Uint8Array): Handler {
  return (_, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(body));
}

/** Announces all of `body`, sends half and hangs up. */
export function short(body: Uint8Array): Handler {
  return (_, response) =>
    response
      .writeHead(200, { 'content-length': body.length })
      .write(body.subarray(0, body.length / 2), () => response.destroy());
}

/** Announces all of `body`, sends half and goes silent. */
export function stalling(body: Uint8Array): Handler {
  return (_, response) =>
    response
      .writeHead(200, { 'content-length': body.length })
      .write(body.subarray(0, body.length / 2));
}

/** Sends one byte a second, for ever. */
export const dripping: Handler = (_, response) => {
  const timer = setInterval(() => response.write('.'), 1000);
  response.once('close', () => clearInterval(timer));
};

/** Gives each request to the next handler. The last takes all that remain. */
export function inTurn(...handlers: Handler[]): Handler {
  let turn = 0;
  return (request, response) => handlers[Math.min(turn++, handlers.length - 1)](request, response);
}
