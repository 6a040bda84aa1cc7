import operator

from heatshift.dispatch.highs.supervised import supervised


def test_what_the_other_process_tells_comes_back():
    # A process that cannot start tells nothing, and the search then silently keeps its first plan.
    assert supervised(operator.call, ("found",), 300) == "found"
