/** What other scripts need to judge whether one runtime can follow another. */
export { runtimeBreaks } from './runtime-changes.js';
export { describeChain, describeRuntime, type RuntimeInterface, type Versions } from './runtime.js';
