"""Studies that solve many times: validation, convergence and sweeps."""

from femtorsion.studies.convergence import converge
from femtorsion.studies.sweeps import sweep
from femtorsion.studies.validation import validate

__all__ = ["converge", "sweep", "validate"]
