/** Thermo output, computes and averaging fixes. */
import type { ScriptCase } from '../suite.js';

const chains = (file: string, more = ''): string => `
  atom_style molecular
  ${more}
  special_bonds lj/coul 0 1 1
  read_data ${file}.data
  pair_style soft 1.5
  pair_coeff * * 5
  bond_style harmonic
  bond_coeff * 30 1
  angle_style cosine
  angle_coeff * 2
  fix move all nve
  timestep 0.01
  group a type 1 2
  group b id 10:40
  region slab block INF INF 1 3.5 INF INF units box
  variable s equal step
  variable p atom x*vy+1`;

const [UPRIGHT, TILTED, FLAT] = [chains('upright'), chains('tilted'), chains('flat', 'dimension 2')];
const REAL = `${chains('upright', 'units real')}\ntimestep 0.5\nvelocity all scale 300`;

/** Prints columns with all their digits, by default for two short runs. */
const printing = (columns: string, modify = '', runs = 'run 10\nrun 5'): string => `
  thermo_style custom step ${columns}
  thermo_modify format float %.13g ${modify}
  thermo 10
  ${runs}`;

const EXACT = 'format " %.12g"';

/** Writes the columns of some arrays, on steps 0 and 20. */
const tables = (...inputs: string[]): Pick<ScriptCase, 'script' | 'outputs'> => ({
  script: `${inputs.map((input, at) => `fix t${at} all ave/time 20 1 20 ${input} mode vector file t${at} ${EXACT}`).join('\n')}\nrun 20`,
  outputs: inputs.map((_, at) => `t${at}`),
});

function tabled(name: string, script: string, ...inputs: string[]): ScriptCase {
  const { script: rest, outputs } = tables(...inputs);
  return { name, script: `${script}\n${rest}`, outputs };
}

/** Each line is the arguments of a fix, which gets a file of its own. */
function written(name: string, before: string, lines: string[], after = 'run 15\nrun 5', digits = 5): ScriptCase {
  const fixes = lines.map((line, at) => `fix f${at} ${line} file f${at}`);
  // LAMMPS writes a file in full only when its fix is removed.
  const removals = lines.map((_, at) => `unfix f${at}`);
  const script = [before, ...fixes, after, ...removals].join('\n');
  return { name, script, outputs: lines.map((_, at) => `f${at}`), digits };
}

/** Profiles of the given chunks. */
const profiles = (name: string, system: string, values: string, chunks: string[]): ScriptCase =>
  written(
    name,
    [system, ...chunks.map((line, at) => `compute c${at} ${line}`)].join('\n'),
    chunks.map((_, at) => `all ave/chunk 5 3 20 c${at} ${values}`),
  );

/** Sums that any wrong per-atom value would change. */
function weighted(...inputs: string[]): string {
  const variables = inputs.map((input, at) => `variable w${at} atom ${input}*sqrt(id)`);
  return `${variables.join('\n')}\ncompute w all reduce sum ${inputs.map((_, at) => `v_w${at}`).join(' ')}`;
}

const TEMPERATURES = `
  compute t1 a temp
  compute t2 a temp/partial 0 1 0
  compute t3 b temp/com
  compute t4 all temp/ramp vx -0.3 0.4 y 1 3 units box
  compute t5 a temp/region slab
  compute t6 all temp
  compute_modify t6 extra/dof 7
  compute_modify t2 extra 0 dynamic/dof yes
  compute k a ke
  compute p1 all pressure t3
  compute p2 all pressure NULL pair angle
  compute p3 all pressure t4 ke bond
  compute e all pe bond angle
  ${printing('c_t1 c_t2 c_t3 c_t4 c_t5 c_t6 c_t2[2] c_t3[*] c_t4[4] c_t5[1] c_k c_p1 c_p1[*] c_p2 c_p3 c_p3[4] c_e c_thermo_press[2] c_thermo_temp c_thermo_pe')}`;

