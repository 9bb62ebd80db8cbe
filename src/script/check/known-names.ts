import { type NameKind, UNKNOWN } from '../words.js';

const BUILT_IN: Partial<Record<NameKind, readonly string[]>> = {
  group: ['all'],
  compute: ['thermo_temp', 'thermo_press', 'thermo_pe'],
};

/** The names that may have been defined so far. None is ever taken out, so a name that is missing surely is. */
export class KnownNames {
  private readonly names = new Map<NameKind, Set<string>>();
  /** Kinds of which any name may exist. */
  private readonly open = new Set<NameKind | 'all'>();

  of(kind: NameKind): string[] {
    return [...(BUILT_IN[kind] ?? []), ...(this.names.get(kind) ?? [])];
  }

  define(kind: NameKind, name: string): void {
    if (name.includes(UNKNOWN)) this.lose(kind);
    else this.names.set(kind, (this.names.get(kind) ?? new Set<string>()).add(name));
  }

  lose(kind: NameKind | 'all'): void {
    this.open.add(kind);
  }

  mayExist(kind: NameKind, name: string): boolean {
    if (this.open.has(kind) || this.open.has('all') || name.includes(UNKNOWN)) return true;
    if (BUILT_IN[kind]?.includes(name) || this.names.get(kind)?.has(name)) return true;
    // A thermostat or barostat makes computes of its own.
    const fix = kind === 'compute' ? /^(.+)_(temp|press|pe)$/.exec(name)?.[1] : undefined;
    return fix !== undefined && this.mayExist('fix', fix);
  }
}
