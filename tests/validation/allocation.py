from reliability import allocate
from testbed.files import OUTSIDE
from testbed.knapsacks import HIREMATH_HILL_FILE, HIREMATH_HILL_OPTIMA, hiremath_hill

TITLE = "Allocation"


def section():
    if not (OUTSIDE / HIREMATH_HILL_FILE).exists():
        return None
    found = [allocate(*problem) for problem in hiremath_hill(OUTSIDE / HIREMATH_HILL_FILE)]
    equal = sum(one.value == best for one, best in zip(found, HIREMATH_HILL_OPTIMA, strict=True))
    return (
        f"On {len(found)} multiple-choice knapsacks of Hiremath and Hill, `allocate` finds the known optimum in "
        f"{equal}, and proves its answer the best in {sum(one.gap == 0 for one in found)}."
    )
