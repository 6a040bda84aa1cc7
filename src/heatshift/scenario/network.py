"""The heat network between plant and buildings."""

from pydantic import Field

from heatshift.scenario.base import Model
from heatshift.scenario.economics import Investment
from heatshift.scenario.series import Series


class Network(Model):
    loss_mw: Series | None = Field(None, description="Heat lost from the pipes.")
    investment: Investment | None = Field(None, description="What the network costs.")
