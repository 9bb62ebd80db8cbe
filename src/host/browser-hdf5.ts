/** In a browser, HDF5 sees only a file system of its own. A file moves there when HDF5 first opens it, and stays. */
import type { Contents } from './browser-contents.js';
import type { FileStore } from './browser-files.js';
import type { Hdf5 } from './host.js';

type FileSystem = NonNullable<Hdf5['FS']>;
type Stream = ReturnType<FileSystem['open']>;

class SharedContents implements Contents {
  constructor(
    private readonly system: FileSystem,
    readonly path: string,
  ) {}

  get size(): number {
    return this.system.stat(this.path).size;
  }

  read(position: number, length: number): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)));
    this.whileOpen((stream) => this.system.read(stream, bytes, 0, bytes.length, position));
    return bytes;
  }

  write(bytes: Uint8Array, position: number): void {
    this.whileOpen((stream) => this.system.write(stream, bytes, 0, bytes.length, position));
  }

  truncate(size: number): void {
    this.system.truncate(this.path, size);
  }

  release(): void {
    this.system.unlink(this.path);
  }

  private whileOpen(use: (stream: Stream) => void): void {
    const stream = this.system.open(this.path, 'r+');
    try {
      use(stream);
    } finally {
      this.system.close(stream);
    }
  }
}

export async function hdf5On(store: FileStore): Promise<Hdf5> {
  const library = await import('h5wasm');
  const { FS: system, activate_throwing_error_handler } = await library.ready;
  activate_throwing_error_handler();
  let moved = 0;
  const innerPath = (path: string, mode: string): string => {
    const file = mode === 'w' ? store.ensure(path) : store.find(path);
    const { contents } = file;
    if (contents instanceof SharedContents) return contents.path;
    const shared = new SharedContents(system, `/${moved++}.h5`);
    system.writeFile(shared.path, contents.read(0, contents.size));
    file.contents = shared;
    return shared.path;
  };
  class File extends library.File {
    constructor(path: string, mode: InstanceType<Hdf5['File']>['mode'] = 'r', options?: object | boolean) {
      super(innerPath(path, mode), mode, options as object);
    }
  }
  return { ...library, File };
}