export const CASES: ScriptCase[] = [
  {
    name: 'thermo quantities',
    script: `${TILTED}\nvariable e equal pe+c_thermo_pe+enthalpy
      ${printing('elapsed elaplong dt time atoms bonds angles temp press pe ke etotal enthalpy ecouple econserve evdwl ecoul epair ebond eangle emol etail vol density lx ylo zhi xy yz xlat pxx pzz pxy pyz fmax fnorm cella cellb cellc cellalpha cellbeta cellgamma part v_e')}`,
  },
  { name: 'temperatures and pressures', script: UPRIGHT + TEMPERATURES },
  { name: 'temperatures and pressures in two dimensions', script: FLAT + TEMPERATURES },
  { name: 'temperatures and pressures in real units', script: REAL + TEMPERATURES },
  {
    name: 'thermo with other computes, and on the steps that a variable names',
    script: `${UPRIGHT}
      compute t a temp/com
      compute p all pressure NULL virial
      ${printing('temp ke etotal press pxy enthalpy', 'temp t norm no')}
      variable old equal c_thermo_press
      ${printing('temp press v_old pyy', 'press p')}
      variable next equal logfreq(1,2,3)
      thermo v_next
      run 70`,
  },
  {
    name: 'a temperature without the flow in each bin',
    script: `${TILTED}
      compute t a temp/profile 1 1 1 yz 2 2
      compute u all temp/profile 1 0 0 y 3
      ${printing('c_t c_t[*] c_u[*]')}`,
  },
  {
    name: 'reductions',
    script: `${TILTED}
      compute pa a property/atom xu ys iz mol mass fx
      compute one all property/atom zu
      compute ke a ke/atom
      compute r1 a reduce sum c_pa[*] x vy
      compute r2 b reduce max c_ke c_one v_p replace 2 1
      compute r3 all reduce min fz
      compute r4 a reduce/region slab ave v_p c_ke
      compute r5 b reduce avesq vx
      compute r6 b reduce sumsq vx
      ${printing('c_r1[*] c_r2[*] c_r3 c_r4[*] c_r5 c_r6')}`,
  },
  {
    name: 'motion and shape',
    script: `${TILTED}
      run 5
      compute m1 a msd
      compute m2 b msd com yes
      compute v a vacf
      compute d b displace/atom
      velocity all scale 2
      compute c b com
      compute g b gyration
      compute s all gyration/shape g
      ${weighted('c_d[1]', 'c_d[4]')}
      ${printing('c_m1[*] c_m2[*] c_v[*] c_c[*] c_g c_g[*] c_s[*] c_w[*]')}`,
  },
  {
    name: 'displacement from the mean position',
    script: `${UPRIGHT}
      compute m a msd average yes com yes
      thermo_style custom step c_m[*]
      thermo_modify format float %.13g
      thermo 10
      run 35`,
  },
  {
    name: 'neighbours, groups and styles',
    script: `${TILTED}
      compute n a coord/atom cutoff 1.4 group b
      compute m all coord/atom cutoff 1.5 1 2*3
      compute c a cluster/atom 1.15
      compute t b temp/com
      compute s a stress/atom t
      compute g1 a group/group b
      compute g2 b group/group all molecule inter
      compute g3 a group/group a molecule intra
      compute e all pair soft
      ${weighted('c_n', 'c_m[1]', 'c_m[2]', 'c_c', 'c_s[1]', 'c_s[5]')}
      ${printing('c_w[*] c_g1 c_g1[*] c_g2 c_g2[*] c_g3 c_e', '', 'run 15')}`,
  },
  tabled(
    'radial distributions',
    `${TILTED}\ncomm_modify cutoff 7\ncompute a all rdf 5\ncompute b b rdf 6 1 2 1*2 2*3 3 3 cutoff 2.3`,
    ...['c_a[*]', 'c_b[*]'],
  ),
  tabled(
    'a radial distribution beyond the box',
    `${UPRIGHT}\ncomm_modify cutoff 7\ncompute a all rdf 4 cutoff 6`,
    'c_a[*]',
  ),
  tabled(
    'a radial distribution in two dimensions',
    `${FLAT}\ncomm_modify cutoff 4\ncompute a a rdf 6 cutoff 3`,
    'c_a[*]',
  ),
  tabled(
    'planes',
    `${REAL}\nbond_style none\nangle_style none\ntimestep 4
      compute a all stress/mop z center kin conf total
      compute b a stress/mop x 0.3 total
      compute c all stress/mop/profile y 0.1 0.9 kin conf`,
    ...['c_a', 'c_b', 'c_c[*]'],
  ),
  tabled(
    'computes of chunks',
    `${TILTED}
      compute m a chunk/atom molecule
      compute com all com/chunk m
      compute vcm b vcm/chunk m
      compute g all gyration/chunk m
      compute gt all gyration/chunk m tensor
      compute msd all msd/chunk m
      compute t all temp/chunk m temp kecom internal
      compute u all temp/chunk m temp com yes cdof -3
      compute r all reduce/chunk m max v_p
      compute s all reduce/chunk m sum v_p
      compute z b chunk/atom bin/2d z lower 0.5 x center 0.3 units reduced compress yes
      compute p a property/chunk z id coord1 coord2 count
      variable u equal c_u
      fix scalars all ave/time 20 1 20 v_u c_t[2] c_m`,
    ...['c_com[*] c_vcm[1] c_g c_gt[4] c_msd[1] c_msd[4] c_t[*] c_u[1] c_r c_s', 'c_p[*]', 'f_scalars'],
  ),
  profiles('bins', `${UPRIGHT}\nlattice sc 0.5`, 'vx density/number', [
    'all chunk/atom bin/1d z lower 1.5 units box',
    'a chunk/atom bin/1d x center 1',
    'all chunk/atom bin/1d y upper 0.3 units reduced',
    'all chunk/atom bin/1d y 0.2 0.9 bound y 1 3 units box',
    'all chunk/atom bin/1d x lower 0.5 bound x 1 upper discard no',
    'all chunk/atom bin/2d z lower 2.5 x lower 2 units box region slab',
    'all chunk/atom bin/3d x lower 0.5 z lower 0.5 y lower 0.5 units reduced ids nfreq',
    'all chunk/atom bin/1d z lower 1 units box ids once',
    'all chunk/atom bin/sphere 2 2 4 0.5 2.3 3 units box',
    'all chunk/atom bin/sphere 0 0 2.5 0 2.3 2 units box pbc yes discard yes',
    'all chunk/atom bin/sphere 1 1 3 0 2 2 discard no',
    'all chunk/atom bin/cylinder y lower 2 2 4 0 2 3 units box',
    'all chunk/atom bin/cylinder x lower 0.5 0.5 0.5 0.1 0.4 2 units reduced discard yes',
  ]),
  profiles('bins in two dimensions', FLAT, 'density/mass temp', [
    'all chunk/atom bin/1d y lower 0.25 units reduced',
    'all chunk/atom bin/2d x lower 7 y lower 5',
  ]),
  profiles('chunks by number', `${TILTED}\nvariable n atom 3*mol-7`, 'fy mass density/mass', [
    'b chunk/atom type',
    'b chunk/atom molecule',
    'b chunk/atom molecule compress yes',
    'all chunk/atom molecule limit 4 max',
    'all chunk/atom molecule limit 4 max discard no',
    'b chunk/atom molecule limit 9 exact',
    'a chunk/atom v_n limit 6 max',
  ]),
  written(
    'ways to average over chunks',
    `${REAL}
      ${[1, 2, 3, 4, 5].map((id) => `compute c${id} all chunk/atom bin/1d x lower 0.25 units reduced`).join('\n')}
      compute s all stress/atom NULL
      compute t all temp/partial 0 1 1`,
    [
      `a ave/chunk 2 3 10 c1 temp density/mass mass c_s[2*3] v_p ${EXACT}`,
      'a ave/chunk 2 3 10 c2 temp density/mass vx norm sample ave running',
      'b ave/chunk 5 2 10 c3 temp density/number vx norm none ave window 2',
      'all ave/chunk 10 1 10 c4 temp bias t adof 2 cdof -1 title1 "# one" title3 "# three"',
      'all ave/chunk 5 2 10 c5 temp cdof -3 ave running overwrite',
    ],
    'run 15\nrun 15',
  ),
  written(
    'averages over time',
    `${UPRIGHT}\ncompute g all gyration\nrun 3`,
    [
      `all ave/time 2 3 10 c_thermo_pe c_g[*2] v_s ${EXACT}`,
      'all ave/time 1 10 10 v_s',
      'all ave/time 5 1 5 v_s c_thermo_temp ave running',
      'all ave/time 2 2 6 v_s c_g v_s ave window 3 off 3',
      'all ave/time 2 2 10 v_s start 23 title1 "# one" title2 "# two"',
      'all ave/time 10 1 10 v_s ave running overwrite',
      'all ave/time 2 5 10 c_g c_thermo_press mode vector ave window 2 off 1',
    ],
    `thermo_style custom step f_f0[*] f_f1 f_f6[2][2]
      thermo 10
      run 14
      run 3
      run 0
      run 17
      print "= $(f_f0[1]) $(f_f2[1])"
      reset_timestep 106
      run 24`,
  ),
  written('a first block on the first step', UPRIGHT, [
    'all ave/time 10 1 10 v_s',
    'all ave/time 10 1 10 v_s start 10',
    'all ave/time 10 1 10 v_s start 11',
    'all ave/time 5 2 10 v_s',
  ]),
  written(
    'correlations',
    `${UPRIGHT}\nvariable x equal pxy\nvariable t equal temp`,
    [
      'all ave/correlate 2 3 10 v_x v_t',
      'all ave/correlate 5 4 10 v_x v_t v_s type upper ave running prefactor 2.5',
      'all ave/correlate 5 3 10 v_x v_t v_s type lower start 7 title3 "# three"',
      'all ave/correlate 5 2 20 v_x v_s type auto/upper',
      'all ave/correlate 5 2 20 v_x v_s type auto/lower title3 "# three"',
      'all ave/correlate 1 4 10 v_t v_s type full ave running overwrite',
    ],
    'run 15\nrun 5\nrun 10\nprint "= $(trap(f_f0[3])) $(f_f1[2][1]) $(f_f1[2][2]) $(f_f1[3][4])"',
  ),
  written(
    'histograms',
    `${UPRIGHT}\ncompute k all ke/atom\ncompute g all gyration`,
    [
      'a ave/histo 2 3 10 -1 1 4 vx vy mode vector',
      'all ave/histo 5 2 10 0.2 1 3 c_k mode vector beyond end',
      'all ave/histo 1 5 5 3 12 3 v_s beyond extra ave window 2 start 10',
      'all ave/histo 10 1 10 -5 30 3 c_g mode vector ave running overwrite',
      'b ave/histo/weight 5 2 20 0 4 3 x c_k mode vector',
    ],
    'run 15\nrun 5\nprint "= $(f_f0[1]) $(f_f0[2]) $(f_f0[4]) $(f_f1[2][3])"',
  ),
  written(
    'printed lines',
    `${UPRIGHT}\nvariable next equal stride(7,100,6)\nvariable t equal temp`,
    ['all print 10 "= $s ${t} $(2*pe)"', 'all print v_next "$s" screen no title "# step"'],
    'run 20\nrun 0\nrun 12',
    9,
  ),
  {
    name: 'stored values',
    script: `${TILTED}
      run 5
      compute k all ke/atom
      fix mean a ave/atom 2 3 10 vx c_k v_p
      fix first b store/state 0 xu c_k vz com yes
      fix again all store/state 10 y
      fix list all vector 5 v_s
      fix pairs all vector 10 c_thermo_pe c_thermo_pe
      velocity all scale 2
      run 5
      ${weighted('f_mean[1]', 'f_mean[2]', 'f_mean[3]', 'f_first[1]', 'f_first[2]', 'f_first[3]', 'f_again')}
      thermo_style custom step c_w[*] f_list[2] f_pairs[1][2]
      thermo_modify format float %.13g
      thermo 10
      run 10
      run 10
      print "= $(sum(f_list)) $(ave(f_pairs[1]))"`,
  },
];
