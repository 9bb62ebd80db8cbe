import { useHost } from './host/host.js';
import { nodeHost } from './host/node.js';

useHost(nodeHost);

export * from './public.js';
