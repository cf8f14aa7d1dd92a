/** The ways for an agent to cheat, to give to `startCheat`. */
import { contentOf } from 'tollfree';
import { type Cheat, padding } from 'tollfree-tools/stage/cheats';

export const CHEATS = {
  /** Changes one byte. */
  changing: (body) => ({ sent: body.map((byte, at) => (at === body.length >> 1 ? ~byte : byte)) }),
  padding,
  /** Drops the last byte. */
  cutting: (body) => ({ sent: body.subarray(0, -1) }),
  /** Sends the true body, and bills one byte more. */
  overbilling: (body) => ({ sent: body, signed: { ...contentOf(body), length: body.length + 1 } }),
} satisfies Record<string, Cheat>;

/** Sends what `cheat` sends, but signs for the true body. */
export function behindTrueReceipt(cheat: Cheat): Cheat {
  return (body) => ({ sent: cheat(body).sent, signed: contentOf(body) });
}

/** Cheats in every `n`th response. */
export function oneIn(n: number, cheat: Cheat): Cheat {
  let responses = 0;
  return (body) => (++responses % n === 0 ? cheat(body) : { sent: body });
}
