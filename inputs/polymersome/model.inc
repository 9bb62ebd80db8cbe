# The copolymer vesicle of Zhu, Scott and Tree (2021), for the three experiments beside this file.
#
# By default it is a small one of A2B8 chains. "-var paper yes" runs the paper's, of three million beads, from
#
#     lamella build polymersome --sequence A12B48 --chains 4188 --outer-radius 28.4 --box 100 --extra-types 4

variable        paper index no
if "${paper} == yes" then &
                "variable scale index 3.2" "variable settle index 20000" "variable steps index 20000" &
else            "variable scale index 1" "variable settle index 1000" "variable steps index 6000"

units           lj
atom_style      bond
special_bonds   lj 1 1 1
read_data       polymersome.data

# A and B are the blocks, and SA is the solvent. SB is a solvent for B, R a reagent, C its product, and E an enzyme.
labelmap        atom 1 A 2 B 3 SA 4 SB 5 R 6 E 7 C
group           core type B
group           shown type A B SB R E C
pair_style      dpd 1.0 1.0 2021
pair_coeff      * * 25 4.5
pair_coeff      1 2 160 4.5
pair_coeff      2 3 160 4.5
pair_coeff      2 5*7 160 4.5
pair_coeff      1 4 160 4.5
pair_coeff      3 4 160 4.5
pair_coeff      4 5*7 160 4.5
bond_style      harmonic
bond_coeff      1 50 0

velocity        all create 1.0 1997
fix             move all mvv/dpd 0.65
timestep        0.05
thermo          500
run             ${settle}

# Each experiment starts at the vesicle's upper pole.
variable        x equal $(xcm(core,x))
variable        y equal $(xcm(core,y))
variable        pole equal $(bound(core,zmax))
reset_timestep  0
