/** Functions whose arguments are words, and which ask about the script and not the particles. */
import { currentHost } from '../../host/host.js';
import type { System, TypeKind } from '../../library.js';
import type { Session } from '../session.js';
import { typesNamed } from '../words.js';

export interface Query {
  /** For each argument, the words that it may be, or what it stands for. */
  readonly takes: readonly (readonly string[] | string)[];
  value(words: readonly string[], session: Session): number | boolean;
}

const BONDED = ['bond', 'angle', 'dihedral', 'improper'] as const;
const TYPE_KINDS = ['atom', ...BONDED];

type Setting = (session: Session) => number | boolean;

const SETTINGS: Readonly<Record<string, Setting>> = {
  dimension: ({ dimension }) => dimension,
  box_exist: ({ created }) => created !== undefined,
  triclinic: ({ created }) => created?.system.box.triclinic ?? false,
  world_size: () => 1,
  world_rank: () => 0,
  nlocal: ({ created }) => created?.system.particles.count ?? 0,
  ntypes: ({ created }) => created?.system.typeCount ?? 0,
  ...Object.fromEntries(
    BONDED.map((kind): [string, Setting] => [`n${kind}types`, ({ created }) => created?.system.typeCountOf(kind) ?? 0]),
  ),
};

/** Whether a look-up finds what it is asked for. */
function finds(look: () => unknown): boolean {
  try {
    return look() !== undefined;
  } catch {
    return false;
  }
}

const LOOK_UPS: Readonly<Record<string, (session: Session, id: string) => unknown>> = {
  compute: ({ computes }, id) => computes.get(id),
  fix: ({ fixes }, id) => fixes.get(id),
  group: ({ system }, id) => system.groups.test(id),
  region: ({ layout }, id) => layout.regions.get(id),
  variable: ({ variables }, id) => variables.styleOf(id),
};

const labelsOf = (system: System, kind: string): System['labels'][TypeKind] => system.labels[kind as TypeKind];

export const QUERIES: Readonly<Record<string, Query>> = {
  is_file: { takes: ['FILE'], value: ([path]) => currentHost().exists(path) },
  is_defined: {
    takes: [Object.keys(LOOK_UPS), 'ID'],
    value: ([kind, id], session) => finds(() => LOOK_UPS[kind](session, id)),
  },
  is_active: { takes: [['package'], 'NAME'], value: () => false },
  is_typelabel: {
    takes: [TYPE_KINDS, 'LABEL'],
    value: ([kind, label], { system }) => labelsOf(system, kind).typeOf(label) !== undefined,
  },
  label2type: {
    takes: [TYPE_KINDS, 'LABEL'],
    value: ([kind, label], { system }) => typesNamed('the label', label, kind as TypeKind, system)[0],
  },
  extract_setting: { takes: [Object.keys(SETTINGS)], value: ([name], session) => SETTINGS[name](session) },
};
