"""The marginal cost of heat in each step of an operated period."""

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch.marginal import marginal_cost
from heatshift.simulation.operation import Operation


def marginal_costs(operation: Operation) -> Array:
    if (plan := operation.controller.plan) is None:
        return np.full(operation.inputs.time.steps, np.nan)
    return marginal_cost(operation.inputs.problem, plan)
