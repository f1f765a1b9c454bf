"""A model file as arrays, read by HiGHS. It imports nothing of bnbstab, so that it can also run as a script."""

import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np


def arrays_of(path: str) -> dict[str, Any]:
    """The matrix is by columns. Only the log tells of a part that HiGHS has ignored."""
    highspy, log = importlib.import_module("highspy"), Path(path).with_suffix(".log")
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("log_file", str(log))
    highs.setOptionValue("infinite_cost", np.inf)  # or a big-M weight of 1e20 would be no number
    is_read = highs.readModel(path) != highspy.HighsStatus.kError
    highs.setOptionValue("log_file", "")  # which closes it
    model = highs.getModel()
    lp, matrix = model.lp_, model.lp_.a_matrix_
    numbers = ("col_cost_", "col_lower_", "col_upper_", "row_lower_", "row_upper_", "offset_")
    return {name.strip("_"): np.array(getattr(lp, name), float) for name in numbers} | {
        "is_read": np.array(is_read),
        "log": np.array(log.read_text("utf-8", "replace")),
        "col_names": np.array(lp.col_names_, str),
        "row_names": np.array(lp.row_names_, str),
        "kinds": np.array([int(kind) for kind in lp.integrality_] or [0] * lp.num_col_),
        "is_maximised": np.array(lp.sense_ == highspy.ObjSense.kMaximize),
        "is_quadratic": np.array(np.any(model.hessian_.value_)),
        "starts": np.array(matrix.start_, np.int64),
        "rows": np.array(matrix.index_, np.int64),
        "values": np.array(matrix.value_, float),
    }


if __name__ == "__main__":
    np.savez(sys.argv[2], **arrays_of(sys.argv[1]))
