/** nginx and Apache, set up alike, the server behind their `/proxied/`, and a status page. */
import { type Origin, startOrigin } from 'tollfree-tools/stage/origin';
import type { Own } from 'tollfree-tools/stage/programs';
import { startApache, startNginx, type WebServer } from 'tollfree-tools/stage/web-servers';

export const SERVERS = ['nginx', 'Apache'] as const;

/** The bytes that each sends in a second from `/slow/`. */
export const SLOW_RATE = 32 * 1024;

export type Sites = Record<(typeof SERVERS)[number] | 'status', WebServer> & { upstream: Origin };

export async function startSites(own: Own): Promise<Sites> {
  const upstream = await own(startOrigin());
  const nginx = startNginx(`
    location /listed/ { autoindex on; }
    location /slow/ { limit_rate ${SLOW_RATE}; }
    location /status/ { ssi on; }
    location /proxied/ { proxy_pass ${upstream.url}; }`);
  const apache = startApache(`
    <Location /listed/>
      Options +Indexes
    </Location>
    <Location /slow/>
      SetOutputFilter RATE_LIMIT
      SetEnv rate-limit ${SLOW_RATE / 1024}
    </Location>
    ProxyPass /proxied/ ${upstream.url}/proxied/`);
  // Apache serves a range of this page only while it is short, which takes few workers.
  const status = startApache(`
    ServerLimit 1
    ThreadsPerChild 8
    MaxRequestWorkers 8
    <Location /server-status>
      SetHandler server-status
    </Location>`);
  const started = await Promise.all([own(nginx), own(apache), own(status)]);
  return { nginx: started[0], Apache: started[1], status: started[2], upstream };
}
