import { browserHost } from './host/browser.js';
import { useHost } from './host/host.js';

useHost(browserHost);

export { type MemoryFiles, memoryFiles } from './host/browser.js';
export * from './public.js';
