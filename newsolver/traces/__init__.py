"""The real search graph's own log, from rustc or rust-analyzer: read, replayed and extracted.

reading.py      a file to one tree of requests for each root, by `layouts.py` and `building.py`
driven_graph.py our search graph, driven by those requests, and kept to the trace
replay.py       a whole trace, with the rules that fit it
summary.py      where the work went
extraction/     one root as a `.goals` scenario
"""

from newsolver.traces.agreement import Divergence
from newsolver.traces.reading import Trace, open_trace
from newsolver.traces.replay import Replay

__all__ = ["Divergence", "Replay", "Trace", "open_trace"]
