/**
 * Records the heads of real replies for the tests of `crates/bandwidth`:
 * `node --import tsx e2e/support/record-replies.ts`.
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { listen } from 'tollfree-tools/stage/origin';
import { withCleanup } from 'tollfree-tools/stage/programs';
import { startApache, startNginx, type WebServer } from 'tollfree-tools/stage/web-servers';

const FOLDER = new URL('../../crates/bandwidth/tests/replies/', import.meta.url);

const BODY = 'A line of text.\n'.repeat(256);
const PAGE = `<!doctype html><title>A page</title><pre>${BODY}</pre>`;

/** The path to ask for, and any further headers, by the name of the record. */
type Requests = Record<string, [path: string, ...headers: string[]]>;

const COMMON: Requests = {
  static: ['/file.bin'],
  range: ['/file.bin', 'Range: bytes=100-199'],
  html: ['/page.html'],
  fresh: ['/fresh.bin'],
  listing: ['/listed/'],
  missing: ['/missing.bin'],
  expires: ['/expires/file.bin'],
  'gzip-vary': ['/gzip/file.txt'],
};

/** The status line and the headers as they were sent, with LF for CRLF. */
async function head(server: WebServer, path: string, ...headers: string[]): Promise<string> {
  const socket = connect(server.port, '127.0.0.1');
  const host = `Host: 127.0.0.1:${server.port}`;
  const lines = [`GET ${path} HTTP/1.1`, host, 'Accept-Encoding: identity', ...headers];
  socket.write([...lines, 'Connection: close', '', ''].join('\r\n'));
  const reply = await text(socket);
  return reply.slice(0, reply.indexOf('\r\n\r\n') + 2).replaceAll('\r\n', '\n');
}

async function record(name: string, server: WebServer, requests: Requests): Promise<void> {
  const old = ['/file.bin', '/listed/file.bin', '/expires/file.bin', '/gzip/file.txt'];
  for (const path of [...old, '/views/note.txt.en', '/views/note.txt.de']) server.put(path, BODY);
  server.put('/page.html', PAGE);
  server.put('/ssi/page.shtml', `${PAGE}<!--# echo var="date_gmt" -->`);
  server.put('/fresh.bin', BODY, new Date());
  for (const [kind, request] of Object.entries({ ...COMMON, ...requests })) {
    writeFileSync(new URL(`${name}-${kind}.txt`, FOLDER), await head(server, ...request));
  }
}

await withCleanup(async (own) => {
  mkdirSync(FOLDER, { recursive: true });
  const upstream = await own(
    listen((_, response) => {
      response.writeHead(200, { 'content-type': 'application/octet-stream' }).write(BODY);
      response.end(BODY);
    }),
  );
  const nginx = startNginx(`
    location /listed/ { autoindex on; }
    location /expires/ { expires 365d; }
    location /gzip/ { gzip on; gzip_types text/plain; gzip_vary on; }
    location /ssi/ { ssi on; }
    location /proxied/ { proxy_pass ${upstream.url}; }`);
  await record('nginx', await own(nginx), {
    proxied: ['/proxied/file.bin'],
    ssi: ['/ssi/page.shtml'],
  });

  const apache = startApache(`
    AddLanguage en .en
    AddLanguage de .de
    LanguagePriority en de
    <Directory />
      Options Indexes MultiViews FollowSymLinks
    </Directory>
    <Location /expires/>
      ExpiresActive On
      ExpiresDefault "access plus 1 year"
    </Location>
    <Location /gzip/>
      AddOutputFilterByType DEFLATE text/plain
    </Location>
    <Location /server-status>
      SetHandler server-status
    </Location>`);
  await record('apache', await own(apache), {
    status: ['/server-status'],
    negotiated: ['/views/note.txt'],
  });
});
