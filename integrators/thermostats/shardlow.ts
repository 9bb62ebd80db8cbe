import type { IntegratorStage } from '../../src/engine/contracts.js';

/**
 * Takes friction and noise out of the pair forces, and applies them pair by pair at the start of each step (Shardlow
 * 2003). The temperature then holds at long time steps and strong friction. Use it beside an integrator.
 */
export const shardlow = (): IntegratorStage => ({
  name: 'Shardlow splitting',
  group: 'all',
  prepare: (context) => ({ beforeStart: [context.splitPairThermostat()] }),
});
