"""Prints as JSON what MDAnalysis finds in the files of mdanalysis.test.ts, which are in the working folder."""
import json
import sys

import MDAnalysis


def frames(universe):
    return [
        {
            "positions": frame.positions.ravel().tolist(),
            "velocities": frame.velocities.ravel().tolist() if frame.has_velocities else None,
            "forces": frame.forces.ravel().tolist() if frame.has_forces else None,
            "cell": None if frame.dimensions is None else frame.dimensions.tolist(),
            "step": int(frame.data.get("step", -1)),
            "time": float(frame.time),
        }
        for frame in universe.trajectory
    ]


data = MDAnalysis.Universe("saved.data", atom_style="id resid type x y z", convert_units=False)
if sys.argv[1] == "real":
    h5md = MDAnalysis.Universe("frames.h5md")
else:
    h5md = MDAnalysis.Universe("saved.data", "frames.h5md", convert_units=False)
found = {
    "data": frames(data),
    "terms": [len(terms) for terms in (data.bonds, data.angles, data.dihedrals, data.impropers)],
    "masses": data.atoms.masses.tolist(),
    "dump": frames(MDAnalysis.Universe("frames.dump.gz", format="LAMMPSDUMP")),
    "xyz": frames(MDAnalysis.Universe("frames.xyz")),
    "dcd": frames(MDAnalysis.Universe("saved.data", "frames.dcd", format="LAMMPS", timeunit="ps")),
    "h5md": frames(h5md),
}
json.dump(found, sys.stdout)
