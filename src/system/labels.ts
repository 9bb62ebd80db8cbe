import { LamellaError } from '../errors.js';
import type { BondedKind } from './topology.js';

export type TypeKind = 'atom' | BondedKind;

/** Names for the types of one kind. */
export class TypeLabels {
  private readonly types = new Map<string, number>();
  private readonly labels = new Map<number, string>();

  /** @internal */
  constructor(private readonly kind: TypeKind) {}

  /** Replaces any label that the type had. */
  set(type: number, label: string): void {
    if (!/^[^\s\d*#]\S*$/.test(label)) {
      throw new LamellaError(`"${label}" cannot label a type`, 'Use one word that starts with no digit, * or #.');
    }
    const owner = this.types.get(label) ?? type;
    if (owner !== type) {
      throw new LamellaError(`"${label}" labels ${this.kind} type ${owner} already`, 'Give each type its own label.');
    }
    this.types.delete(this.labels.get(type) ?? '');
    this.types.set(label, type);
    this.labels.set(type, label);
  }

  typeOf(label: string): number | undefined {
    return this.types.get(label);
  }

  labelOf(type: number): string | undefined {
    return this.labels.get(type);
  }

  entries(): [type: number, label: string][] {
    return [...this.labels].sort(([a], [b]) => a - b);
  }

  clear(): void {
    this.types.clear();
    this.labels.clear();
  }
}
