/** A client for Tollfree chains, over stock `@polkadot/api`. */
export * from './bandwidth/checks.js';
export * from './bandwidth/content.js';
export * from './bandwidth/receipt.js';
export * from './chain.js';
export * from './login/answer.js';
export * from './login/gate.js';
export * from './login/puzzle.js';
export * from './waiver.js';
