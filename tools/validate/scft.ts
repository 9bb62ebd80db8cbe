import type { ValidationCase } from './case.js';
import { BILAYER_CASES } from './scft-bilayers.js';
import { BRIDGE_CASES } from './scft-bridge.js';
import { MESH_CASES } from './scft-meshes.js';
import { PHASE_CASES } from './scft-phases.js';
import { RESPONSE_CASES } from './scft-response.js';

export const SCFT_CASES: ValidationCase[] = [
  ...PHASE_CASES,
  ...RESPONSE_CASES,
  ...MESH_CASES,
  ...BILAYER_CASES,
  ...BRIDGE_CASES,
];
