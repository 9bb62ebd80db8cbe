/**
 * A page that is not cross-origin isolated may have shared memory, as long as no other thread gets it, but the name of
 * its class is hidden. The bundler puts this in place of that name, so the page's own globals stay as they are.
 */
const SharedBuffer = new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true }).buffer.constructor;

export { SharedBuffer as SharedArrayBuffer };
