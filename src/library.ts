/** The public library, apart from the script runner, which is built on it. Whatever is exported here is kept. */
export * from './library/dynamics.js';
export * from './library/field-theory.js';
export * from './library/files.js';
export * from './library/forces.js';
export * from './library/measurements.js';
export * from './library/membranes.js';
export * from './library/pores.js';
export * from './library/system.js';
