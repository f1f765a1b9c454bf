"""A model file as lists, read by HiGHS. It imports nothing of bnbstab, so that a child process can run it."""

import importlib
from pathlib import Path
from typing import Any

import numpy as np


def lists_of(path: str) -> dict[str, Any]:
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
    return {name.strip("_"): np.array(getattr(lp, name), float).tolist() for name in numbers} | {
        "is_read": is_read,
        "log": log.read_text("utf-8", "replace"),
        "col_names": lp.col_names_,
        "row_names": lp.row_names_,
        "kinds": [int(kind) for kind in lp.integrality_] or [0] * lp.num_col_,
        "is_maximised": lp.sense_ == highspy.ObjSense.kMaximize,
        "is_quadratic": any(model.hessian_.value_),
        "starts": matrix.start_,
        "rows": matrix.index_,
        "values": matrix.value_,
    }
