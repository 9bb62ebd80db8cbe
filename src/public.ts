/** What the package exports on every platform. */
export type { HymdTerm } from './hymd/forces.js';
export { type HymdOptions, type HymdResult, runHymd } from './hymd/run.js';
export type { HymdStressOptions } from './hymd/stress.js';
export * from './library.js';
export { type CheckOptions, checkScript } from './script/check/checker.js';
export type { Finding } from './script/check/findings.js';
export { runScript, runScriptFile, type ScriptResult } from './script/interpreter.js';
export type { Echo } from './script/log.js';
export type { ScriptOptions } from './script/session.js';
