"""Files and pandas data to series on the period.

`datafile` takes a file through the stages `decoding`, `separators`, `layout`, `time_columns` and `timeline`. `placing`
takes its rows through `clocks` and `steps` to a `RegularSeries`, which `loading` lays on the period.
"""
