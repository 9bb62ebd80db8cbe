import type { ValidationCase } from './case.js';
import { BILAYER_CASES } from './scft-bilayers.js';
import { BRIDGE_CASES } from './scft-bridge.js';
import { FIELD_EXAMPLE_CASES } from './scft-examples.js';
import { MESH_CASES } from './scft-meshes.js';
import { NAME_CASES } from './scft-names.js';
import { PHASE_CASES } from './scft-phases.js';
import { RESPONSE_CASES } from './scft-response.js';

export const SCFT_CASES: ValidationCase[] = [
  ...PHASE_CASES,
  ...NAME_CASES,
  ...RESPONSE_CASES,
  ...MESH_CASES,
  ...BILAYER_CASES,
  ...BRIDGE_CASES,
  ...FIELD_EXAMPLE_CASES,
];
