/** The commands that a log repeats, told from the output that lies between them, and the seeds in them. */
import { wordsOf } from './log-thermo.js';

export interface LoggedCommand {
  readonly text: string;
  /** With its variables replaced, if it has any. */
  readonly expanded?: string;
}

export interface Seed {
  readonly seed: string;
  readonly command: string;
}

const NAMES = new Set(
  wordsOf(`
  atom_modify atom_style balance boundary box calibrate change_box clear comm_modify comm_style compute compute_modify
  create_atoms create_bonds create_box delete_atoms delete_bonds dielectric dimension displace_atoms dump dump_modify
  dynamical_matrix echo fix fix_modify group hyper if include info jump kim kspace_modify kspace_style label labelmap
  lattice log mass message min_modify min_style minimize molecule neb neigh_modify neighbor newton next package
  pair_coeff pair_modify pair_style pair_write partition plugin prd print processors python quit read_data read_dump
  read_restart region replicate rerun reset_atom_ids reset_atoms reset_mol_ids reset_timestep restart run run_style
  server set shell special_bonds suffix tad temper thermo thermo_modify thermo_style timer timestep uncompute undump
  unfix units variable velocity write_coeff write_data write_dump write_restart`),
);
const BONDED = /^(bond|angle|dihedral|improper)_(style|coeff|write)$/;

/** Where LAMMPS's commands have their seeds. */
const SEED_PLACES = [
  /^velocity \S+ create \S+ (\d+)/g,
  /^create_atoms \S+ random \S+ (\d+)/g,
  /^create_atoms .* (?:mol|ratio|subset) \S+ (\d+)/g,
  /^displace_atoms \S+ random \S+ \S+ \S+ (\d+)/g,
  /^delete_atoms (?:porosity (?:\S+ ){2,3}|random (?:\S+ ){5})(\d+)(?: |$)/g,
  /^set .*? (?:type\/(?:fraction|ratio|subset) \S+ \S+|\w+\/random) (\d+)/g,
  /(?<=^pair_style .*)\b(?:dpd(?:\/(?:ext|fdt))?(?:\/(?:gpu|omp|intel|kk))? \S+ \S+|(?:dpd(?:\/ext)?\/tstat\S*) \S+ \S+ \S+|mdpd \S+ \S+) (\d+)(?= |$)/g,
  /^fix \S+ \S+ (?:langevin|temp\/csvr|temp\/csld|evaporate|deposit)(?:\/kk)? \S+ \S+ \S+ (\d+)/g,
  /^fix \S+ \S+ (?:brownian(?:\/a?sphere)?|atom\/swap \S+|gcmc \S+ \S+ \S+|pour \S+|bond\/swap \S+ \S+) \S+ (\d+)/g,
  /^fix .* (?:prob \S+|seed|langevin \S+ \S+ \S+) (\d+)/g,
  /\b(?:random|normal) ?\([^(),]*,[^(),]*, ?(\d+) ?\)/g,
];

const withoutComment = (line: string): string => line.replace(/("[^"]*"|'[^']*')|#.*/g, '$1');

/** The words of a command, with one space between them and no quotes. */
const plain = (line: string): string => wordsOf(withoutComment(line).replace(/["']/g, '')).join(' ');

const MOST_LINES = 5000;
const MOST_SEEDS = 200;

export class LoggedScript {
  readonly lines: LoggedCommand[] = [];
  /** How many lines came after those that are kept. */
  linesLeftOut = 0;
  private readonly seedsFound = new Map<string, Seed>();
  /** The last command, as far as it has been expanded. */
  private last = '';
  private afterOutput = true;

  get seeds(): Seed[] {
    return [...this.seedsFound.values()];
  }

  /** The words of each command, with its variables replaced. */
  get commands(): string[][] {
    return this.lines.map(({ text, expanded = text }) => wordsOf(plain(expanded))).filter(({ length }) => length > 0);
  }

  addSeed(seed: string, command: string): void {
    const found = { seed, command: plain(command) };
    if (this.seedsFound.size < MOST_SEEDS) this.seedsFound.set(`${seed} ${found.command}`, found);
  }

  /** Returns whether the line is one of the script's. */
  add(line: string): boolean {
    const [{ last, lines }, [first = '']] = [this, wordsOf(line)];
    if (last.split('"""').length % 2 === 0) this.amend({ text: `${last}\n${line}` });
    else if (first === '' || first.startsWith('#')) {
      if (first !== '' || lines.at(-1)?.text) this.keep(line.trimEnd());
    } else if (this.isExpansion(line)) this.amend({ text: lines.at(-1)?.text ?? line, expanded: line.trimEnd() });
    else if ((NAMES.has(first) || BONDED.test(first)) && !this.isOutput(line)) this.keep(line.trimEnd());
    else {
      [this.last, this.afterOutput] = ['', true];
      return false;
    }
    const command = plain(this.last);
    for (const pattern of command.includes('$') || command.length > 1000 ? [] : SEED_PLACES)
      for (const [, seed] of command.matchAll(pattern)) this.addSeed(seed, command);
    return true;
  }

  /** A line with variables outside quotes is repeated without them: at once, or one variable at a time. */
  private isExpansion(line: string): boolean {
    const unquoted = this.last.replace(/"[^"]*"|'[^']*'|#.*/g, (part) => ' '.repeat(part.length));
    return !this.afterOutput && unquoted.includes('$') && line.startsWith(this.last.slice(0, unquoted.indexOf('$')));
  }

  private isOutput(line: string): boolean {
    const printed = /^\s*print\s+["']*([^"'$]+)/.exec(this.last)?.[1];
    const isStatistic = /^\s+\S+ CPU = |^\s+(pair|special|using) |^\s+\w+ (=|:) /.test(line);
    return isStatistic || (printed !== undefined && line.startsWith(printed));
  }

  private keep(text: string): void {
    [this.last, this.afterOutput] = [text.trimStart().startsWith('#') ? '' : text, false];
    if (this.lines.length < MOST_LINES) this.lines.push({ text });
    else this.linesLeftOut++;
  }

  private amend(command: LoggedCommand): void {
    this.last = command.expanded ?? command.text;
    if (this.linesLeftOut === 0) this.lines[this.lines.length - 1] = command;
  }
}
