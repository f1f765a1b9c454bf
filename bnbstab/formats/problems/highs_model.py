"""A model file as arrays, read by HiGHS. It imports nothing of bnbstab, so that it can also run as a script."""

import importlib
import sys
from typing import Any

import numpy as np


def arrays_of(path: str) -> dict[str, Any]:
    """Empty if HiGHS cannot read the file. The matrix is by columns."""
    highspy = importlib.import_module("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("infinite_cost", np.inf)  # or a big-M weight of 1e20 would be no number
    if highs.readModel(path) == highspy.HighsStatus.kError:
        return {}
    model = highs.getModel()
    lp, matrix = model.lp_, model.lp_.a_matrix_
    numbers = ("col_cost_", "col_lower_", "col_upper_", "row_lower_", "row_upper_", "offset_")
    return {name.strip("_"): np.array(getattr(lp, name), float) for name in numbers} | {
        "col_names": np.array(lp.col_names_, str),
        "row_names": np.array(lp.row_names_, str),
        "is_integer": np.array([kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or False),
        "is_maximised": np.array(lp.sense_ == highspy.ObjSense.kMaximize),
        "is_quadratic": np.array(np.any(model.hessian_.value_)),
        "starts": np.array(matrix.start_, np.int64),
        "rows": np.array(matrix.index_, np.int64),
        "values": np.array(matrix.value_, float),
    }


if __name__ == "__main__":
    np.savez(sys.argv[2], **arrays_of(sys.argv[1]))
